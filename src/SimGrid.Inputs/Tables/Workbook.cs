using System.Globalization;
using System.IO.Compression;
using System.Text;
using ExcelDataReader;
using SimGrid.Inputs.Documents;
using SimGrid.Inputs.Messages;
using SimGrid.Inputs.Text;

namespace SimGrid.Inputs.Tables;

/// <summary>Reads one sheet of an Excel file. A line in a message is the sheet's row.</summary>
internal static class Workbook
{
    private const int RowsToInspect = 200;

    public static UserTable Read(byte[] bytes, string name, TableOptions options)
    {
        var isZip = bytes[0] == 'P';
        if (isZip && UnpackedSize(bytes) > InputLimits.TableBytes)
        {
            throw TableFile.TooLarge(name);
        }

        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        using var reader = ExcelReaderFactory.CreateReader(new MemoryStream(bytes));
        var sheet = Choose(reader, name, options);
        MoveTo(reader, sheet);

        var columns = Array.ConvertAll(sheet.Header, _ => new Cells());
        var lines = new List<int>();
        var size = 0L;
        foreach (var (line, row) in Rows(reader).Where(row => row.Line > sheet.HeaderLine))
        {
            size += row.Sum(cell => 1L + cell.Length);
            if (size > InputLimits.TableBytes || (long)lines.Count * row.Length >= InputLimits.TableCells)
            {
                throw TableFile.TooLarge(name);
            }

            lines.Add(line);
            foreach (var (column, cell) in columns.Zip(row))
            {
                column.Add(Encoding.UTF8.GetBytes(cell));
            }
        }

        var place = new Place(name, sheet.HeaderLine);
        return new UserTable(place, sheet.Header, column => columns[column], lines.Count, row => lines[row], NumberStyle.Typed);
    }

    private static long UnpackedSize(byte[] zip) => new ZipArchive(new MemoryStream(zip)).Entries.Sum(entry => entry.Length);

    private static void MoveTo(IExcelDataReader reader, Sheet sheet)
    {
        reader.Reset();
        while (reader.Name != sheet.Name)
        {
            if (!reader.NextResult())
            {
                return;
            }
        }
    }

    /// <summary>The sheets that are not empty.</summary>
    private static List<Sheet> Sheets(IExcelDataReader reader, TableOptions options)
    {
        var sheets = new List<Sheet>();
        do
        {
            var rows = Rows(reader).Take(RowsToInspect).ToList();
            if (rows.Count > 0)
            {
                var (line, header) = rows[options.HeaderAmong(rows.ConvertAll(row => row.Texts))];
                sheets.Add(new Sheet(reader.Name, header, line, options.Matches(header)));
            }
        }
        while (reader.NextResult());

        return sheets;
    }

    private static Sheet Choose(IExcelDataReader reader, string name, TableOptions options)
    {
        var place = new Place(name);
        var sheets = Sheets(reader, options);
        if (sheets.Count == 0)
        {
            throw new InputException(place, "the workbook is empty");
        }

        if (options.Sheet is { } wanted)
        {
            var named = sheets.FindAll(sheet => sheet.Name.Equals(wanted, StringComparison.OrdinalIgnoreCase));
            if (named.Count != 1)
            {
                throw new InputException(place, Wording.Unknown("sheet", wanted, sheets.Select(sheet => sheet.Name)));
            }

            return named[0];
        }

        var mostMatches = sheets.Max(sheet => sheet.Matches);
        var best = sheets.FindAll(sheet => sheet.Matches == mostMatches);
        if (best.Count > 1)
        {
            var names = Wording.List(best.Select(sheet => sheet.Name));
            throw new InputException(place, $"the sheets {names} could each be the table; name one with 'sheet'");
        }

        return best[0];
    }

    private static IEnumerable<(int Line, string[] Texts)> Rows(IExcelDataReader reader)
    {
        for (var line = 1; reader.Read(); line++)
        {
            string[] texts = [.. Enumerable.Range(0, reader.FieldCount).Select(cell => Text(reader.GetValue(cell)))];
            if (Array.Exists(texts, text => text != ""))
            {
                yield return (line, texts);
            }
        }
    }

    private static string Text(object? value) => value switch
    {
        double number => Scalars.Canonical(number),
        bool flag => flag ? "TRUE" : "FALSE",
        DateTime time => Cells.DateText(time),
        _ => Spelling.Plain(Convert.ToString(value, CultureInfo.InvariantCulture)!).Trim(),
    };

    private sealed record Sheet(string Name, string[] Header, int HeaderLine, int Matches);
}
