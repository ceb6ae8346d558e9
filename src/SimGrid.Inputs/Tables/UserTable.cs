using System.Text;
using SimGrid.Inputs.Documents;
using SimGrid.Inputs.Messages;
using SimGrid.Inputs.Text;

namespace SimGrid.Inputs.Tables;

/// <summary>
/// A user's table, or some of its rows, as text that remembers its lines.
/// </summary>
public sealed class UserTable
{
    private static readonly string[] Totals = ["TOTAL", "TOTALS", "GRANDTOTAL", "SUM", "AVERAGE"];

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

    public int Column(string name, Place namedAt)
    {
        var column = Find(name);
        if (column < 0)
        {
            throw new InputException(namedAt, $"{Name}: {Wording.Unknown("column", name, Header.Where(each => each != ""))}");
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

    /// <summary>As <see cref="Texts"/>, with null for a missing value.</summary>
    public string?[] OptionalTexts(int column) => [.. Texts(column).Select((text, row) => IsMissing(row, column) ? null : text)];

    internal string Text(int row, int column) => _column(column).Text(Original(row));

    public bool IsMissing(int row, int column) => NumberStyle.IsMissing(_column(column)[Original(row)]);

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
    /// <param name="mayBeInfinite">As the end of a one-sided interval may.</param>
    public double[] Numbers(int column, bool mayBeInfinite = false)
    {
        var cells = _column(column);
        var values = new double[RowCount];
        var mark = MarkOf(column);
        for (var row = 0; row < RowCount; row++)
        {
            var cell = cells[Original(row)];
            if (NumberStyle.IsMissing(cell))
            {
                values[row] = double.NaN;
            }
            else if (!_numbers.TryRead(cell, mark, out values[row]))
            {
                var infinity = mayBeInfinite ? BareWords.NonFinite(Text(row, column)) : null;
                values[row] = infinity ?? throw NotANumber(row, column, mark);
            }
        }

        return values;
    }

    /// <summary>For a column that may hold anything: null where a cell is missing, text, a truth value or an id.</summary>
    internal double?[] NumbersAmongText(int column)
    {
        var cells = _column(column);
        var values = new double?[RowCount];
        var mark = MarkOf(column);
        for (var row = 0; row < RowCount; row++)
        {
            var cell = cells[Original(row)];
            if (NumberStyle.IsMissing(cell) || IsId(cell))
            {
                continue;
            }

            var isWord = char.IsAsciiLetter((char)cell[0]);
            values[row] = !isWord && _numbers.TryRead(cell, mark, out var value) ? value : BareWords.NonFinite(Text(row, column));
        }

        return values;
    }

    /// <summary>Refuses a last row that sums up the others.</summary>
    public void RefuseTotals(string thing)
    {
        var last = RowCount - 1;
        if (last < 1)
        {
            return;
        }

        var label = Text(last, 0);
        var looksLikeTotals = Totals.Contains(Loose(label).TrimEnd(':'));
        if (looksLikeTotals && !Enumerable.Range(0, last).Any(row => Text(row, 0) == label))
        {
            throw new InputException(PlaceOf(last), $"the last row, {Wording.Quote(label)}, is no {thing}; remove it");
        }
    }

    /// <summary>The columns that have a name. One without is R's row names, pandas' index or a spreadsheet's margin.</summary>
    internal List<int> NamedColumns()
    {
        var named = Enumerable.Range(0, Header.Count).Where(column => Header[column] != "").ToList();
        if (named.Select(column => Header[column]).FirstRepeated() is { } repeated)
        {
            throw new InputException(HeaderPlace, $"more than one column is named {Wording.Quote(repeated)}");
        }

        foreach (var column in Enumerable.Range(0, Header.Count).Except(named))
        {
            var isMargin = named.Count > 0 && column < named[0];
            if (!isMargin && Enumerable.Range(0, RowCount).Any(row => !IsMissing(row, column)))
            {
                throw new InputException(HeaderPlace, $"column {column + 1} has values but no name");
            }
        }

        return named;
    }

    /// <summary>R turns a space in a name into a dot, and people into an underscore.</summary>
    internal static string Loose(string name) =>
        string.Concat(Spelling.Plain(name).Where(c => !char.IsWhiteSpace(c) && c is not ('_' or '.' or '-')))
            .ToUpperInvariant();

    // Digits that a number would not keep: after a leading zero, or more of them than a double holds.
    private static bool IsId(ReadOnlySpan<byte> cell)
    {
        const int ExactDigits = 15;
        if (cell.ContainsAnyExceptInRange((byte)'0', (byte)'9'))
        {
            return false;
        }

        return cell.TrimEnd((byte)'0').Length > ExactDigits || cell is [(byte)'0', _, ..];
    }

    private DecimalMark MarkOf(int column)
    {
        var cells = _column(column);
        if (!_numbers.TryFindMark(cells, out var mark, out var doubtful))
        {
            throw new InputException(
                new Place(Name, _line(doubtful)),
                $"{Wording.Quote(cells.Text(doubtful))} in column {Wording.Quote(Header[column])} "
                + "can be a decimal or a number of thousands, and nothing in the file shows which. "
                + "Give the decimal mark: 'decimal: comma' or 'decimal: point'");
        }

        return mark;
    }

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
