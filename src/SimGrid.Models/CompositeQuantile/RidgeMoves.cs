using SimGrid.Numerics.Graphs;
using SimGrid.Numerics.Random;

namespace SimGrid.Models.CompositeQuantile;

/// <summary>
/// Redraws a period or region that has no rows, and leaves every other cell's fit as it is. A field sums to 0, so all of it
/// moves, and the effect that gives its level makes up for that. The likelihood plays no part.
/// </summary>
internal sealed class RidgeMoves(CellLayout layout, IcarField space, double interceptVariance)
{
    private readonly double[] _noData = new double[layout.Regions];
    private readonly double[] _noise = new double[layout.Regions];

    /// <summary>With no stream, moves to the conditional mean.</summary>
    public void MovePeriods(Effects effects, Span<double> intercepts, PriorVariances variances, RandomStream? random)
    {
        foreach (var period in layout.EmptyPeriods)
        {
            var level = new FieldLevel(intercepts, interceptVariance);
            MoveNode(layout.Time, period, effects.Temporal, variances.Temporal, level, random);
            MoveInteraction(period, effects, variances, random);
        }
    }

    /// <summary>In a graph of several parts no level can make up for one of them, and nothing moves.</summary>
    public void MoveRegions(Effects effects, Span<double> intercepts, PriorVariances variances, RandomStream random)
    {
        if (space.Rank < layout.Regions - 1)
        {
            return;
        }

        foreach (var region in layout.EmptyRegions)
        {
            for (var h = 0; h < effects.Varying; h++)
            {
                var slope = new FieldLevel(effects.Beta.Slice(h, 1), variances.Beta[h]);
                MoveNode(layout.Space, region, effects.Theta(h), variances.Theta[h], slope, random);
            }

            var level = new FieldLevel(intercepts, interceptVariance);
            MoveNode(layout.Space, region, effects.Spatial, variances.Spatial, level, random);
        }
    }

    private static void MoveNode(
        Graph graph, int node, Span<double> field, double variance, FieldLevel level, RandomStream? random)
    {
        double nodes = field.Length;
        var precision = (Stiffness(graph, node) / variance) + (level.Precision / (nodes * nodes));
        var score = (Pull(graph, node, field) / variance) + (level.Score / nodes);
        var rise = GaussianStep.Of(precision, score, random);
        level.Raise(Raise(field, node, rise));
    }

    // Adds a rise to one node and centres the field again. Returns what that took from the others.
    private static double Raise(Span<double> field, int node, double rise)
    {
        var share = rise / field.Length;
        field[node] += rise;
        foreach (ref var value in field)
        {
            value -= share;
        }

        return share;
    }

    // The prior's precision of one node, at a variance of 1.
    private static double Stiffness(Graph graph, int node)
    {
        var sum = 0.0;
        foreach (var weight in graph.Weights(node))
        {
            sum += weight;
        }

        return sum;
    }

    // And its score.
    private static double Pull(Graph graph, int node, ReadOnlySpan<double> field)
    {
        var neighbours = graph.Neighbours(node);
        var weights = graph.Weights(node);
        var sum = 0.0;
        for (var k = 0; k < neighbours.Length; k++)
        {
            sum += weights[k] * (field[neighbours[k]] - field[node]);
        }

        return sum;
    }

    // The spatial effects make up for this. Both priors are ICAR, so the rise is a known field plus an ICAR one.
    private void MoveInteraction(int period, Effects effects, PriorVariances variances, RandomStream? random)
    {
        var periods = layout.Periods;
        var precision = (Stiffness(layout.Time, period) / variances.Interaction) + (1 / (variances.Spatial * periods * periods));
        if (random is not null)
        {
            space.Draw(_noData, _noData, 1 / precision, random, _noise);
        }

        for (var region = 0; region < layout.Regions; region++)
        {
            var series = effects.Interaction.Slice(region * periods, periods);
            var ofSpatial = effects.Spatial[region] / (variances.Spatial * periods);
            var score = (Pull(layout.Time, period, series) / variances.Interaction) - ofSpatial;
            var rise = (score / precision) + (random is null ? 0 : _noise[region]);
            effects.Spatial[region] += Raise(series, period, rise);
        }
    }
}
