using SimGrid.Inputs.Messages;

namespace SimGrid.Reports.Tables;

/// <summary>Sets a wide table as a tabular that needs the booktabs package. Users' labels stay text.</summary>
internal static class LatexTable
{
    // pdfLaTeX has no Greek letters in text, and statisticians' labels are full of them.
    private static readonly Dictionary<char, string> Symbols = "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ≤≥≠≈∞".Zip(
        ("alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau upsilon phi chi psi omega "
        + "Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega leq geq neq approx infty").Split(' ')).ToDictionary();

    public static string Of(WideTable table) =>
        $"\\begin{{tabular}}{{{new string('l', table.Labels)}{new string('r', table.Width - table.Labels)}}}\n\\toprule\n"
        + (table.Title.Length > 0 ? Line([$"\\multicolumn{{{table.Width}}}{{l}}{{{Escape(table.Title)}}}"]) : "")
        + string.Concat(table.Header.Select((_, line) => HeaderLine(table, line)))
        + "\\midrule\n"
        + string.Concat(table.Rows.Select(
            row => Line(row.Select((cell, column) => column < table.Labels ? Escape(cell.Text) : Number(cell)))))
        + "\\bottomrule\n\\end{tabular}\n"
        + (table.Note.Length > 0 ? $"% {Wording.Printable(table.NoteWith("Bold"))}\n" : "");

    private static string Line(IEnumerable<string> cells) => $"{string.Join(" & ", cells)} \\\\\n";

    private static string HeaderLine(WideTable table, int line) => line == table.Header.Count - 1
        ? Line(table.Header[line].Select(Escape))
        : Line(table.Spans(line).Select(span => $"\\multicolumn{{{span.Span}}}{{c}}{{{Escape(span.Text)}}}"))
            + string.Concat(table.Spans(line).Where(span => span.Text != "")
                .Select(span => $"\\cmidrule(lr){{{span.First + 1}-{span.First + span.Span}}}")) + "\n";

    private static string Number(WideCell cell)
    {
        var text = cell.Text == WideTable.Missing ? "--" : cell.Text.Replace("-", "$-$", StringComparison.Ordinal);
        return cell.IsBest ? $"\\textbf{{{text}}}" : text;
    }

    private static string Escape(string text) => string.Concat(Wording.Printable(text).Select((c, at) => c switch
    {
        '&' or '%' or '$' or '#' or '_' or '{' or '}' => $"\\{c}",
        '\\' => @"\textbackslash{}",
        '~' => @"\textasciitilde{}",
        '^' => @"\textasciicircum{}",
        '<' => @"\textless{}",
        '>' => @"\textgreater{}",
        '|' => @"\textbar{}",
        '-' when at > 0 && text[at - 1] == '-' => "{}-",
        '[' or ']' or '*' => $"{{{c}}}", // at the start of a row these would be read as options of the line break before
        _ => Symbols.TryGetValue(c, out var name) ? $"$\\{name}$" : $"{c}",
    }));
}
