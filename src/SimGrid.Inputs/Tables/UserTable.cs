using System.Text;
using SimGrid.Inputs.Messages;
using SimGrid.Inputs.Text;

namespace SimGrid.Inputs.Tables;

/// <summary>
/// A user's table, or some of its rows, as text that remembers its lines. An asker is where a column was named.
/// </summary>
public sealed class UserTable
{
    private readonly Func<int, Cells> _column;
    private readonly Func<int, int> _line;
    private readonly NumberStyle _numbers;
    private readonly int[]? _rows;

    internal UserTable(
        Place headerPlace, IReadOnlyList<string> header, Func<int, Cells> column, int count, Func<int, int> line,
        NumberStyle numbers, int[]? rows = null)
    {
        HeaderPlace = headerPlace;
        Header = header;
        _column = column;
        RowCount = count;
        _line = line;
        _numbers = numbers;
        _rows = rows;
    }

    internal string Name => HeaderPlace.Source;

    public IReadOnlyList<string> Header { get; }

    public Place HeaderPlace { get; }

    public int RowCount { get; }

    /// <summary>The row's place among all the file's rows, from 0.</summary>
    internal int Original(int row) => _rows?[row] ?? row;

    public Place PlaceOf(int row) => new(Name, _line(Original(row)));

    internal UserTable Take(int[] rows) =>
        new(HeaderPlace, Header, _column, rows.Length, _line, _numbers, Array.ConvertAll(rows, Original));

    /// <summary>The column of exactly this name, or else of this name but for case, spaces and punctuation; -1 if none.</summary>
    public int Find(string name)
    {
        var found = Header.Index().Where(column => column.Item == name).ToList();
        if (found.Count == 0)
        {
            var loose = Loose(name);
            found = [.. Header.Index().Where(column => loose != "" && Loose(column.Item) == loose)];
        }

        return found switch
        {
            [] => -1,
            [var only] => only.Index,
            _ => throw new InputException(HeaderPlace, $"more than one column is named {Wording.Quote(name)}"),
        };
    }

    public int Column(string name, Place asker)
    {
        var column = Find(name);
        if (column < 0)
        {
            throw new InputException(asker, $"{Name}: {Wording.Unknown("column", name, Header.Where(each => each != ""))}");
        }

        return column;
    }

    /// <summary>Equal cells share one string.</summary>
    public string[] Texts(int column)
    {
        var cells = _column(column);
        var texts = new string[RowCount];
        var buffer = Array.Empty<char>();
        var seen = new HashSet<string>(StringComparer.Ordinal).GetAlternateLookup<ReadOnlySpan<char>>();
        for (var row = 0; row < RowCount; row++)
        {
            var cell = cells[Original(row)];
            if (buffer.Length < cell.Length)
            {
                buffer = new char[2 * cell.Length];
            }

            var text = buffer.AsSpan(0, Encoding.UTF8.GetChars(cell, buffer));
            seen.Add(text);
            seen.TryGetValue(text, out texts[row]!);
        }

        return texts;
    }

    internal string Text(int row, int column) => _column(column).Text(Original(row));

    internal bool IsMissing(int row, int column) => NumberStyle.IsMissing(_column(column)[Original(row)]);

    /// <summary>Refuses a column that has missing values, and names their lines.</summary>
    public int Filled(int column, string advice = "")
    {
        var missing = Enumerable.Range(0, RowCount).Where(row => IsMissing(row, column)).ToList();
        if (missing.Count > 0)
        {
            var rows = Wording.Count(missing.Count, "row");
            throw new InputException(
                PlaceOf(missing[0]),
                $"column {Wording.Quote(Header[column])} has no value in {rows}, at line {Lines(missing)}{advice}");
        }

        return column;
    }

    internal string Lines(IEnumerable<int> rows) => Wording.List(rows.Select(row => $"{PlaceOf(row).Line}"));

    /// <summary>Missing values are NaN.</summary>
    public double[] Numbers(int column)
    {
        var cells = _column(column);
        var values = new double[RowCount];
        if (!_numbers.TryFindMark(cells, out var mark, out var doubtful))
        {
            throw new InputException(
                new Place(Name, _line(doubtful)),
                $"{Wording.Quote(cells.Text(doubtful))} in column {Wording.Quote(Header[column])} "
                + "can be a decimal or a number of thousands, and nothing in the file shows which. "
                + "Give the decimal mark: 'decimal: comma' or 'decimal: point'");
        }

        for (var row = 0; row < RowCount; row++)
        {
            var cell = cells[Original(row)];
            if (NumberStyle.IsMissing(cell))
            {
                values[row] = double.NaN;
            }
            else if (!_numbers.TryRead(cell, mark, out values[row]))
            {
                throw NotANumber(row, column, mark);
            }
        }

        return values;
    }

    /// <summary>R turns a space in a name into a dot, and people into an underscore.</summary>
    internal static string Loose(string name) =>
        string.Concat(Spelling.Plain(name).Where(c => !char.IsWhiteSpace(c) && c is not ('_' or '.' or '-')))
            .ToUpperInvariant();

    private InputException NotANumber(int row, int column, DecimalMark mark)
    {
        var message = $"column {Wording.Quote(Header[column])} must hold numbers, not {Wording.Quote(Text(row, column))}";
        var otherMark = mark == DecimalMark.Point ? DecimalMark.Comma : DecimalMark.Point;
        if (_numbers.TryRead(_column(column)[Original(row)], otherMark, out _))
        {
            message += $"; its decimal mark is a {mark.ToString().ToLowerInvariant()}";
        }

        return new InputException(PlaceOf(row), message);
    }
}
