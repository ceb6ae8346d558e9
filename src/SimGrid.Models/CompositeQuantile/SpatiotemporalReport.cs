using MathNet.Numerics.Distributions;
using SimGrid.Core;
using SimGrid.Numerics;
using SimGrid.Numerics.Chains;
using SimGrid.Numerics.Random;

namespace SimGrid.Models.CompositeQuantile;

/// <summary>The targets and figures of a finished fit.</summary>
/// <param name="sandwich">Corrects the variance of each quantity that it numbers. Null for the posterior's own intervals.</param>
internal sealed class SpatiotemporalReport(
    CellLayout layout,
    SpatiotemporalParameters parameters,
    PosteriorMean fit,
    IReadOnlyList<double[]> draws,
    Func<int, SandwichVariances>? sandwich)
{
    private const int MostMonitoredOfAKind = 200;
    private const int LossLevels = 19;

    // Where the data give less than this share of a variance, the correction is slight and the posterior may be far from normal.
    private const double LeastCorrectedShare = 0.05;

    private readonly Effects _effects = fit.Effects;
    private readonly Quantities _quantities = new(layout, parameters);
    private readonly double[] _sortedResiduals = fit.SortedResiduals;
    private readonly TailSummary _tails = new(draws.Count, parameters.Level);
    private readonly double _reach = Normal.InvCDF(0, 1, (1 + parameters.Level) / 2);

    public FitResult Result()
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
            Summarise(_quantities.Scale, place => _tails.Of(Series(place))),
            Summarise(_quantities.Variance, Median) with { Se = null },
            Selected(beta),
            Selected(theta),
        ];
        if (layout.Data.Holdout is { } rows)
        {
            targets.Add(new Forecast(layout, fit, draws, parameters.Level).WithIntervals(rows));
        }

        var result = new FitResult(targets)
        {
            Figures = [new("check_loss", CheckLoss())],
            Warnings = [.. SpatiotemporalWarnings.Of(layout, parameters, fit, beta)],
            Draws = _quantities.All.SelectMany(kind => kind.Places.Select((_, element) => Named(kind, element))),
        };
        return result.WithDiagnostics(_quantities.All.SelectMany(Monitored));
    }

    private static Target Selected(Target target)
    {
        var excludesZero = target.Lower!.Zip(target.Upper!, (lower, upper) => lower > 0 || upper < 0);
        return Target.Selection($"{target.Name}_selected", target.Elements!, excludesZero);
    }

    private static Target Summarise(QuantityKind kind, Converter<int, DrawSummary> summarise) =>
        DrawTargets.Vector(kind.Name, kind.Elements, Array.ConvertAll(kind.Places, summarise));

    private Target OfEstimand(Target target) =>
        parameters is CompositeQuantileParameters ? target with { Quantiles = fit.Probabilities } : target;

    private Target Corrected(QuantityKind kind) => Summarise(kind, place => Corrected(place, fit.Values[place], Series(place)));

    private Target Slopes()
    {
        var summaries = new DrawSummary[_quantities.SlopeLabels.Length];
        for (var slope = 0; slope < summaries.Length; slope++)
        {
            var (h, region) = Math.DivRem(slope, layout.Regions);
            double[] series = [.. draws.Select(draw => _effects.SlopeIn(draw, h, region))];
            summaries[slope] = Corrected(_quantities.SlopeStart + slope, _effects.Slope(h, region), series);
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
        var sd = Math.Sqrt(variances.Adjust(variance));
        var isSlight = Math.Max(variances.Assumed, variances.Actual) < LeastCorrectedShare * variance;
        return isSlight ? posterior : new DrawSummary(mean, sd, mean - (_reach * sd), mean + (_reach * sd));
    }

    // A variance of a few effects has no posterior mean.
    private DrawSummary Median(int place)
    {
        var series = Series(place);
        var summary = DrawSummary.Of(series, parameters.Level);
        return summary with { Mean = Quantiles.OfSorted(series, 0.5) };
    }

    private double[] Series(int place) => [.. draws.Select(draw => draw[place])];

    // The same levels for every fit, each at its best intercept, or losses of different L could not be compared.
    private double CheckLoss() => Enumerable.Range(1, LossLevels).Average(level => CheckLossAt(level / (LossLevels + 1.0)));

    private double CheckLossAt(double tau)
    {
        var intercept = Quantiles.OfSorted(_sortedResiduals, tau);
        return _sortedResiduals.Average(residual => (residual - intercept) * (tau - (residual < intercept ? 1 : 0)));
    }

    // All of a kind, or a sample of it. An even stride could fall in step with the regions or the periods, and see only one.
    private IEnumerable<NamedDraws> Monitored(QuantityKind kind)
    {
        var random = new RandomStream(0);
        var elements = Enumerable.Range(0, kind.Places.Length).OrderBy(_ => random.NextBits()).Take(MostMonitoredOfAKind);
        int[] chosen = [.. elements.Order()];
        return chosen.Select(element => Named(kind, element));
    }

    // Draws are kept by sweep, and within a sweep by chain.
    private NamedDraws Named(QuantityKind kind, int element)
    {
        var chains = new double[parameters.Chains][];
        for (var chain = 0; chain < chains.Length; chain++)
        {
            chains[chain] = new double[draws.Count / chains.Length];
            for (var sweep = 0; sweep < chains[chain].Length; sweep++)
            {
                chains[chain][sweep] = draws[(sweep * chains.Length) + chain][kind.Places[element]];
            }
        }

        return new NamedDraws(kind.NameOf(element), chains);
    }
}
