using static SimGrid.Core.MetricNames;
using static SimGrid.Studies.Measuring.MeasureNames;

namespace SimGrid.Reports.Summaries;

/// <summary>The few measures that answer a study's question at a glance.</summary>
public static class MainMeasures
{
    private static readonly string[] Minor =
    [
        Median, RelativeBias, ErrorSd, Mse, Mad, MedianAd, MeanVariance, MedianVariance, RelativeError, BiasEliminatedCoverage,
        Power, Rand,
    ];

    /// <summary>
    /// The mean of the estimates stays only where there is no truth. A vector that is shown by element loses its own bias, in
    /// which those of its elements would cancel.
    /// </summary>
    public static IEnumerable<SummaryRow> Of(IEnumerable<SummaryRow> rows)
    {
        var main = rows.Where(row => IsMain(row.Measure)).ToList();
        var scored = main.Where(row => row.Measure.Metric == Bias).Select(row => row.Measure.Quantity).ToHashSet();
        var ofElements = main.Where(row => row.Measure.Element is not null);
        var split = ofElements.Select(row => (row.Scenario, row.Measure.Target)).ToHashSet();
        return main.Where(row => row.Measure switch
        {
            { Metric: Mean, IsOwn: false } => !scored.Contains(row.Measure.Quantity),
            { Metric: Bias, Element: null } => !split.Contains((row.Scenario, row.Measure.Target)),
            _ => true,
        });
    }

    private static bool IsMain(Measure measure) => measure switch
    {
        { Target: Core.FitResult.FiguresTarget } or { IsOwn: true } => true,
        { Target: Core.Target.Prediction, Metric: MedianAd } => true,
        _ => !Minor.Contains(measure.Metric),
    };
}
