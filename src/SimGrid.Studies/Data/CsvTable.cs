using SimGrid.Studies.Documents;
using Sylvan.Data.Csv;

namespace SimGrid.Studies.Data;

/// <summary>A comma-separated file with a header, as trimmed text that remembers its lines.</summary>
internal sealed class CsvTable
{
    private const int LongestRow = 16 << 20;

    private readonly List<string[]> _rows = [];
    private readonly List<int> _lines = [];

    public CsvTable(string text, string name)
    {
        Name = name;
        ReadRows(text);
        if (_rows.Count == 0)
        {
            throw new InputException(new Place(name), "the file is empty; it needs a header and rows");
        }

        (Header, HeaderPlace) = (_rows[0], PlaceOf(0));
        _rows.RemoveAt(0);
        _lines.RemoveAt(0);
        if (Header.Count == 1 && Header[0].AsSpan().ContainsAny(";\t|"))
        {
            throw new InputException(HeaderPlace, "the columns must be separated by commas, with '.' as the decimal mark");
        }

        if (_rows.FindIndex(row => row.Length != Header.Count) is >= 0 and var ragged)
        {
            throw new InputException(
                PlaceOf(ragged),
                $"this row has {Wording.Count(_rows[ragged].Length, "cell")} but the header at line "
                + $"{HeaderPlace.Line} has {Header.Count}");
        }
    }

    private CsvTable(CsvTable whole, int[] rows) => (Name, Header, HeaderPlace, _rows, _lines) =
        (whole.Name, whole.Header, whole.HeaderPlace, [.. rows.Select(row => whole._rows[row])],
            [.. rows.Select(row => whole._lines[row])]);

    public string Name { get; }

    public IReadOnlyList<string> Header { get; }

    public Place HeaderPlace { get; }

    public int RowCount => _rows.Count;

    public Place PlaceOf(int row) => new(Name, _lines[row]);

    public CsvTable Take(int[] rows) => new(this, rows);

    /// <summary>A column's cells. <paramref name="asker"/> is where the user named it.</summary>
    public string[] Column(string name, Place asker) => Header.Index().Where(column => column.Item == name).ToList() switch
    {
        [var only] => [.. _rows.Select(row => row[only.Index])],
        [] => throw new InputException(asker, $"{Name}: {Wording.Unknown("column", name, Header)}"),
        _ => throw new InputException(HeaderPlace, $"more than one column is named {Wording.Quote(name)}"),
    };

    /// <summary>A column in which no cell may be missing.</summary>
    public string[] Filled(string name, Place asker)
    {
        var cells = Column(name, asker);
        var missing = Enumerable.Range(0, RowCount).Where(row => cells[row] is "" or "NA").ToList();
        return missing.Count == 0
            ? cells
            : throw new InputException(
                PlaceOf(missing[0]),
                $"column {Wording.Quote(name)} has no value in {Wording.Count(missing.Count, "row")}, "
                + $"at line {Wording.List(missing.Select(row => $"{_lines[row]}"))}");
    }

    public double[] Numbers(string name, Place asker) =>
    [
        .. Filled(name, asker).Select((cell, row) => Scalars.TryNumber(cell, out var number)
            ? number + 0.0
            : throw new InputException(
                PlaceOf(row), $"column {Wording.Quote(name)} must hold numbers, not {Wording.Quote(cell)}")),
    ];

    private void ReadRows(string text)
    {
        text = text.ReplaceLineEndings("\n");
        var options = new CsvDataReaderOptions { Delimiter = ',', HasHeaders = false, MaxBufferSize = LongestRow };
        var position = text.Length - text.AsSpan().TrimStart().Length;
        var line = 1 + text.AsSpan(0, position).Count('\n');
        try
        {
            using var reader = CsvDataReader.Create(new StringReader(text[position..]), options);
            while (reader.Read())
            {
                // The reader numbers records, not lines, and they differ after a blank line or a quoted line break.
                var raw = reader.GetRawRecordSpan();
                var skipped = text.AsSpan(position).IndexOf(raw);
                var start = line + text.AsSpan(position, skipped).Count('\n');
                (position, line) = (position + skipped + raw.Length, start + raw.Count('\n'));
                var cells = Enumerable.Range(0, reader.RowFieldCount).Select(i => reader.GetFieldSpan(i).Trim().ToString())
                    .ToArray();
                if (cells.Any(cell => cell.Length > 0))
                {
                    _rows.Add(cells);
                    _lines.Add(start);
                }
            }
        }
        catch (CsvFormatException)
        {
            throw new InputException(new Place(Name, line), "this is not valid CSV: a quote is misplaced or never closed");
        }
    }
}
