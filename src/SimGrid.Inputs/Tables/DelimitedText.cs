using SimGrid.Inputs.Messages;
using SimGrid.Inputs.Text;

namespace SimGrid.Inputs.Tables;

/// <summary>Reads CSV and its kin, after finding the separator and the header from the first rows.</summary>
internal static class DelimitedText
{
    private const int RowsToJudge = 200;

    // Among equally good readings the first wins, since a comma may also be a decimal mark.
    private static readonly byte[] Separators = [.. "\t;|, "u8];

    public static UserTable Read(byte[] bytes, string name, TableOptions options)
    {
        var text = TextFile.ToUtf8(bytes, name, options.Encoding, options.Warn);
        var readings = Separators.Select(separator => Try(text, separator, name, options)).OfType<Reading>();
        if (readings.MaxBy(reading => reading.Merit) is not { } best)
        {
            new Records(text, (byte)',', name).Next();
            throw new InputException(new Place(name), "the file is empty; it needs a header and rows");
        }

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
                throw new InputException(
                    new Place(name, records.Line),
                    $"this row has {Wording.Count(records.Count, "cell")} but the header at line {headerLine} has "
                    + $"{header.Length}");
            }

            lines.Add((long)lines.Count * header.Length < InputLimits.TableCells ? records.Line : throw TableFile.TooLarge(name));
            for (var cell = 0; cell < columns.Length; cell++)
            {
                columns[cell].Add(cell < records.Count ? records[cell] : []);
            }
        }

        var numbers = new NumberStyle(options.DecimalMark, columns, Semicolons: best.Separator == ';');
        return new UserTable(
            new Place(name, headerLine), header, column => columns[column], lines.Count, row => lines[row], numbers);
    }

    private static Reading? Try(ReadOnlyMemory<byte> text, byte separator, string name, TableOptions options)
    {
        var records = new Records(text, separator, name);
        var rows = new List<string[]>();
        var firstQuoted = new List<bool>();
        try
        {
            while (rows.Count < RowsToJudge && records.Next())
            {
                // Excel's note of the separator is no row.
                var isNote = records[0].StartsWith("sep="u8) || records[0].StartsWith("# "u8);
                rows.Add(isNote && rows.TrueForAll(row => row.Length == 0) ? [] : records.Texts());
                firstQuoted.Add(records.IsQuoted(0));
            }
        }
        catch (InputException)
        {
            // The rows so far are judged. If this reading wins, it meets the fault again.
        }

        var notes = rows.Count(row => row.Length == 0);
        if (rows.Count == notes)
        {
            return null;
        }

        var at = notes + options.HeaderAmong(rows[notes..]);
        var header = rows[at];
        var body = rows[(at + 1)..];

        // R's write.table gives row names no header. With commas they must be quoted, or a decimal comma would pass for them.
        if (body.Count > 0 && body.TrueForAll(row => row.Length == header.Length + 1) && body.Exists(row => row[^1] != "")
            && body.DistinctBy(row => row[0]).Count() == body.Count
            && (separator != ',' || firstQuoted.Skip(at + 1).All(each => each)))
        {
            header = ["", .. header];
        }

        var fitting = body.Count(row => row.Length >= header.Length && row.Skip(header.Length).All(cell => cell == ""));
        var plain = separator == ' ' ? -1 : 0;
        return new Reading(
            separator, at, header,
            (options.Matches(header), header.Length > 1 && 2 * fitting >= body.Count, fitting == body.Count, plain, -at,
                header.Length));
    }

    private sealed record Reading(
        byte Separator, int HeaderRow, string[] Header,
        (int Matches, bool Splits, bool Even, int Plain, int Early, int Width) Merit);
}
