using static SimGrid.Core.MetricNames;
using static SimGrid.Studies.Measuring.MeasureNames;

namespace SimGrid.Studies.Measuring;

/// <summary>Which value of a measure is best.</summary>
public enum Goal
{
    None,
    Low,
    High,
    Zero,

    /// <summary>The level of the method's intervals.</summary>
    Nominal,
}

/// <param name="Has">Whether a row of the series has what the measure needs.</param>
public sealed record MeasureRule(
    string Name, Goal Goal, Func<TargetSeries, int, bool> Has, Func<TargetSeries, SeriesRows, Statistic> Of)
{
    public SeriesRows RowsOf(TargetSeries series)
    {
        var first = 0;
        while (first < series.Count && Has(series, first))
        {
            first++;
        }

        return new SeriesRows(
            series, first == series.Count ? null : [.. Enumerable.Range(0, series.Count).Where(row => Has(series, row))]);
    }
}

/// <summary>The measures of a target. A scalar's are those of Morris, White and Crowther (2019), table 6.</summary>
public static class Measures
{
    public static readonly MeasureRule Spread = Scalar(EmpiricalSe, Goal.Low, _ => true, rows => rows.Spread());

    private static readonly MeasureRule[] OfScalars =
    [
        Scalar(Mean, Goal.None, _ => true, rows => rows.Mean(i => rows[i].Estimate)),
        Scalar(Median, Goal.None, _ => true, rows => rows.Median(i => rows[i].Estimate)),
        Scalar(Bias, Goal.Zero, fit => fit.HasTruth, rows => rows.Mean(i => rows[i].Error)),
        Scalar(RelativeBias, Goal.Zero, fit => fit.HasTruth, rows => rows.Mean(i => rows[i].Error / rows[i].Truth)),
        Spread,
        Scalar(ErrorSd, Goal.Low, fit => fit.HasTruth, rows => rows.Spread()),
        Scalar(Mse, Goal.Low, fit => fit.HasTruth, rows => rows.Mean(i => Square(rows[i].Error))),
        Scalar(Rmse, Goal.Low, fit => fit.HasTruth, rows => rows.Root(i => Square(rows[i].Error))),
        Scalar(Mad, Goal.Low, fit => fit.HasTruth, rows => rows.Mean(i => Math.Abs(rows[i].Error))),
        Scalar(ModelSe, Goal.None, fit => fit.HasSe, rows => rows.Root(i => Square(rows[i].Se))),
        Scalar(MeanVariance, Goal.None, fit => fit.HasSe, rows => rows.Mean(i => Square(rows[i].Se))),
        Scalar(MedianVariance, Goal.None, fit => fit.HasSe, rows => rows.Median(i => Square(rows[i].Se))),
        Scalar(RelativeError, Goal.Zero, fit => fit.HasSe, ErrorOfModelSe),
        Scalar(Coverage, Goal.Nominal, fit => fit.HasInterval && fit.HasTruth, rows =>
            rows.Share(i => rows[i].Covers(rows[i].Truth))),
        Scalar(BiasEliminatedCoverage, Goal.Nominal, fit => fit.HasInterval, CoverageWithoutBias),
        Scalar(Width, Goal.None, fit => fit.HasInterval, rows => rows.Mean(i => rows[i].Upper - rows[i].Lower)),

        // It has no goal, since under the null hypothesis it is an error rate.
        Scalar(Power, Goal.None, fit => fit.HasInterval, rows => rows.Share(i => 1 - rows[i].Covers(0))),
    ];

    public static IEnumerable<MeasureRule> Of(string target, TargetSeries series) => series.IsScalar
        ? OfScalars
        : series.Metrics.Keys.Select(name => new MeasureRule(
            name, target == Core.FitResult.FiguresTarget ? Goal.None : GoalOf(name),
            (each, row) => each.Metrics.GetValueOrDefault(name) is { } column && row < column.Count && !double.IsNaN(column[row]),
            (each, rows) => rows.Mean(i => each.Metrics[name][rows.Row(i)])));

    private static Goal GoalOf(string metric) => metric switch
    {
        Mse or Rmse or Mad or MedianAd or ErrorSd => Goal.Low,
        Rand or AdjustedRand or Precision or Recall or F1 => Goal.High,
        Bias => Goal.Zero,
        Coverage => Goal.Nominal,
        _ => Goal.None,
    };

    private static MeasureRule Scalar(string name, Goal goal, Func<ScalarFit, bool> has, Func<SeriesRows, Statistic> of) =>
        new(name, goal, (series, row) => series.IsScalar && has(series.Scalars[row]), (_, rows) => of(rows));

    private static double Square(double value) => value * value;

    private static Statistic ErrorOfModelSe(SeriesRows rows)
    {
        var model = rows.Root(i => Square(rows[i].Se));
        var empirical = rows.Spread();
        var m = model.Value ?? double.NaN;
        var e = empirical.Value ?? double.NaN;
        return new Statistic(
            100 * ((m / e) - 1), 100 * m / e * double.Hypot(model.Mcse / m ?? double.NaN, empirical.Mcse / e ?? double.NaN),
            i => 100 * m / e * ((model.Influence!(i) / m) - (empirical.Influence!(i) / e)));
    }

    private static Statistic CoverageWithoutBias(SeriesRows rows)
    {
        var centred = rows.CentredErrors();
        return rows.Share(i => rows[i].Covers(rows[i].Estimate - centred(i)));
    }
}
