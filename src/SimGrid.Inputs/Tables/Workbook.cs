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
    private const int RowsToJudge = 200;

    public static UserTable Read(byte[] bytes, string name, TableOptions options)
    {
        if (bytes[0] == 'P'
            && new ZipArchive(new MemoryStream(bytes)).Entries.Sum(entry => entry.Length) > InputLimits.TableBytes)
        {
            throw TableFile.TooLarge(name);
        }

        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        using var reader = ExcelReaderFactory.CreateReader(new MemoryStream(bytes));
        var sheet = Choose(reader, name, options);
        for (reader.Reset(); reader.Name != sheet.Name && reader.NextResult();)
        {
        }

        var columns = Array.ConvertAll(sheet.Header, _ => new Cells());
        var lines = new List<int>();
        var cells = 0L;
        foreach (var (line, row) in Rows(reader).Where(row => row.Line > sheet.HeaderLine))
        {
            cells += row.Sum(cell => 1L + cell.Length);
            lines.Add(cells <= InputLimits.TableBytes && (long)lines.Count * row.Length < InputLimits.TableCells ? line
                : throw TableFile.TooLarge(name));
            foreach (var (column, cell) in columns.Zip(row))
            {
                column.Add(Encoding.UTF8.GetBytes(cell));
            }
        }

        return new UserTable(
            new Place(name, sheet.HeaderLine), sheet.Header, column => columns[column], lines.Count, row =>
                lines[row], NumberStyle.Typed);
    }

    private static Sheet Choose(IExcelDataReader reader, string name, TableOptions options)
    {
        var sheets = new List<Sheet>();
        do
        {
            if (Rows(reader).Take(RowsToJudge).ToList() is { Count: > 0 } rows)
            {
                var (line, header) = rows[options.HeaderAmong(rows.ConvertAll(row => row.Texts))];
                sheets.Add(new Sheet(reader.Name, header, line, options.Matches(header)));
            }
        }
        while (reader.NextResult());

        var best = sheets.FindAll(sheet => options.Sheet is null
            ? sheet.Matches == sheets.Max(other => other.Matches)
            : sheet.Name.Equals(options.Sheet, StringComparison.OrdinalIgnoreCase));
        return best is [var only] ? only : throw new InputException(
            new Place(name),
            sheets.Count == 0 ? "the workbook is empty"
            : options.Sheet is not null ? Wording.Unknown("sheet", options.Sheet, sheets.Select(sheet => sheet.Name))
            : $"the sheets {Wording.List(best.Select(sheet => sheet.Name))} could each be the table; name one with 'sheet'");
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
        DateTime time => time.ToString(time.TimeOfDay == TimeSpan.Zero ? "yyyy-MM-dd" : "s", CultureInfo.InvariantCulture),
        _ => Spelling.Plain(Convert.ToString(value, CultureInfo.InvariantCulture)!).Trim(),
    };

    private sealed record Sheet(string Name, string[] Header, int HeaderLine, int Matches);
}
