using SimGrid.Core;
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
    /// <summary>The name that asks for it together with its like: <c>share</c> for a category's, and otherwise its own.</summary>
    public string Family { get; init; } = Name;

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
    public static readonly MeasureRule Spread = OfErrors(EmpiricalSe, Goal.Low, _ => true, rows => rows.Spread());

    public static readonly MeasureRule Estimate =
        Scalar(Mean, Goal.None, fit => fit.HasEstimate, rows => rows.Mean(i => rows[i].Estimate));

    private static readonly MeasureRule[] OfScalars =
    [
        Estimate,
        Scalar(Median, Goal.None, fit => fit.HasEstimate, rows => rows.Median(i => rows[i].Estimate)),
        Scalar(Bias, Goal.Zero, fit => fit.HasError, rows => rows.Mean(i => rows[i].Error)),
        Scalar(RelativeBias, Goal.Zero, fit => fit.HasError, rows => rows.Mean(i => rows[i].Error / rows[i].Truth)),
        Spread,
        Scalar(ErrorSd, Goal.Low, fit => fit.HasError, rows => rows.Spread()),
        Scalar(Mse, Goal.Low, fit => fit.HasError, rows => rows.Mean(i => Square(rows[i].Error))),
        Scalar(Rmse, Goal.Low, fit => fit.HasError, rows => rows.Root(i => Square(rows[i].Error))),
        Scalar(Mad, Goal.Low, fit => fit.HasError, rows => rows.Mean(i => Math.Abs(rows[i].Error))),
        Scalar(ModelSe, Goal.None, fit => fit.HasSe, rows => rows.Root(i => Square(rows[i].Se))),
        Scalar(MeanVariance, Goal.None, fit => fit.HasSe, rows => rows.Mean(i => Square(rows[i].Se))),
        Scalar(MedianVariance, Goal.None, fit => fit.HasSe, rows => rows.Median(i => Square(rows[i].Se))),
        OfErrors(RelativeError, Goal.Zero, fit => fit.HasSe, ErrorOfModelSe),
        Scalar(Coverage, Goal.Nominal, fit => fit.HasInterval && fit.HasTruth, rows =>
            rows.Share(i => rows[i].Covers(rows[i].Truth))),
        OfErrors(BiasEliminatedCoverage, Goal.Nominal, fit => fit.HasInterval, CoverageWithoutBias),
        Scalar(Width, Goal.None, fit => fit.HasWidth, rows => rows.Mean(i => rows[i].Upper - rows[i].Lower)),

        // They have no goal, since under the null hypothesis they are error rates.
        Scalar(Power, Goal.None, fit => fit.HasInterval, rows => rows.Share(i => 1 - rows[i].Covers(rows.NullValue))),
        Scalar(Rejection, Goal.None, fit => fit.HasPValue, rows => rows.Share(i => rows[i].PValue < rows.Alpha ? 1 : 0)),
    ];

    /// <param name="categories">Gives the values of a category. By default they are those in the series.</param>
    public static IEnumerable<MeasureRule> Of(string target, TargetSeries series, Func<string, Categories>? categories = null)
    {
        var numbers = series.IsScalar ? OfScalars : series.Metrics.Names.Select(metric => MeanOf(target, metric));
        if (series.Labelled == 0)
        {
            return numbers;
        }

        var values = categories?.Invoke(target) ?? new Categories(Enumerable.Range(0, series.Count).Select(series.Label));
        return numbers.Concat(values.Shown.Select(value => ShareRule(value, values)));
    }

    public static bool IsOfScalars(string metric) => Array.Exists(OfScalars, rule => rule.Name == metric);

    private static MeasureRule MeanOf(string target, string metric)
    {
        var goal = target == FitResult.FiguresTarget ? Goal.None : GoalOf(metric);
        return new MeasureRule(metric, goal, Has, Of);

        bool Has(TargetSeries series, int row) =>
            series.Metrics[metric] is { } column && row < column.Count && !double.IsNaN(column[row]);

        Statistic Of(TargetSeries series, SeriesRows rows)
        {
            var column = series.Metrics[metric];
            return rows.Mean(i => column![rows.Row(i)]);
        }
    }

    private static MeasureRule ShareRule(string value, Categories values)
    {
        return new MeasureRule(ShareOf(value), Goal.None, (series, row) => series.Label(row) is not null, Of) { Family = Share };

        Statistic Of(TargetSeries series, SeriesRows rows) =>
            rows.Share(i => values.ShownAs(series.Label(rows.Row(i))!) == value ? 1 : 0);
    }

    private static Goal GoalOf(string metric) => metric switch
    {
        Mse or Rmse or Mad or MedianAd or ErrorSd or Error or LogLoss or Brier => Goal.Low,
        Rand or AdjustedRand or Precision or Recall or F1 or Auc => Goal.High,
        Bias => Goal.Zero,
        Coverage => Goal.Nominal,
        _ => Goal.None,
    };

    private static MeasureRule Scalar(string name, Goal goal, Func<ScalarFit, bool> has, Func<SeriesRows, Statistic> of) =>
        new(name, goal, (series, row) => series.IsScalar && has(series.Scalars[row]), (_, rows) => of(rows));

    private static MeasureRule OfErrors(string name, Goal goal, Func<ScalarFit, bool> has, Func<SeriesRows, Statistic> of)
    {
        var rule = Scalar(name, goal, has, of);
        return rule with { Has = (series, row) => rule.Has(series, row) && series.HasComparableError(row) };
    }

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
