using SimGrid.Core;
using SimGrid.Studies.Measuring;
using SimGrid.Studies.Planning;
using SimGrid.Studies.Summarising;

namespace SimGrid.Reports.Figures;

/// <summary>The values that figures mark with a dashed line.</summary>
/// <param name="Level">That of every method's intervals; null if they differ.</param>
internal sealed record Guides(double? Level, double Alpha)
{
    public static Guides Of(StudyLayout layout, double alpha)
    {
        var levels = layout.Methods.Select(method => method.IntervalLevel()).Distinct().ToList();
        return new Guides(levels is [var common] ? common : null, alpha);
    }

    /// <summary>The value that a measure should have, which for a test's is under the null. A script's has none.</summary>
    public double? For(Quantity quantity, string metric) => metric switch
    {
        _ when quantity.Target == SummaryCode.Target => null,
        MetricNames.Bias or MeasureNames.RelativeBias or MeasureNames.RelativeError => 0,
        MetricNames.Coverage or MeasureNames.BiasEliminatedCoverage => Level,
        MetricNames.Rejection => Alpha,
        MeasureNames.Power => 1 - Level,
        _ => null,
    };
}
