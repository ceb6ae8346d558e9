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

    /// <summary>The mean of the estimates stays only for targets that have no truth.</summary>
    public static IEnumerable<SummaryRow> Of(IEnumerable<SummaryRow> rows)
    {
        var main = rows.Where(row => IsMain(row.Measure)).ToList();
        var scored = main.Where(row => row.Measure.Metric == Bias).Select(row => row.Measure.Target).ToHashSet();
        return main.Where(row => row.Measure.Metric != Mean || !scored.Contains(row.Measure.Target));
    }

    private static bool IsMain(Measure measure) => measure switch
    {
        { Target: Core.FitResult.FiguresTarget } => true,
        { Target: Core.Target.Prediction, Metric: MedianAd } => true,
        _ => !Minor.Contains(measure.Metric),
    };
}
