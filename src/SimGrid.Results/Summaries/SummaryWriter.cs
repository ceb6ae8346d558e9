using SimGrid.Studies;

namespace SimGrid.Results;

public enum SummaryFormat
{
    Table,
    Csv,
    Json,
    Markdown,
    Latex,
}

/// <summary>Writes a summary: long and at full precision for programs, wide and rounded for people.</summary>
public static class SummaryWriter
{
    private static readonly string[] OwnColumns = ["method", "target", "metric", "value", "mcse", "n", "failed"];

    /// <param name="width">The characters in a line of the terminal.</param>
    public static void Write(
        IReadOnlyList<Factor> factors, IEnumerable<SummaryRow> rows, SummaryFormat format, TextWriter output, int width)
    {
        if (format is SummaryFormat.Csv or SummaryFormat.Json)
        {
            WriteLong(factors, rows, format, output);
            return;
        }

        foreach (var (index, table) in WideTable.ByTarget(factors, rows).Index())
        {
            output.Write(index > 0 ? "\n" : "");
            output.Write(format switch
            {
                SummaryFormat.Markdown => TableText.Markdown(table),
                SummaryFormat.Latex => TableText.Latex(table),
                _ => TableText.Plain(table, width),
            });
        }
    }

    private static void WriteLong(
        IReadOnlyList<Factor> factors, IEnumerable<SummaryRow> rows, SummaryFormat format, TextWriter output)
    {
        string[] header =
            ["scenario", .. factors.Select(factor => Column.Of(factor, ["scenario", .. OwnColumns]).Name), .. OwnColumns];
        // A query that matches nothing fails on its first row, before a header is written.
        using var each = rows.GetEnumerator();
        var more = each.MoveNext();
        RowWriter writer = format == SummaryFormat.Csv ? new CsvRowWriter(output, header) : new JsonRowWriter(output, header);
        for (; more; more = each.MoveNext())
        {
            var row = each.Current;
            writer.Text(row.Scenario);
            foreach (var (factor, level) in factors.Zip(row.Levels))
            {
                writer.Level(factor.Type, factor.Value(level));
            }

            writer.Text(row.Method);
            writer.Text(row.Measure.Target);
            writer.Text(row.Measure.Metric);
            writer.Real(row.Measure.Value);
            writer.Real(row.Measure.Mcse);
            writer.Whole(row.Measure.Count);
            writer.Whole(row.Failed);
            writer.EndRow();
        }

        writer.Finish();
    }
}
