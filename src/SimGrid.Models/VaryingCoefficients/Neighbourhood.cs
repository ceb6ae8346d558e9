using SimGrid.Core;
using SimGrid.Numerics.Graphs;

namespace SimGrid.Models.VaryingCoefficients;

/// <summary>
/// The Laplacian L of an intrinsic CAR prior. Without a graph all regions are neighbours, and no edge is stored.
/// Coefficients are indexed by region, then term.
/// </summary>
internal sealed class Neighbourhood
{
    private readonly Graph? _graph;

    public Neighbourhood(DataSet data)
    {
        var regions = Math.Max(1, data.Regions.Count);
        _graph = data.Graph;
        Components = _graph is null ? [[.. Enumerable.Range(0, regions)]] : ConnectedParts.Of(_graph);
        Rank = regions - Components.Length;
    }

    public int[][] Components { get; }

    /// <summary>The rank of L: each component's mean is left free.</summary>
    public int Rank { get; }

    public static double Total(double[][] coefficients, int[] regions, int term)
    {
        var total = 0.0;
        foreach (var region in regions)
        {
            total += coefficients[region][term];
        }

        return total;
    }

    /// <summary>A region's entry of Lβ, and its diagonal entry of L.</summary>
    /// <param name="total">The term's sum over the region's component.</param>
    public (double Excess, double Weight) Row(double[][] coefficients, int region, int term, double total)
    {
        var own = coefficients[region][term];
        if (_graph is null)
        {
            return ((coefficients.Length * own) - total, coefficients.Length - 1);
        }

        var excess = 0.0;
        var weight = 0.0;
        var neighbours = _graph.Neighbours(region);
        var weights = _graph.Weights(region);
        for (var i = 0; i < neighbours.Length; i++)
        {
            excess += weights[i] * (own - coefficients[neighbours[i]][term]);
            weight += weights[i];
        }

        return (excess, weight);
    }

    /// <summary>β'Lβ, the weighted sum of squared differences across the edges.</summary>
    public double Roughness(double[][] coefficients, int term)
    {
        var roughness = 0.0;
        foreach (var component in Components)
        {
            // L ignores the mean, and taking it out keeps a large one from cancelling.
            var total = Total(coefficients, component, term);
            foreach (var region in component)
            {
                var centred = coefficients[region][term] - (total / component.Length);
                roughness += centred * Row(coefficients, region, term, total).Excess;
            }
        }

        return Math.Max(0, roughness);
    }
}
