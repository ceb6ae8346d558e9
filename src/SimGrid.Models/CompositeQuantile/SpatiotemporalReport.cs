using System.Globalization;
using MathNet.Numerics.Distributions;
using SimGrid.Core;
using SimGrid.Numerics;
using SimGrid.Numerics.Chains;
using SimGrid.Numerics.Graphs;

namespace SimGrid.Models.CompositeQuantile;

/// <summary>The targets, figures and warnings of a finished fit.</summary>
/// <param name="adjust">Turns the posterior variance of one of the sandwich's quantities into the one to report.</param>
internal sealed class SpatiotemporalReport(
    CellLayout layout,
    SpatiotemporalParameters parameters,
    PosteriorMean fit,
    IReadOnlyList<double[]> draws,
    Func<int, double, double>? adjust)
{
    private const int MostMonitoredOfAKind = 20;
    private const int LossLevels = 19;

    private readonly Effects _effects = fit.Effects;
    private readonly double[] _sortedResiduals = [.. fit.Residuals.Order()];
    private readonly double[] _series = new double[draws.Count];
    private readonly TailSummary _tails = new(draws.Count, parameters.Level);
    private readonly double _reach = Normal.InvCDF(0, 1, (1 + parameters.Level) / 2);

    /// <summary>Its interval is that of the fitted residuals, since neither working likelihood is the noise's own law.</summary>
    public IEnumerable<Target> Prediction()
    {
        if (layout.Data.Holdout is not { } rows)
        {
            return [];
        }

        double[] signals = [.. Enumerable.Range(0, rows.Count).Select(row => Signal(rows, row))];
        return
        [
            Target.Vector(Target.Prediction, rows.Labels, Shifted(fit.Centre)) with
            {
                Lower = Shifted(Quantiles.OfSorted(_sortedResiduals, (1 - parameters.Level) / 2)),
                Upper = Shifted(Quantiles.OfSorted(_sortedResiduals, (1 + parameters.Level) / 2)),
            },
        ];

        double[] Shifted(double shift) => Array.ConvertAll(signals, signal => signal + shift);
    }

    public FitResult Result()
    {
        var labels = new EffectLabels(layout.Data.Rows.Covariates.Select(x => x.Name), layout.Data.Regions, layout.Times);
        var beta = Summarise("beta", labels.Covariates, 0);
        var theta = Summarise("theta", _effects.Varying > 0 ? labels.Slopes : [], layout.Slopes);
        List<Target> targets =
        [
            beta,
            theta,
            Summarise("slope", labels.Slopes, _effects.Values.Length),
            Summarise("spatial", layout.Data.Regions, _effects.SpatialStart),
            Summarise("temporal", labels.Periods, _effects.TemporalStart),
            Summarise("interaction", labels.Cells, _effects.InteractionStart),
            Target.Vector("alpha", LevelLabels(), fit.Intercepts),
            Selected(beta),
            Selected(theta),
            .. Prediction(),
        ];
        var result = new FitResult(targets)
        {
            Figures = [new("check_loss", CheckLoss())],
            Warnings = [.. Warnings()],
        };
        return result.WithConvergence(Monitored());
    }

    private static Target Selected(Target target)
    {
        var excludesZero = target.Lower!.Zip(target.Upper!, (lower, upper) => lower > 0 || upper < 0);
        return Target.Selection($"{target.Name}_selected", target.Elements!, excludesZero);
    }

    // A row's fitted value without its intercept.
    private double Signal(Observations rows, int row)
    {
        var regression = rows.Covariates.Select((x, h) => x.Values[row] * _effects.Slope(h, rows.Region[row])).Sum();
        return _effects.OfCell(layout.CellOf(rows, row)) + regression;
    }

    private string[] LevelLabels() => parameters is CompositeQuantileParameters
        ? [.. fit.Probabilities.Select(tau => tau.ToString("G6", CultureInfo.InvariantCulture))]
        : ["mean"];

    private Target Summarise(string name, IReadOnlyList<string> elements, int first) =>
        DrawTargets.Vector(name, elements, [.. Enumerable.Range(first, elements.Count).Select(Summarise)]);

    private DrawSummary Summarise(int quantity)
    {
        FillSeries(quantity);
        var posterior = _tails.Of(_series);
        if (adjust is null)
        {
            return posterior;
        }

        var sd = Math.Sqrt(adjust(quantity, posterior.Sd * posterior.Sd));
        return new DrawSummary(posterior.Mean, sd, posterior.Mean - (_reach * sd), posterior.Mean + (_reach * sd));
    }

    // The quantities are the effects, and then each covariate's slope β + θ in each region.
    private void FillSeries(int quantity)
    {
        var slope = quantity - _effects.Values.Length;
        for (var k = 0; k < _series.Length; k++)
        {
            var draw = draws[k];
            if (slope < 0)
            {
                _series[k] = draw[quantity];
            }
            else
            {
                var departure = _effects.Varying > 0 ? draw[layout.Slopes + slope] : 0;
                _series[k] = draw[slope / layout.Regions] + departure;
            }
        }
    }

    // The same levels for every fit, each at its best intercept, or losses of different L could not be compared.
    private double CheckLoss() => Enumerable.Range(1, LossLevels).Average(level => CheckLossAt(level / (LossLevels + 1.0)));

    private double CheckLossAt(double tau)
    {
        var intercept = Quantiles.OfSorted(_sortedResiduals, tau);
        return _sortedResiduals.Average(residual => (residual - intercept) * (tau - (residual < intercept ? 1 : 0)));
    }

    // Of each kind of effect, and of the intercepts and scales, an even spread.
    private IEnumerable<IReadOnlyList<double[]>> Monitored()
    {
        int[] bounds =
        [
            0,
            layout.Slopes,
            _effects.SpatialStart,
            _effects.TemporalStart,
            _effects.InteractionStart,
            _effects.Values.Length,
            _effects.Values.Length + (2 * fit.Intercepts.Length),
        ];
        foreach (var (first, end) in bounds.Zip(bounds.Skip(1)))
        {
            var count = Math.Min(MostMonitoredOfAKind, end - first);
            for (var k = 0; k < count; k++)
            {
                var quantity = first + (int)((long)k * (end - first) / count);
                yield return [.. Enumerable.Range(0, parameters.Chains).Select(chain => Trace(quantity, chain))];
            }
        }
    }

    private double[] Trace(int quantity, int chain) =>
        [.. draws.Where((_, i) => i % parameters.Chains == chain).Select(draw => draw[quantity])];

    private IEnumerable<string> Warnings()
    {
        var parts = ConnectedParts.Of(layout.Space).Length;
        if (parts > 1)
        {
            yield return $"the graph has {parts} parts; spatial effects sum to 0 in each, "
                + "so the parts share one level and an island has none";
        }

        var normalSlopes = fit.Variances.OfBeta is null ? _effects.Beta.ToArray() : [];
        if (fit.Intercepts.Any(alpha => alpha * alpha > 4 * parameters.InterceptVariance)
            || normalSlopes.Any(beta => beta * beta > 4 * parameters.SlopeVariance))
        {
            yield return "an intercept or slope lies far out in its prior; "
                + "scale the data, or raise intercept_variance or slope_variance";
        }
    }
}
