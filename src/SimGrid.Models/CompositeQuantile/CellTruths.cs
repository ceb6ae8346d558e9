using System.Collections.Concurrent;
using SimGrid.Core;

namespace SimGrid.Models.CompositeQuantile;

/// <summary>The true effects of regions and periods: on the mean, and on whatever quantiles a model asks about.</summary>
internal sealed class CellTruths(SpatiotemporalDesign design, TrueEffects effects, EffectLabels labels, NumberedLabels regions)
{
    private readonly ConcurrentDictionary<string, Fields> _atQuantiles = [];

    public Target[] Targets()
    {
        Target[] truths =
        [
            Truth("spatial", regions, fields => fields.Spatial),
            Truth("temporal", labels.Periods, fields => fields.Temporal),
            Truth("interaction", labels.Cells, fields => fields.Interaction),
        ];
        return design.Error.IsSymmetric() || !HasQuantileTruths ? truths : [.. truths, .. truths.Select(AlwaysOnMean)];
    }

    // In example 4 the noise depends on a covariate too, and the effects on its quantiles are not worked out.
    private bool HasQuantileTruths => design.Example != 4;

    private Fields OnMean => new(effects.Spatial, effects.Temporal, effects.Interaction);

    private static Target AlwaysOnMean(Target truth) => Target.Vector($"{truth.Name}_on_mean", truth.Elements!, truth.Values) with
    {
        Scores = truth.Name,
        IgnoresIntervals = true,
    };

    private Target Truth(string name, IReadOnlyList<string> elements, Func<Fields, double[]> field)
    {
        var truth = Target.Vector(name, elements, field(OnMean));
        return HasQuantileTruths ? truth with { AtQuantiles = levels => field(At(levels)) } : truth;
    }

    private Fields At(IReadOnlyList<double> levels)
    {
        var areMirrored = levels.Select((tau, level) => Math.Abs(tau + levels[^(level + 1)] - 1)).Max() < 1e-12;
        if (design.Error.IsSymmetric() && areMirrored)
        {
            return OnMean;
        }

        var name = string.Join(' ', levels);
        return _atQuantiles.GetOrAdd(name, _ => Shifted(new QuantileEffects(design.Error, effects.NoiseScales, levels).Shifts));
    }

    // A shift of each cell splits into means by region and by period, and what they leave.
    private Fields Shifted(double[] shifts)
    {
        var periods = design.Periods;
        double[][] byRegion = [.. shifts.Chunk(periods)];
        var ofRegion = Array.ConvertAll(byRegion, series => series.Average());
        double[] ofPeriod = [.. Enumerable.Range(0, periods).Select(period => byRegion.Average(series => series[period]))];
        var ofCell = shifts.Select((shift, cell) => shift - ofRegion[cell / periods] - ofPeriod[cell % periods]);
        return new Fields(Sum(effects.Spatial, ofRegion), Sum(effects.Temporal, ofPeriod), Sum(effects.Interaction, ofCell));

        static double[] Sum(double[] values, IEnumerable<double> more) => [.. values.Zip(more, (value, added) => value + added)];
    }

    private sealed record Fields(double[] Spatial, double[] Temporal, double[] Interaction);
}
