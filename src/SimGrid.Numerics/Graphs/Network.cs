using System.Runtime.InteropServices;
using System.Security.Cryptography;
using SimGrid.Numerics.Dense;

namespace SimGrid.Numerics.Graphs;

/// <summary>
/// A graph whose last nodes are marginalised by Kron reduction (Dörfler and Bullo 2013): the kept nodes' Laplacian is the
/// Schur complement, which preserves effective resistances. That matrix fills in, so products and solves go through the
/// sparse whole instead. It never changes, and any thread may use it.
/// </summary>
public sealed class Network
{
    private readonly Lazy<int[][]> _wholeComponents;
    private readonly Lazy<SubgraphCholesky> _hidden;
    private readonly Lazy<Graph> _reduced;
    private readonly Lazy<string> _fingerprint;

    /// <param name="kept">How many nodes stay; they come first in <paramref name="whole"/>.</param>
    public Network(Graph whole, int kept)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan((uint)kept, (uint)whole.NodeCount);
        Whole = whole;
        NodeCount = kept;
        _wholeComponents = new(() => [.. ConnectedParts.Of(whole).Where(part => part[0] < kept)]);
        _hidden = new(FactorHidden);
        _reduced = new(() => kept == whole.NodeCount ? whole : Reduce());
        _fingerprint = new(() => $"{kept}/{whole.NodeCount}/{Hash([.. whole.Edges()])}");
    }

    public Graph Whole { get; }

    public int NodeCount { get; }

    /// <summary>The reduced graph written out, in which all neighbours of a marginalised stretch are joined.</summary>
    public Graph Reduced => _reduced.Value;

    /// <summary>The kept nodes of each connected part, in order of first node.</summary>
    public int[][] Components => Array.ConvertAll(_wholeComponents.Value, part => Array.FindAll(part, node => node < NodeCount));

    /// <summary>Equal for equal networks.</summary>
    public string Fingerprint => _fingerprint.Value;

    private int[] HiddenNodes => [.. Enumerable.Range(NodeCount, Whole.NodeCount - NodeCount)];

    /// <summary>LX, for an X with a row for each kept node.</summary>
    public Matrix Times(Matrix x)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(x.Rows, NodeCount);
        var extension = HarmonicExtension(x);
        var product = new Matrix(NodeCount, x.Columns);
        for (var node = 0; node < NodeCount; node++)
        {
            var degree = 0.0;
            for (var i = 0; i < Whole.Degree(node); i++)
            {
                var other = Whole.Neighbours(node)[i];
                var weight = Whole.Weights(node)[i];
                var values = other < NodeCount ? x.Row(other) : extension.Row(other - NodeCount);
                Vectors.AddScaled(product.Row(node), -weight, values);
                degree += weight;
            }

            Vectors.AddScaled(product.Row(node), degree, x.Row(node));
        }

        return product;
    }

    /// <summary>
    /// Factors the whole so that the kept rows of a solve, with zeros in the others, are (L + shift I)⁻¹ times them.
    /// </summary>
    internal void FactorShifted(SubgraphCholesky factor, double shift)
    {
        var diagonal = Anchors();
        diagonal.AsSpan(0, NodeCount).Fill(shift);
        factor.Factor([.. Enumerable.Range(0, Whole.NodeCount)], 1, diagonal);
    }

    private static string Hash(Edge[] edges) => Convert.ToHexString(SHA256.HashData(MemoryMarshal.AsBytes(edges.AsSpan())));

    // The marginalised nodes take the values that make the whole smoothest.
    private Matrix HarmonicExtension(Matrix x)
    {
        var extension = new Matrix(Whole.NodeCount - NodeCount, x.Columns);
        for (var node = NodeCount; node < Whole.NodeCount; node++)
        {
            var neighbours = Whole.Neighbours(node);
            var weights = Whole.Weights(node);
            for (var i = 0; i < neighbours.Length && neighbours[i] < NodeCount; i++)
            {
                Vectors.AddScaled(extension.Row(node - NodeCount), weights[i], x.Row(neighbours[i]));
            }
        }

        if (extension.Rows > 0)
        {
            _hidden.Value.Solve(extension);
        }

        return extension;
    }

    // 1 at marginalised nodes that no kept node reaches. They affect nothing, but would make a factorisation singular.
    private double[] Anchors()
    {
        var anchors = Enumerable.Repeat(1.0, Whole.NodeCount).ToArray();
        foreach (var node in _wholeComponents.Value.SelectMany(part => part))
        {
            anchors[node] = 0;
        }

        return anchors;
    }

    private IEnumerable<Edge> EdgesToKept(int node) => Enumerable.Range(0, Whole.Degree(node))
        .Select(i => new Edge(node, Whole.Neighbours(node)[i], Whole.Weights(node)[i]))
        .Where(edge => edge.To < NodeCount);

    private SubgraphCholesky FactorHidden()
    {
        var factor = new SubgraphCholesky(Whole);
        var anchors = Anchors();
        var nodes = HiddenNodes;
        factor.Factor(nodes, 1, Array.ConvertAll(nodes, node => anchors[node] + EdgesToKept(node).Sum(edge => edge.Weight)));
        return factor;
    }

    private Graph Reduce()
    {
        var weights = Whole.Edges()
            .Where(edge => edge.To < NodeCount)
            .ToDictionary(edge => (edge.From, edge.To), edge => edge.Weight);
        var factor = new SubgraphCholesky(Whole);
        foreach (var part in new ConnectedParts(Whole).Split(HiddenNodes))
        {
            JoinAcross(part, factor, weights);
        }

        var edges = weights
            .Where(pair => pair.Value > 0)
            .Select(pair => new Edge(pair.Key.From, pair.Key.To, pair.Value));
        return new Graph(NodeCount, [.. edges]);
    }

    // Adds to each pair of kept nodes the conductance between them through one connected stretch of marginalised nodes.
    private void JoinAcross(int[] part, SubgraphCholesky factor, Dictionary<(int From, int To), double> weights)
    {
        var exits = part
            .SelectMany((node, place) => EdgesToKept(node).Select(edge => edge with { From = place }))
            .ToLookup(edge => edge.To);
        if (exits.Count < 2)
        {
            return;
        }

        factor.Factor(part, 1, Array.ConvertAll(part, node => EdgesToKept(node).Sum(edge => edge.Weight)));
        foreach (var source in exits)
        {
            var potential = new double[part.Length];
            foreach (var edge in source)
            {
                potential[edge.From] = edge.Weight;
            }

            factor.Solve(potential);
            foreach (var sink in exits.Where(sink => sink.Key > source.Key))
            {
                ref var weight = ref CollectionsMarshal.GetValueRefOrAddDefault(weights, (source.Key, sink.Key), out _);
                weight += sink.Sum(edge => edge.Weight * potential[edge.From]);
            }
        }
    }
}
