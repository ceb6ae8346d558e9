using System.Buffers;
using System.Text;
using SimGrid.Inputs.Messages;

namespace SimGrid.Inputs.Tables;

/// <summary>
/// Splits UTF-8 into records and cells. Unlike CSV libraries it counts lines, which messages need, and takes the spaces and
/// stray quotes that people type. A space as the separator stands for any run of blanks.
/// </summary>
internal sealed class Records(ReadOnlyMemory<byte> text, byte separator, string name)
{
    private const byte Quote = (byte)'"', Space = (byte)' ', Tab = (byte)'\t', Return = (byte)'\r', Feed = (byte)'\n';

    private readonly SearchValues<byte> _ends =
        SearchValues.Create(separator, separator == Space ? Tab : separator, Return, Feed);
    private readonly List<(int Start, int Length, bool Quoted)> _cells = [];
    private int _position;
    private int _nextLine = 1;

    /// <summary>The line on which the record starts.</summary>
    public int Line { get; private set; }

    public int Count => _cells.Count;

    public ReadOnlySpan<byte> this[int cell]
    {
        get
        {
            var raw = text.Span.Slice(_cells[cell].Start, _cells[cell].Length);
            return Cells.Trim(IsQuoted(cell) && raw.ContainsAny(Quote, Return)
                ? Encoding.UTF8.GetBytes(
                    Encoding.UTF8.GetString(raw).Replace("\"\"", "\"", StringComparison.Ordinal).ReplaceLineEndings("\n"))
                : raw);
        }
    }

    public bool IsQuoted(int cell) => _cells[cell].Quoted;

    public string[] Texts() => [.. Enumerable.Range(0, Count).Select(cell => Encoding.UTF8.GetString(this[cell]))];

    /// <summary>Whether there is nothing in the cells from this one on.</summary>
    public bool IsEmptyFrom(int cell)
    {
        while (cell < Count && this[cell].IsEmpty)
        {
            cell++;
        }

        return cell >= Count;
    }

    /// <summary>Moves to the next record that is not blank; false at the end.</summary>
    public bool Next()
    {
        while (_position < text.Length)
        {
            ReadRecord(text.Span);
            if (!IsEmptyFrom(0))
            {
                return true;
            }
        }

        return false;
    }

    private void ReadRecord(ReadOnlySpan<byte> all)
    {
        _cells.Clear();
        Line = _nextLine++;
        while (true)
        {
            SkipBlanks(all);
            var quoted = _position < all.Length && all[_position] == Quote;
            var start = quoted ? ++_position : _position;
            var length = quoted ? ReadQuoted(all) : all[start..].IndexOfAny(_ends) is >= 0 and var end ? end : all.Length - start;
            _position += quoted ? 0 : length;
            _cells.Add(_cells.Count < InputLimits.TableColumns ? (start, length, quoted) : throw TableFile.TooLarge(name));
            SkipBlanks(all);
            if (_position >= all.Length || all[_position] is Return or Feed)
            {
                _position += all[_position..].StartsWith("\r\n"u8) ? 2 : 1;
                return;
            }

            _position += separator == Space ? 0 : all[_position] == separator ? 1 : throw Misquoted();
        }
    }

    private int ReadQuoted(ReadOnlySpan<byte> all)
    {
        var start = _position;
        do
        {
            _position += all[_position..].IndexOf(Quote) is >= 0 and var next ? next + 1 : throw Misquoted();
        }
        while (_position < all.Length && all[_position] == Quote && ++_position > 0);

        var inner = all[start..(_position - 1)];
        _nextLine += Math.Max(inner.Count(Feed), inner.Count(Return));
        return inner.Length;
    }

    private void SkipBlanks(ReadOnlySpan<byte> all)
    {
        while (_position < all.Length && (all[_position] == Space || (all[_position] == Tab && separator != Tab)))
        {
            _position++;
        }
    }

    private InputException Misquoted() =>
        new(new Place(name, Line), "this is not valid CSV: a quote is misplaced or never closed");
}
