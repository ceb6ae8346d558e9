using SimGrid.Inputs.Messages;
using SimGrid.Inputs.Text;

namespace SimGrid.Inputs.Tables;

/// <summary>Reads CSV and its kin, after finding the separator and the header from the first rows.</summary>
internal static class DelimitedText
{
    private const int RowsToInspect = 200;

    // Among equally good readings the first wins, since a comma may also be a decimal mark.
    private static readonly byte[] Separators = [.. "\t;|, "u8];

    public static UserTable Read(byte[] bytes, string name, TableOptions options)
    {
        var text = TextFile.ToUtf8(bytes, name, options.Warn, options.Encoding, options.EncodingSetting);
        var best = BestReading(text, name, options);
        var records = new Records(text, best.Separator, name);
        for (var row = 0; row <= best.HeaderRow; row++)
        {
            records.Next();
        }

        var header = best.Header;
        var headerLine = records.Line;
        var lines = new List<int>();
        var columns = Array.ConvertAll(header, _ => new Cells());
        var needed = Array.FindLastIndex(header, cell => cell != "") + 1;
        while (records.Next())
        {
            if (records.Count < needed || !records.IsEmptyFrom(header.Length))
            {
                var cells = Wording.Count(records.Count, "cell");
                throw new InputException(
                    new Place(name, records.Line),
                    $"this row has {cells} but the header at line {headerLine} has {header.Length}");
            }

            if ((long)lines.Count * header.Length >= InputLimits.TableCells)
            {
                throw TableFile.TooLarge(name);
            }

            lines.Add(records.Line);
            for (var cell = 0; cell < columns.Length; cell++)
            {
                columns[cell].Add(cell < records.Count ? records[cell] : []);
            }
        }

        var numbers = new NumberStyle(options.DecimalMark, columns, Semicolons: best.Separator == ';');
        return new UserTable(
            new Place(name, headerLine), header, column => columns[column], lines.Count, row => lines[row], numbers);
    }

    private static Reading BestReading(ReadOnlyMemory<byte> text, string name, TableOptions options)
    {
        var readings = Separators.Select(separator => Try(text, separator, name, options)).OfType<Reading>();
        if (readings.MaxBy(reading => reading.Score) is { } best)
        {
            return best;
        }

        // If the first record has a fault, this throws it.
        new Records(text, (byte)',', name).Next();
        throw new InputException(new Place(name), "the file is empty; it needs a header and rows");
    }

    /// <summary>How the file reads with one separator; null if it then has no rows.</summary>
    private static Reading? Try(ReadOnlyMemory<byte> text, byte separator, string name, TableOptions options)
    {
        var (rows, firstQuoted) = FirstRows(new Records(text, separator, name));
        var notes = rows.Count(row => row.Length == 0);
        if (rows.Count == notes)
        {
            return null;
        }

        var at = notes + options.HeaderAmong(rows[notes..]);
        var header = rows[at];
        var body = rows[(at + 1)..];

        // R's write.table gives row names no header. With commas they must be quoted, or a decimal comma would pass for them.
        var mayHaveRowNames = separator != ',' || firstQuoted.Skip(at + 1).All(quoted => quoted);
        if (mayHaveRowNames && HasRowNames(header, body))
        {
            header = ["", .. header];
        }

        var fitting = body.Count(row => row.Length >= header.Length && row.Skip(header.Length).All(cell => cell == ""));
        var score = (
            Matches: options.Matches(header),
            Splits: header.Length > 1 && 2 * fitting >= body.Count,
            Even: fitting == body.Count,
            NotBlanks: separator != ' ',
            Early: -at,
            Width: header.Length);
        return new Reading(separator, at, header, score);
    }

    private static bool HasRowNames(string[] header, List<string[]> body) =>
        body.TrueForAll(row => row.Length == header.Length + 1)
        && body.Exists(row => row[^1] != "")
        && body.DistinctBy(row => row[0]).Count() == body.Count;

    /// <summary>The rows to inspect, in which a note has no cells, and whether each one's first cell is quoted.</summary>
    private static (List<string[]> Rows, List<bool> FirstQuoted) FirstRows(Records records)
    {
        var rows = new List<string[]>();
        var firstQuoted = new List<bool>();
        try
        {
            while (rows.Count < RowsToInspect && records.Next())
            {
                // Excel's note of the separator is no row.
                var isNote = records[0].StartsWith("sep="u8) || records[0].StartsWith("# "u8);
                rows.Add(isNote && rows.TrueForAll(row => row.Length == 0) ? [] : records.Texts());
                firstQuoted.Add(records.IsQuoted(0));
            }
        }
        catch (InputException)
        {
            // The rows so far are scored. If this reading wins, it meets the fault again.
        }

        return (rows, firstQuoted);
    }

    /// <param name="Score">Greater is better, and each part counts only where those before it are equal.</param>
    private sealed record Reading(
        byte Separator, int HeaderRow, string[] Header,
        (int Matches, bool Splits, bool Even, bool NotBlanks, int Early, int Width) Score);
}
