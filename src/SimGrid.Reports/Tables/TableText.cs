using System.Text;
using SimGrid.Inputs.Messages;

namespace SimGrid.Reports.Tables;

/// <summary>Sets a wide table for a terminal or in Markdown. Users' labels stay text in each.</summary>
public static class TableText
{
    private const string Gap = "  ";

    /// <summary>Columns that do not fit in <paramref name="width"/> continue below, beside the labels again.</summary>
    public static string Plain(WideTable table, int width)
    {
        bool[] marked = [.. Enumerable.Range(0, table.Width).Select(column => table.Rows.Any(row => row[column].IsBest))];
        List<string[]> lines =
            [.. table.Header.Select(line => Array.ConvertAll(line, text => new WideCell(text))).Concat(table.Rows)
            .Select(row => row.Select(
                (cell, column) => Wording.Printable(cell.Text) + (cell.IsBest ? "*" : marked[column] ? " " : "")).ToArray())];
        int[] widths = [.. marked.Select((_, column) => lines.Max(line => line[column].Length))];
        lines.Insert(table.Header.Count, [.. widths.Select(size => new string('-', size))]);
        var text = new StringBuilder(table.Title.Length > 0 ? $"{Wording.Printable(table.Title)}\n" : "");
        var next = table.Labels;
        do
        {
            text.Append(next > table.Labels ? "\n" : "");
            var shown = Enumerable.Range(0, table.Labels).ToList();
            while (next < widths.Length
                && (shown.Count == table.Labels || shown.Sum(column => widths[column] + Gap.Length) + widths[next] <= width))
            {
                shown.Add(next++);
            }

            foreach (var line in lines)
            {
                var cells = shown.Select(column =>
                    column < table.Labels ? line[column].PadRight(widths[column]) : line[column].PadLeft(widths[column]));
                text.Append(string.Join(Gap, cells).TrimEnd()).Append('\n');
            }
        }
        while (next < widths.Length);
        return text.Append(table.Note.Length > 0 ? $"{Wording.Printable(table.NoteWith("*"))}\n" : "").ToString();
    }

    internal static string Markdown(WideTable table)
    {
        var columns = Enumerable.Range(0, table.Width).ToList();
        return (table.Title.Length > 0 ? $"**{Escape(table.Title)}**\n\n" : "")
            + Line(columns.Select(
                column => Escape(string.Join(", ", table.Header.Select(line => line[column]).Where(text => text != "")))))
            + Line(columns.Select(column => column < table.Labels ? ":--" : "--:"))
            + string.Concat(
                table.Rows.Select(row => Line(row.Select(cell => cell.IsBest ? $"**{Escape(cell.Text)}**" : Escape(cell.Text)))))
            + (table.Note.Length > 0 ? $"\n{Escape(table.NoteWith("Bold"))}\n" : "");

        static string Line(IEnumerable<string> cells) => $"| {string.Join(" | ", cells)} |\n";

        static string Escape(string text) =>
            string.Concat(
                Wording.Printable(text).Select(c => @"\`*_[]<>|&~$".Contains(c, StringComparison.Ordinal) ? $"\\{c}" : $"{c}"));
    }
}
