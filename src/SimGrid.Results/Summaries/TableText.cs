using System.Text;
using SimGrid.Studies;

namespace SimGrid.Results;

/// <summary>Sets a wide table for a terminal, Markdown or LaTeX. Users' labels stay text in each.</summary>
public static class TableText
{
    private const string Gap = "  ";

    /// <summary>Columns that do not fit in <paramref name="width"/> continue below, beside the labels again.</summary>
    public static string Plain(WideTable table, int width)
    {
        List<string[]> lines = [.. table.Rows.Prepend([.. table.Header]).Select(row => row.Select(Wording.Printable).ToArray())];
        int[] widths = [.. table.Header.Select((_, column) => lines.Max(line => line[column].Length))];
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

            foreach (var line in lines.Skip(1).Prepend([.. widths.Select(size => new string('-', size))]).Prepend(lines[0]))
            {
                var cells = shown.Select(column =>
                    column < table.Labels ? line[column].PadRight(widths[column]) : line[column].PadLeft(widths[column]));
                text.Append(string.Join(Gap, cells).TrimEnd()).Append('\n');
            }
        }
        while (next < widths.Length);
        return text.ToString();
    }

    public static string Markdown(WideTable table)
    {
        return $"**{Escape(table.Title)}**\n\n"
            + Line(table.Header.Select(Escape))
            + Line(table.Header.Select((_, column) => column < table.Labels ? ":--" : "--:"))
            + string.Concat(table.Rows.Select(row => Line(row.Select(Escape))));

        static string Line(IEnumerable<string> cells) => $"| {string.Join(" | ", cells)} |\n";

        static string Escape(string text) =>
            string.Concat(
                Wording.Printable(text).Select(c => @"\`*_[]<>|&~$".Contains(c, StringComparison.Ordinal) ? $"\\{c}" : $"{c}"));
    }

    /// <summary>A tabular that needs the booktabs package.</summary>
    public static string Latex(WideTable table)
    {
        var count = table.Header.Count;
        return $"\\begin{{tabular}}{{{new string('l', table.Labels)}{new string('r', count - table.Labels)}}}\n\\toprule\n"
            + $"\\multicolumn{{{count}}}{{l}}{{{Escape(table.Title)}}} \\\\\n"
            + Line(table.Header.Select(Escape))
            + "\\midrule\n"
            + string.Concat(
                table.Rows.Select(row => Line(row.Select((cell, column) => column < table.Labels ? Escape(cell) : Signed(cell)))))
            + "\\bottomrule\n\\end{tabular}\n";

        static string Line(IEnumerable<string> cells) => $"{string.Join(" & ", cells)} \\\\\n";

        static string Signed(string cell) =>
            cell == WideTable.Missing ? "--" : cell.Replace("-", "$-$", StringComparison.Ordinal);

        static string Escape(string text) => string.Concat(Wording.Printable(text).Select(c => c switch
        {
            '&' or '%' or '$' or '#' or '_' or '{' or '}' => $"\\{c}",
            '\\' => @"\textbackslash{}",
            '~' => @"\textasciitilde{}",
            '^' => @"\textasciicircum{}",
            '<' => @"\textless{}",
            '>' => @"\textgreater{}",
            '|' => @"\textbar{}",
            '[' or ']' or '*' => $"{{{c}}}", // at the start of a row these would be read as options of the line break before
            _ => $"{c}",
        }));
    }
}
