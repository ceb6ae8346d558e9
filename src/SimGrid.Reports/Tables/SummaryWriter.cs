using SimGrid.Reports.Summaries;
using SimGrid.Storage.Tables;
using SimGrid.Studies.Planning;

namespace SimGrid.Reports.Tables;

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
    private static readonly string[] MeasureColumns = ["metric", "value", "mcse", "n", "failed"];
    private static readonly string[] PairedColumns = ["difference", "difference_mcse", "pairs"];

    /// <param name="width">The characters in a line of the terminal.</param>
    public static void Wide(IEnumerable<WideTable> tables, SummaryFormat format, TextWriter output, int width)
    {
        foreach (var (index, table) in tables.Index())
        {
            if (index > 0)
            {
                output.Write('\n');
            }

            output.Write(format switch
            {
                SummaryFormat.Markdown => TableText.Markdown(table),
                SummaryFormat.Latex => LatexTable.Of(table),
                _ => TableText.Plain(table, width),
            });
        }
    }

    public static void Exact(Summary summary, SummaryFormat format, TextWriter output)
    {
        var factors = summary.Factors;
        var rows = summary.Rows();
        var isPaired = summary.Query.Reference is not null;
        var hasElements = summary.Query.Elements != ElementView.Pooled;
        string[] element = hasElements ? [SummaryQuery.ElementName] : [];
        string[] own = ["method", "target", .. element, .. MeasureColumns, .. isPaired ? PairedColumns : []];
        string[] header = ["scenario", .. factors.Select(factor => TableColumn.Of(factor, ["scenario", .. own]).Name), .. own];

        // A query that matches nothing fails on its first row, before a header is written.
        using var each = rows.GetEnumerator();
        var more = each.MoveNext();
        RowWriter writer = format == SummaryFormat.Csv ? new CsvRowWriter(output, header) : new JsonRowWriter(output, header);
        while (more)
        {
            WriteRow(writer, each.Current, factors, hasElements, isPaired);
            more = each.MoveNext();
        }

        writer.Finish();
    }

    private static void WriteRow(RowWriter writer, SummaryRow row, IReadOnlyList<Factor> factors, bool hasElements, bool isPaired)
    {
        writer.Text(row.Scenario);
        foreach (var (factor, level) in factors.Zip(row.Levels))
        {
            writer.Level(factor.Type, factor.Value(level));
        }

        writer.Text(row.Method);
        writer.Text(row.Measure.Target);
        if (hasElements)
        {
            writer.Text(row.Measure.Element);
        }

        writer.Text(row.Measure.Metric);
        writer.Real(row.Measure.Value);
        writer.Real(row.Measure.Mcse);
        writer.Whole(row.Measure.Count);
        writer.Whole(row.Failed);
        if (isPaired)
        {
            writer.Real(row.Measure.Difference?.Value);
            writer.Real(row.Measure.Difference?.Mcse);
            writer.Whole(row.Measure.Difference?.Count);
        }

        writer.EndRow();
    }
}
