using System.Text;
using SimGrid.Inputs.Messages;

namespace SimGrid.Reports.Tables;

/// <summary>Sets a wide table for a terminal or in Markdown. Users' labels stay text in each.</summary>
public static class TableText
{
    private const string Gap = "  ";
    private const string Markup = @"\`*_[]<>|&~$";

    /// <summary>Columns that do not fit in <paramref name="width"/> continue below, beside the labels again.</summary>
    public static string Plain(WideTable table, int width)
    {
        var lines = CellsOf(table);
        int[] widths = [.. Enumerable.Range(0, table.Width).Select(column => lines.Max(line => line[column].Length))];
        lines.Insert(table.Header.Count, Array.ConvertAll(widths, size => new string('-', size)));
        var text = new StringBuilder();
        if (table.Title.Length > 0)
        {
            text.Append(Wording.Printable(table.Title)).Append('\n');
        }

        var blocks = Blocks(table.Labels, widths, width);
        text.AppendJoin('\n', blocks.Select(columns => string.Concat(lines.Select(line => Set(line, columns)))));
        if (table.Note.Length > 0)
        {
            text.Append(Wording.Printable(table.NoteWith("*"))).Append('\n');
        }

        return text.ToString();

        string Set(string[] line, List<int> columns)
        {
            var cells = columns.Select(column => Pad(line[column], column));
            return $"{string.Join(Gap, cells).TrimEnd()}\n";
        }

        string Pad(string cell, int column) =>
            column < table.Labels ? cell.PadRight(widths[column]) : cell.PadLeft(widths[column]);
    }

    internal static string Markdown(WideTable table)
    {
        var text = new StringBuilder();
        if (table.Title.Length > 0)
        {
            text.Append(Bold(table.Title)).Append("\n\n");
        }

        var columns = Enumerable.Range(0, table.Width).ToList();
        text.Append(Line(columns.Select(Heading)));
        text.Append(Line(columns.Select(column => column < table.Labels ? ":--" : "--:")));
        foreach (var row in table.Rows)
        {
            text.Append(Line(row.Select(cell => cell.IsBest ? Bold(cell.Text) : Escape(cell.Text))));
        }

        if (table.Note.Length > 0)
        {
            text.Append('\n').Append(Escape(table.NoteWith("Bold"))).Append('\n');
        }

        return text.ToString();

        string Heading(int column) =>
            Escape(string.Join(", ", table.Header.Select(line => line[column]).Where(part => part != "")));
    }

    // In a column with a star, the cells without one get a space, so that the digits line up.
    private static List<string[]> CellsOf(WideTable table)
    {
        bool[] hasStar = [.. Enumerable.Range(0, table.Width).Select(column => table.Rows.Any(row => row[column].IsBest))];
        var header = table.Header.Select(line => Array.ConvertAll(line, text => new WideCell(text)));
        return [.. header.Concat(table.Rows).Select(row => row.Select(Starred).ToArray())];

        string Starred(WideCell cell, int column)
        {
            var blank = hasStar[column] ? " " : "";
            return Wording.Printable(cell.Text) + (cell.IsBest ? "*" : blank);
        }
    }

    /// <summary>The columns of each block: the labels, and as many others as fit, but at least one.</summary>
    private static List<List<int>> Blocks(int labels, int[] widths, int width)
    {
        List<List<int>> blocks = [[.. Enumerable.Range(0, labels)]];
        for (var column = labels; column < widths.Length; column++)
        {
            var used = blocks[^1].Sum(shown => widths[shown] + Gap.Length);
            if (blocks[^1].Count > labels && used + widths[column] > width)
            {
                blocks.Add([.. Enumerable.Range(0, labels)]);
            }

            blocks[^1].Add(column);
        }

        return blocks;
    }

    private static string Line(IEnumerable<string> cells) => $"| {string.Join(" | ", cells)} |\n";

    private static string Bold(string text) => $"**{Escape(text)}**";

    private static string Escape(string text) =>
        string.Concat(Wording.Printable(text).Select(c => Markup.Contains(c, StringComparison.Ordinal) ? $"\\{c}" : $"{c}"));
}
