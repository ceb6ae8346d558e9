namespace SimGrid.Numerics.Graphs;

/// <summary>
/// An immutable undirected graph with positive weights. Neighbours are held in increasing order, so nothing computed
/// from it depends on the order in which its edges were given.
/// </summary>
public sealed class Graph
{
    private readonly int[] _start;
    private readonly int[] _neighbours;
    private readonly double[] _weights;

    /// <summary>Builds a graph from edges that each appear once, in either direction.</summary>
    public Graph(int nodeCount, IReadOnlyCollection<Edge> edges)
        : this(nodeCount, edges, anyWeight: false)
    {
    }

    /// <param name="anyWeight">For the pattern of a sparse matrix, whose entries have either sign.</param>
    internal Graph(int nodeCount, IReadOnlyCollection<Edge> edges, bool anyWeight)
    {
        _start = new int[nodeCount + 1];
        foreach (var edge in edges)
        {
            var joinsTwo = (uint)edge.From < nodeCount && (uint)edge.To < nodeCount && edge.From != edge.To;
            if (!joinsTwo || !(anyWeight || edge.Weight > 0))
            {
                throw new ArgumentException($"{edge} must join two different nodes with a positive weight.", nameof(edges));
            }

            _start[edge.From + 1]++;
            _start[edge.To + 1]++;
        }

        for (var node = 0; node < nodeCount; node++)
        {
            _start[node + 1] += _start[node];
        }

        _neighbours = new int[2 * edges.Count];
        _weights = new double[2 * edges.Count];
        var next = _start[..nodeCount];
        foreach (var (from, to, weight) in edges)
        {
            _neighbours[next[from]] = to;
            _weights[next[from]] = weight;
            next[from]++;

            _neighbours[next[to]] = from;
            _weights[next[to]] = weight;
            next[to]++;
        }

        for (var node = 0; node < nodeCount; node++)
        {
            Array.Sort(_neighbours, _weights, _start[node], Degree(node));
            for (var i = _start[node] + 1; i < _start[node + 1]; i++)
            {
                if (_neighbours[i] == _neighbours[i - 1])
                {
                    throw new ArgumentException($"Nodes {node} and {_neighbours[i]} are joined twice.", nameof(edges));
                }
            }
        }
    }

    public int NodeCount => _start.Length - 1;

    public int EdgeCount => _neighbours.Length / 2;

    /// <summary>A rectangular lattice with rook adjacency, numbered row by row.</summary>
    public static Graph Lattice(int rows, int columns)
    {
        var edges = new List<Edge>();
        for (var node = 0; node < rows * columns; node++)
        {
            if ((node + 1) % columns != 0)
            {
                edges.Add(new Edge(node, node + 1));
            }

            if (node + columns < rows * columns)
            {
                edges.Add(new Edge(node, node + columns));
            }
        }

        return new Graph(rows * columns, edges);
    }

    public int Degree(int node) => _start[node + 1] - _start[node];

    public ReadOnlySpan<int> Neighbours(int node) => _neighbours.AsSpan(_start[node], Degree(node));

    /// <summary>The weights of the edges to <see cref="Neighbours"/>, in the same order.</summary>
    public ReadOnlySpan<double> Weights(int node) => _weights.AsSpan(_start[node], Degree(node));

    /// <summary>Every edge once, with <c>From</c> below <c>To</c>, in increasing order.</summary>
    public IEnumerable<Edge> Edges()
    {
        for (var node = 0; node < NodeCount; node++)
        {
            for (var i = _start[node]; i < _start[node + 1]; i++)
            {
                if (_neighbours[i] > node)
                {
                    yield return new Edge(node, _neighbours[i], _weights[i]);
                }
            }
        }
    }
}
