using SimGrid.Core;
using SimGrid.Numerics.Chains;
using SimGrid.Numerics.Glm;
using static System.FormattableString;

namespace SimGrid.Models.NetworkRegression;

/// <summary>The targets, figures and warnings of a finished fit.</summary>
internal sealed class NetworkReport(NetworkProblem problem, ModeSearch search, KeptDraws draws, RegionSummaries summaries)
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
        var labels = fitted.Length == _rows.Count ? _regions : [.. fitted.Select(region => _regions[region])];
        var losses = Target.Vector("ppl", labels, [.. fitted.Select(region => summaries.Losses[region])]);
        List<Target> targets =
        [
            Vector("mean", _regions, summaries.Means),
            .. Level("", summaries.Effects, estimate.HotRanks, search.HotRankProbabilities),
            losses,
        ];
        if (mixture.IsMixed)
        {
            var probabilities = summaries.HotProbabilities;
            targets.Add(Target.Vector("hot_probability", _regions, probabilities));
            targets.Add(Target.Selection("hot_zone", _regions, probabilities.Select(probability => probability > 0.5)));
            targets.AddRange(Level("zone_", summaries.ZoneEffects, estimate.ZoneRanks, search.ZoneRankProbabilities));
            targets.Add(Background());
        }

        if (problem.HasDispersion)
        {
            targets.Add(Dispersion());
        }

        targets.Add(Target.Vector("residual", labels, Array.ConvertAll(fitted, region => summaries.Residuals[region])) with
        {
            Fitted = Array.ConvertAll(fitted, region => summaries.Expected[region]),
        });

        return new FitResult([.. targets, .. Prediction()])
        {
            Figures = [.. ModeFigures.Of(mixture, mode), new("ppl", losses.Values.Sum())],
            Warnings = [.. Warnings(mode)],
        };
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

    private Target Background()
    {
        var terms = problem.BackgroundTerms;
        var centre = _rows.Centre + _rows.Shift;
        var coefficients = terms.Select((_, term) => Summary(draws.Background.Row(term), term == 0 ? centre : 0));
        return Vector("background", terms, [.. coefficients]);
    }

    private Target Dispersion()
    {
        var summary = Summary(draws.Dispersion.Row(0), shift: 0);
        var point = Target.Scalar("dispersion", summary.Mean);
        return draws.Count > 1 ? point with { Se = [summary.Sd], Lower = [summary.Lower], Upper = [summary.Upper] } : point;
    }

    private DrawSummary Summary(ReadOnlySpan<double> values, double shift) =>
        DrawSummary.Of(Array.ConvertAll(values.ToArray(), value => value + shift), problem.Parameters.Level);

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
