using SimGrid.Core;
using SimGrid.Numerics.Chains;
using SimGrid.Numerics.Glm;
using static System.FormattableString;

namespace SimGrid.Models.NetworkRegression;

/// <summary>The targets, figures and warnings of a finished fit.</summary>
internal sealed class NetworkReport(
    DataSet data, NetworkRegressionParameters parameters, NetworkMode mode, RegionSummaries summaries)
{
    private readonly RegionRows _rows = mode.Rows;
    private readonly IReadOnlyList<string> _regions = data.Regions;

    public IEnumerable<Target> Prediction() => data.Holdout is { } held
        ? [Vector(Target.Prediction, held.Labels, [.. held.Region.Select(region => summaries.Predictions[region])])]
        : [];

    public FitResult Result()
    {
        var state = mode.Estimate.In(mode.Mixture);
        int[] fitted = [.. Enumerable.Range(0, _rows.Count).Where(region => _rows.IsFitted[region])];
        var labels = fitted.Length == _rows.Count ? _regions : [.. fitted.Select(region => _regions[region])];
        var losses = Target.Vector("ppl", labels, [.. fitted.Select(region => summaries.Losses[region])]);
        var residuals = Target.Vector("residual", labels, Array.ConvertAll(fitted, region => summaries.Residuals[region])) with
        {
            Fitted = Array.ConvertAll(fitted, region => summaries.Expected[region]),
        };
        Target[] targets =
        [
            Vector("mean", _regions, summaries.Means),
            .. Level("", summaries.Effects, mode.Estimate.HotRanks, mode.HotRankProbabilities),
            .. IfComputed(losses),
            .. Zones(),
            .. Dispersion(),
            .. IfComputed(residuals),
            .. Prediction(),
        ];
        Metric[] figures = [.. ModeFigures.Of(mode.Mixture, state), new("ppl", losses.Values.Sum()), .. mode.Figures];
        return new FitResult(targets)
        {
            Figures = [.. figures.Select(figure => double.IsFinite(figure.Value ?? 0) ? figure : figure with { Value = null })],
            Warnings = [.. mode.Warnings, .. Warnings(state)],
        };
    }

    // A diagnostic can overflow in a component that holds no region, which is no reason to lose the estimates.
    private static Target[] IfComputed(Target diagnostic) =>
        diagnostic.Values.Concat(diagnostic.Fitted ?? []).All(double.IsFinite) ? [diagnostic] : [];

    private Target[] Zones()
    {
        if (!parameters.HotZones)
        {
            return [];
        }

        var probabilities = mode.Mixture.IsMixed ? summaries.HotProbabilities : _rows.Constant(0);
        Target[] zones =
        [
            Target.Vector("hot_probability", _regions, probabilities),
            Target.Selection("hot_zone", _regions, probabilities.Select(probability => probability > 0.5)),
        ];
        if (!mode.Mixture.IsMixed)
        {
            return zones;
        }

        return
        [
            .. zones,
            .. Level("zone_", summaries.ZoneEffects, mode.Estimate.ZoneRanks, mode.ZoneRankProbabilities),
            Vector("background", [.. mode.BackgroundTerms.Select(term => _rows.Names[term])], summaries.Background),
        ];
    }

    private IEnumerable<Target> Level(string prefix, DrawSummary[][] effects, int[] ranks, double[][] probabilities) =>
    [
        .. _rows.Names.Select((name, term) => Vector($"{prefix}effect/{name}", _regions, effects[term])),
        Target.Vector($"{prefix}rank", _rows.Names, [.. ranks.Select(rank => (double)rank)]),
        .. _rows.Names.Zip(probabilities, (name, ofRanks) => RankPosterior($"{prefix}rank_probability/{name}", ofRanks))
            .Where(target => target.Values.Length > 0),
    ];

    private static Target RankPosterior(string name, double[] probabilities) =>
        Target.Vector(name, [.. probabilities.Select((_, rank) => Invariant($"{rank}"))], probabilities);

    private Target[] Dispersion()
    {
        if (!mode.Mixture.HasDispersion && !_rows.IsOverdispersed)
        {
            return parameters.LooksForOverdispersion ? [Target.Scalar("dispersion", 0)] : [];
        }

        var summary = DrawSummary.Of(summaries.Draws.Dispersion.Row(0).ToArray(), parameters.Level);
        var point = Target.Scalar("dispersion", summary.Mean);
        var isSampled = summaries.Draws.Count > 1 && _rows.MeanLink != CanonicalLink.Logit;
        return [isSampled ? point with { Se = [summary.Sd], Lower = [summary.Lower], Upper = [summary.Upper] } : point];
    }

    private Target Vector(string name, IReadOnlyList<string> elements, DrawSummary[] values) =>
        parameters is { Inference: NetworkInference.Em, Priors: Priors.Paper }
            ? Target.Vector(name, elements, [.. values.Select(value => value.Mean)])
            : DrawTargets.Vector(name, elements, values);

    private IEnumerable<string> Warnings(MixtureState state)
    {
        if (mode.Mixture.IsMixed && Mixture.HotExcess(state, summaries.HotProbabilities) < 0)
        {
            yield return "the hot zones have a lower rate than the background, so the data may have none";
        }

        foreach (var (term, name) in _rows.Names.Index())
        {
            var rank = Math.Max(mode.Estimate.Hot[term].Length, mode.Estimate.Zone[term].Length);
            var present = _rows.Support(term);
            if (!_rows.IsStandardised && rank > Math.Max(present, 1))
            {
                yield return Invariant(
                    $"'{name}' is 0 in all but {present} regions, too few for its rank; its effect elsewhere means little");
            }
        }
    }
}
