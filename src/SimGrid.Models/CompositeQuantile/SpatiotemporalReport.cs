using MathNet.Numerics.Distributions;
using SimGrid.Core;
using SimGrid.Numerics;
using SimGrid.Numerics.Chains;

namespace SimGrid.Models.CompositeQuantile;

/// <summary>The targets and figures of a finished fit.</summary>
/// <param name="sandwich">Corrects the variance of each quantity that it numbers. Null for the posterior's own intervals.</param>
internal sealed class SpatiotemporalReport(
    CellLayout layout,
    SpatiotemporalParameters parameters,
    PosteriorMean fit,
    KeptDraws draws,
    Func<int, SandwichVariances>? sandwich)
{
    private const int LossLevels = 19;

    // Where the data give less than this share of a variance, the correction is slight and the posterior may be far from normal.
    private const double LeastCorrectedShare = 0.05;

    private readonly Effects _effects = fit.Effects;
    private readonly double[] _means = new DataUnits(layout, parameters).OfDraw(fit.Values);
    private readonly Quantities _quantities = new(layout, parameters);
    private readonly double[] _sortedResiduals = fit.SortedResiduals;
    private readonly TailSummary _tails = new(draws.All.Count, parameters.Level);
    private readonly double _reach = Normal.InvCDF(0, 1, (1 + parameters.Level) / 2);

    public FitResult Result(Target? forecast)
    {
        var beta = Corrected(_quantities.Beta);
        var theta = Corrected(_quantities.Theta);
        List<Target> targets =
        [
            beta,
            theta,
            Slopes(),
            OfEstimand(Corrected(_quantities.Spatial)),
            OfEstimand(Corrected(_quantities.Temporal)),
            OfEstimand(Corrected(_quantities.Interaction)),
            OfEstimand(Corrected(_quantities.Alpha)),
            Summarise(_quantities.Scale, place => _tails.Of(draws.Series(place))),
            Summarise(_quantities.Variance, Median) with { Se = null },
            Selected(beta),
            Selected(theta),
        ];
        if (forecast is not null)
        {
            targets.Add(forecast);
        }

        var result = new FitResult(targets)
        {
            Figures = [new("check_loss", CheckLoss())],
            Warnings = [.. SpatiotemporalWarnings.Of(layout)],
            Draws = draws.Named,
        };
        return result.WithDiagnostics(draws.Monitored);
    }

    private static Target Selected(Target target)
    {
        var excludesZero = target.Lower!.Zip(target.Upper!, (lower, upper) => lower > 0 || upper < 0);
        return Target.Selection($"{target.Name}_selected", target.Elements!, excludesZero);
    }

    private static Target Summarise(QuantityKind kind, Converter<int, DrawSummary> summarise) =>
        DrawTargets.Vector(kind.Name, kind.Elements, Array.ConvertAll(kind.Places, summarise));

    private static DrawSummary Stretched(DrawSummary summary, double stretch)
    {
        var (mean, sd, lower, upper) = summary;
        return new DrawSummary(mean, stretch * sd, mean + (stretch * (lower - mean)), mean + (stretch * (upper - mean)));
    }

    private Target OfEstimand(Target target) =>
        parameters is CompositeQuantileParameters ? target with { Quantiles = fit.Probabilities } : target;

    private Target Corrected(QuantityKind kind) =>
        Summarise(kind, place => Corrected(place, _means[place], draws.Series(place)));

    private Target Slopes()
    {
        var summaries = new DrawSummary[_quantities.SlopeLabels.Length];
        for (var slope = 0; slope < summaries.Length; slope++)
        {
            var (h, region) = Math.DivRem(slope, layout.Regions);
            double[] series = [.. draws.All.Select(draw => _effects.SlopeIn(draw, h, region))];
            summaries[slope] = Corrected(_quantities.SlopeStart + slope, _effects.SlopeIn(_means, h, region), series);
        }

        return DrawTargets.Vector("slope", _quantities.SlopeLabels, summaries);
    }

    private DrawSummary Corrected(int quantity, double mean, double[] series)
    {
        var posterior = _tails.Of(series) with { Mean = mean };
        if (sandwich?.Invoke(quantity) is not { } variances)
        {
            return posterior;
        }

        var variance = posterior.Sd * posterior.Sd;
        if (parameters.Priors == Priors.Scaled)
        {
            // An intercept varies by more than the part that the sandwich covers.
            var isIntercept = quantity >= _effects.Values.Length && quantity < _quantities.SlopeStart;
            var whole = isIntercept ? Math.Max(variances.Whole, variance) : variances.Whole;
            return Stretched(posterior, (variances with { Whole = whole }).Stretch(variance));
        }

        var sd = Math.Sqrt(variances.Adjust(variance));
        var isSlight = Math.Max(variances.Assumed, variances.Actual) < LeastCorrectedShare * variance;
        return isSlight ? posterior : new DrawSummary(mean, sd, mean - (_reach * sd), mean + (_reach * sd));
    }

    // A variance of a few effects has no posterior mean.
    private DrawSummary Median(int place)
    {
        var series = draws.Series(place);
        var summary = DrawSummary.Of(series, parameters.Level);
        return summary with { Mean = Quantiles.OfSorted(series, 0.5) };
    }

    // The same levels for every fit, each at its best intercept, or losses of different L could not be compared.
    private double? CheckLoss()
    {
        var loss = layout.Units.Response.Unit * Enumerable.Range(1, LossLevels).Average(l => CheckLossAt(l / (LossLevels + 1.0)));
        return double.IsFinite(loss) ? loss : null;
    }

    private double CheckLossAt(double tau)
    {
        var intercept = Quantiles.OfSorted(_sortedResiduals, tau);
        return _sortedResiduals.Average(residual => (residual - intercept) * (tau - (residual < intercept ? 1 : 0)));
    }
}
