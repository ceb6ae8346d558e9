using SimGrid.Reports.Summaries;
using SimGrid.Storage.Tables;
using SimGrid.Studies.Planning;
using static SimGrid.Studies.Planning.FactorType;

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
    private static readonly TableColumn[] NameColumns = [new("method", Text), new("target", Text)];
    private static readonly TableColumn[] MeasureColumns =
        [new("metric", Text), new("value", Real), new("mcse", Real), new("n", Whole), new("failed", Whole)];
    private static readonly TableColumn[] PairedColumns =
        [new("difference", Real), new("difference_mcse", Real), new("pairs", Whole)];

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

    public static void Exact(Summary summary, Func<IReadOnlyList<TableColumn>, RowWriter> open)
    {
        var factors = summary.Factors;
        var isPaired = summary.Query.Reference is not null;
        var hasElements = summary.Query.Elements != ElementView.Pooled;
        TableColumn[] element = hasElements ? [new(SummaryQuery.ElementName, Text)] : [];
        TableColumn[] own = [.. NameColumns, .. element, .. MeasureColumns, .. isPaired ? PairedColumns : []];
        var columns = TableColumn.AfterScenario(factors, own);

        // A query that matches nothing fails on its first row, before a header is written.
        RowWriter? writer = null;
        foreach (var row in summary.Rows())
        {
            writer ??= open(columns);
            WriteRow(writer, row, factors, hasElements, isPaired);
        }

        writer ??= open(columns);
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
