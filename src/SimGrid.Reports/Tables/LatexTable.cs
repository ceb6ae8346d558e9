using System.Text;
using SimGrid.Inputs.Messages;

namespace SimGrid.Reports.Tables;

/// <summary>Sets a wide table as a tabular that needs the booktabs package. Users' labels stay text.</summary>
internal static class LatexTable
{
    // pdfLaTeX has no Greek letters in text, and statisticians' labels are full of them.
    private const string Letters = "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ≤≥≠≈∞";
    private const string Commands =
        "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau upsilon phi chi psi omega "
        + "Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega leq geq neq approx infty";

    private static readonly Dictionary<char, string> Symbols = Letters.Zip(Commands.Split(' ')).ToDictionary();

    public static string Of(WideTable table)
    {
        var alignment = new string('l', table.Labels) + new string('r', table.Width - table.Labels);
        var text = new StringBuilder($"\\begin{{tabular}}{{{alignment}}}\n\\toprule\n");
        if (table.Title.Length > 0)
        {
            text.Append(Line([$"\\multicolumn{{{table.Width}}}{{l}}{{{Escape(table.Title)}}}"]));
        }

        for (var line = 0; line < table.Header.Count - 1; line++)
        {
            text.Append(SpanningLine([.. table.Spans(line)]));
        }

        text.Append(Line(table.Header[^1].Select(Escape)));
        text.Append("\\midrule\n");
        foreach (var row in table.Rows)
        {
            text.Append(Line(row.Select((cell, column) => column < table.Labels ? Escape(cell.Text) : Number(cell))));
        }

        text.Append("\\bottomrule\n\\end{tabular}\n");
        if (table.Note.Length > 0)
        {
            text.Append("% ").Append(Wording.Printable(table.NoteWith("Bold"))).Append('\n');
        }

        return text.ToString();
    }

    private static string Line(IEnumerable<string> cells) => $"{string.Join(" & ", cells)} \\\\\n";

    private static string SpanningLine(List<HeaderSpan> spans)
    {
        var cells = spans.Select(span => $"\\multicolumn{{{span.Columns}}}{{c}}{{{Escape(span.Text)}}}");
        var rules = spans.Where(span => span.Text != "")
            .Select(span => $"\\cmidrule(lr){{{span.First + 1}-{span.First + span.Columns}}}");
        return $"{Line(cells)}{string.Concat(rules)}\n";
    }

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
