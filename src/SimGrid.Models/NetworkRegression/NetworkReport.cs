using SimGrid.Core;
using SimGrid.Numerics.Chains;
using SimGrid.Numerics.Glm;
using static System.FormattableString;

namespace SimGrid.Models.NetworkRegression;

/// <summary>The targets, figures and warnings of a finished fit.</summary>
internal sealed class NetworkReport(NetworkProblem problem, ModeSearch search, RegionSummaries summaries)
{
    private readonly RegionRows _rows = problem.Rows;
    private readonly IReadOnlyList<string> _regions = problem.Data.Regions;

    public IEnumerable<Target> Prediction() => problem.Data.Holdout is { } held
        ? [Vector(Target.Prediction, held.Labels, [.. held.Region.Select(region => summaries.Predictions[region])])]
        : [];

    public FitResult Result(Mixture mixture)
    {
        var estimate = search.Estimate;
        var mode = estimate.In(mixture);
        int[] fitted = [.. Enumerable.Range(0, _rows.Count).Where(region => _rows.IsFitted[region])];
        var losses = Target.Vector(
            "ppl",
            fitted.Length == _rows.Count ? _regions : [.. fitted.Select(region => _regions[region])],
            [.. fitted.Select(region => summaries.Losses[region])]);
        List<Target> targets =
            [Vector("mean", _regions, summaries.Means), .. Level("", summaries.Effects, estimate.HotRanks), losses];
        if (mixture.IsMixed)
        {
            var probabilities = summaries.HotProbabilities;
            targets.Add(Target.Vector("hot_probability", _regions, probabilities));
            targets.Add(Target.Selection("hot_zone", _regions, probabilities.Select(probability => probability > 0.5)));
            targets.AddRange(Level("zone_", summaries.ZoneEffects, estimate.ZoneRanks));
        }

        return new FitResult([.. targets, .. Prediction()])
        {
            Figures = [.. ModeFigures.Of(mixture, mode), new("ppl", losses.Values.Sum())],
            Warnings = [.. Warnings(mode)],
        };
    }

    private IEnumerable<Target> Level(string prefix, DrawSummary[][] effects, int[] ranks) =>
    [
        .. _rows.Names.Select((name, term) => Vector($"{prefix}effect/{name}", _regions, effects[term])),
        Target.Vector($"{prefix}rank", _rows.Names, [.. ranks.Select(rank => (double)rank)]),
    ];

    private Target Vector(string name, IReadOnlyList<string> elements, DrawSummary[] values) =>
        problem.Parameters.Inference == NetworkInference.Gibbs
            ? DrawTargets.Vector(name, elements, values)
            : Target.Vector(name, elements, [.. values.Select(value => value.Mean)]);

    // How far the hot rate lies above the background's, summed over the regions by their probability of being hot.
    private double HotExcess(GlmPoint hot, GlmPoint background) =>
        summaries.HotProbabilities.Select((share, region) => share * (hot.Mean[region] - background.Mean[region])).Sum();

    private IEnumerable<string> Warnings(MixtureState mode)
    {
        if (!search.RanksSettled)
        {
            yield return "the ranks were still changing after max_cycles; the last ones were used";
        }

        if (!search.Converged)
        {
            yield return problem.Parameters.HotZones
                ? "EM had not converged after max_em_iterations"
                : "the fit had not converged; raise lambda or lower the ranks";
        }

        if (mode.Points is [var hot, var background, _] && HotExcess(hot, background) < 0)
        {
            yield return "the hot zones have a lower rate than the background, so the data may have none";
        }

        foreach (var (term, name) in _rows.Names.Index())
        {
            var rank = Math.Max(search.Estimate.Hot[term].Length, search.Estimate.Zone[term].Length);
            var present = _rows.Support(term);
            if (rank > Math.Max(present, 1))
            {
                yield return Invariant(
                    $"'{name}' is 0 in all but {present} regions, too few for its rank; its effect elsewhere means little");
            }
        }
    }
}
