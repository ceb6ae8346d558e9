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
    private const byte Quote = (byte)'"';
    private const byte Space = (byte)' ';
    private const byte Tab = (byte)'\t';
    private const byte Return = (byte)'\r';
    private const byte Feed = (byte)'\n';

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
            var needsUnescaping = IsQuoted(cell) && raw.ContainsAny(Quote, Return);
            return Cells.Trim(needsUnescaping ? Unescape(raw) : raw);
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

    private static byte[] Unescape(ReadOnlySpan<byte> quoted)
    {
        var cell = Encoding.UTF8.GetString(quoted).Replace("\"\"", "\"", StringComparison.Ordinal);
        return Encoding.UTF8.GetBytes(cell.ReplaceLineEndings("\n"));
    }

    private void ReadRecord(ReadOnlySpan<byte> all)
    {
        _cells.Clear();
        Line = _nextLine++;
        while (true)
        {
            SkipBlanks(all);
            var quoted = IsAtQuote(all);
            if (quoted)
            {
                _position++;
            }

            var start = _position;
            var length = quoted ? ReadQuoted(all) : ReadBare(all);
            if (_cells.Count >= InputLimits.TableColumns)
            {
                throw TableFile.TooLarge(name);
            }

            _cells.Add((start, length, quoted));
            SkipBlanks(all);
            if (_position >= all.Length || all[_position] is Return or Feed)
            {
                _position += all[_position..].StartsWith("\r\n"u8) ? 2 : 1;
                return;
            }

            SkipSeparator(all);
        }
    }

    private bool IsAtQuote(ReadOnlySpan<byte> all) => _position < all.Length && all[_position] == Quote;

    private void SkipSeparator(ReadOnlySpan<byte> all)
    {
        // Blanks have been skipped already.
        if (separator == Space)
        {
            return;
        }

        if (all[_position] != separator)
        {
            throw Misquoted();
        }

        _position++;
    }

    /// <summary>Moves past a cell that has no quotes, and returns its length.</summary>
    private int ReadBare(ReadOnlySpan<byte> all)
    {
        var rest = all[_position..];
        var end = rest.IndexOfAny(_ends);
        var length = end >= 0 ? end : rest.Length;
        _position += length;
        return length;
    }

    /// <summary>Moves past the closing quote, and returns the length of what is before it.</summary>
    private int ReadQuoted(ReadOnlySpan<byte> all)
    {
        var start = _position;
        while (true)
        {
            var next = all[_position..].IndexOf(Quote);
            if (next < 0)
            {
                throw Misquoted();
            }

            _position += next + 1;
            if (!IsAtQuote(all))
            {
                break;
            }

            // A doubled quote stands for one, and the cell goes on.
            _position++;
        }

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
