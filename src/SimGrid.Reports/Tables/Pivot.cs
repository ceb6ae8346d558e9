using SimGrid.Core;
using SimGrid.Reports.Summaries;
using SimGrid.Studies.Measuring;

namespace SimGrid.Reports.Tables;

/// <summary>Divides a summary into wide tables.</summary>
public sealed class Pivot(Summary summary, IReadOnlyList<string> rows, IReadOnlyList<string> columns)
{
    // Of use to programs, but a reader has the same from a neighbouring column.
    private static readonly string[] OnRequest = [MeasureNames.Median, MeasureNames.MeanVariance, MeasureNames.MedianVariance];

    private readonly Dimensions _dimensions = Dimensions.Of(summary.Factors.Select(factor => factor.Name), rows, columns);

    public IEnumerable<WideTable> Tables(IEnumerable<SummaryRow> measured)
    {
        var shown = summary.Query.Metrics.Count > 0 ? [.. measured] : WithoutNeedless(measured);
        var split = shown.Where(row => row.Measure.Element is not null).Select(row => row.Measure.Target).ToHashSet();
        var names = new RowNames(summary.Factors, split);

        // A vector's elements have other measures than the whole has, and so a table of their own.
        var isByTarget = _dimensions.Tables.Contains(Dimensions.Target);
        var differences = shown.Where(row => row.Measure.Difference is not null).Select(AsDifference);
        return shown.Concat(differences)
            .GroupBy(row => (names.KeyOf(row, _dimensions.Tables), isByTarget && row.Measure.Element is null))
            .Select(table => new PivotTable(summary, _dimensions, names, [.. table]).Build());
    }

    // A scalar's error_sd is its empirical_se, and a count of missing fits is shown where there are some.
    private static List<SummaryRow> WithoutNeedless(IEnumerable<SummaryRow> measured)
    {
        var shown = measured.Where(row => row.Measure.IsOwn || !OnRequest.Contains(row.Measure.Metric)).ToList();
        var scalars = TargetsWith(measure => measure.Metric == MeasureNames.EmpiricalSe);
        var incomplete = TargetsWith(measure => measure is { Metric: MeasureNames.Missing, Value: > 0 });
        shown.RemoveAll(row => row.Measure switch
        {
            { Target: FitResult.FiguresTarget } or { IsOwn: true } => false,
            { Metric: MetricNames.ErrorSd } => scalars.Contains(TableOf(row)),
            { Metric: MeasureNames.Missing } => !incomplete.Contains(TableOf(row)),
            _ => false,
        });
        return shown;

        HashSet<(string?, bool)> TargetsWith(Predicate<Measure> has) => [.. shown.Where(row => has(row.Measure)).Select(TableOf)];

        static (string? Target, bool IsWhole) TableOf(SummaryRow row) => (row.Measure.Target, row.Measure.Element is null);
    }

    private static SummaryRow AsDifference(SummaryRow row) =>
        row with { Measure = row.Measure.Difference! with { Metric = $"{row.Measure.Metric}{PivotTable.Difference}" } };
}
