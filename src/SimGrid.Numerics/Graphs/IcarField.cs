using SimGrid.Numerics.Random;

namespace SimGrid.Numerics.Graphs;

/// <summary>
/// An intrinsic CAR field that sums to zero over each component of a graph, and its exact conditional given Gaussian data.
/// Centring a free draw would be right only if all nodes had equal weight. An instance serves one thread.
/// </summary>
/// <remarks>
/// In a component the field is a + z, where z is 0 at the first node. The precision of z is sparse and positive definite
/// whatever the weights, so a component with no data, or a variance near 0, needs no care. The level a is drawn with z
/// integrated out under the constraint, and z is then conditioned on it by kriging (Rue and Held 2005, section 2.3.3).
/// </remarks>
public sealed class IcarField
{
    private readonly Edge[] _edges;
    private readonly SubgraphCholesky _factor;
    private readonly int[][] _components;
    private readonly int[] _free;
    private readonly double[] _toFirst;
    private readonly double[] _diagonal;
    private readonly double[] _ofScores;
    private readonly double[] _ofWeights;
    private readonly double[] _ofOnes;
    private readonly double[] _noise;

    public IcarField(Graph graph)
    {
        _edges = [.. graph.Edges()];
        _factor = new SubgraphCholesky(graph);
        _components = ConnectedParts.Of(graph);
        _free = [.. _components.SelectMany(part => part.Skip(1))];
        _toFirst = [.. _components.SelectMany(part => part.Skip(1).Select(node => WeightToFirst(graph, node, part[0])))];
        _diagonal = new double[Rank];
        _ofScores = new double[Rank];
        _ofWeights = new double[Rank];
        _ofOnes = new double[Rank];
        _noise = new double[Rank];
    }

    /// <summary>The nodes less the components.</summary>
    public int Rank => _free.Length;

    /// <summary>x'Lx.</summary>
    public double Roughness(ReadOnlySpan<double> field)
    {
        var sum = 0.0;
        foreach (var (from, to, weight) in _edges)
        {
            sum += weight * (field[from] - field[to]) * (field[from] - field[to]);
        }

        return sum;
    }

    /// <summary>Draws from exp(b'x - x'(L / variance + W)x / 2) under the constraints; with no stream, gives its mean.</summary>
    public void Draw(
        ReadOnlySpan<double> weights, ReadOnlySpan<double> scores, double variance, RandomStream? random, Span<double> field)
    {
        for (var k = 0; k < Rank; k++)
        {
            _ofScores[k] = scores[_free[k]];
            _ofWeights[k] = weights[_free[k]];
            _ofOnes[k] = 1;
            _diagonal[k] = _ofWeights[k] + (_toFirst[k] / variance);
            _noise[k] = random?.Normal() ?? 0;
        }

        _factor.Factor(_free, 1 / variance, _diagonal);
        _factor.Solve(_ofScores);
        _factor.Solve(_ofWeights);
        _factor.Solve(_ofOnes);
        if (random is not null)
        {
            _factor.Correlate(_noise);
        }

        var first = 0;
        foreach (var part in _components)
        {
            Constrain(part, first, weights, scores, random, field);
            first += part.Length - 1;
        }
    }

    // Neighbours are in increasing order, and a component's first node is its lowest.
    private static double WeightToFirst(Graph graph, int node, int first) =>
        graph.Neighbours(node)[0] == first ? graph.Weights(node)[0] : 0;

    private void Constrain(
        int[] part,
        int first,
        ReadOnlySpan<double> weights,
        ReadOnlySpan<double> scores,
        RandomStream? random,
        Span<double> field)
    {
        field[part[0]] = 0;
        if (part.Length == 1)
        {
            return;
        }

        // Given a, the total a n + 1'z is normal with mean `total` + a `slope` and variance `spread`, and must be 0.
        var precision = weights[part[0]];
        var score = scores[part[0]];
        var total = 0.0;
        double slope = part.Length;
        var spread = 0.0;
        var noise = 0.0;
        for (var k = first; k < first + part.Length - 1; k++)
        {
            precision += weights[_free[k]] * (1 - _ofWeights[k]);
            score += scores[_free[k]] - (weights[_free[k]] * _ofScores[k]);
            total += _ofScores[k];
            slope -= _ofWeights[k];
            spread += _ofOnes[k];
            noise += _noise[k];
        }

        precision += slope * slope / spread;
        var mean = (score - (total * slope / spread)) / precision;
        var level = mean + ((random?.Normal() ?? 0) / Math.Sqrt(precision));
        var excess = (total + noise + (level * slope)) / spread;
        field[part[0]] = level;
        for (var k = first; k < first + part.Length - 1; k++)
        {
            field[_free[k]] = _ofScores[k] + _noise[k] + (level * (1 - _ofWeights[k])) - (excess * _ofOnes[k]);
        }
    }
}
