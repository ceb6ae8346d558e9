using System.Numerics;
using System.Numerics.Tensors;
using CSparse;
using CSparse.Ordering;
using CSparse.Storage;
using Matrix = SimGrid.Numerics.Dense.Matrix;
using Vectors = SimGrid.Numerics.Dense.Vectors;

namespace SimGrid.Numerics.Graphs;

/// <summary>
/// Factors cL + diag(d), where L is the Laplacian of the subgraph on some of a graph's nodes, by the up-looking LDL'
/// method (Davis 2005). The whole graph is ordered once: under that order a subgraph's fill lies within the graph's, so a
/// factorisation needs no analysis and allocates nothing. An instance holds one factor and serves one thread.
/// </summary>
/// <remarks>Vectors are indexed like the nodes given to <see cref="Factor"/>; the fields, by rank in the order.</remarks>
public sealed class SubgraphCholesky
{
    private const int None = -1;

    private readonly Graph _ranked;
    private readonly int[] _rank;
    private readonly int[] _position;
    private readonly int[] _active;
    private readonly int[] _parent;
    private readonly int[] _seen;
    private readonly int[] _stack;
    private readonly int[] _start;
    private readonly int[] _end;
    private readonly int[] _rows;
    private readonly double[] _values;
    private readonly double[] _pivots;
    private readonly double[] _work;
    private readonly ulong[] _marks;
    private int _count;

    public SubgraphCholesky(Graph graph)
    {
        var size = graph.NodeCount;
        _rank = MinimumDegreeRanks(graph);
        Edge[] edges = [.. graph.Edges().Select(edge => edge with { From = _rank[edge.From], To = _rank[edge.To] })];
        _ranked = new Graph(size, edges, anyWeight: true);
        _position = new int[size];
        _active = new int[size];
        _parent = new int[size];
        _seen = new int[size];
        _stack = new int[size];
        _start = new int[size + 1];
        _end = new int[size];
        _pivots = new double[size];
        _work = new double[size];
        _marks = new ulong[(size + 63) / 64];
        for (var k = 0; k < size; k++)
        {
            foreach (var column in RowPattern(k))
            {
                _start[column + 1]++;
            }
        }

        for (var k = 0; k < size; k++)
        {
            _start[k + 1] += _start[k];
        }

        _rows = new int[_start[size]];
        _values = new double[_start[size]];
        Array.Fill(_position, None);
    }

    private ReadOnlySpan<int> Active => _active.AsSpan(0, _count);

    /// <summary>Factors the matrix, which must be positive definite, and returns the log of its determinant.</summary>
    public double Factor(ReadOnlySpan<int> nodes, double coupling, ReadOnlySpan<double> diagonal)
    {
        Activate(nodes);
        var work = _work;
        var logDeterminant = 0.0;
        foreach (var k in Active)
        {
            var pivot = diagonal[_position[k]];
            var neighbours = _ranked.Neighbours(k);
            var weights = _ranked.Weights(k);
            for (var i = 0; i < neighbours.Length; i++)
            {
                if (_position[neighbours[i]] != None)
                {
                    pivot += coupling * weights[i];
                    work[neighbours[i]] = neighbours[i] < k ? -coupling * weights[i] : 0;
                }
            }

            foreach (var column in RowPattern(k))
            {
                var entry = work[column];
                work[column] = 0;
                Eliminate(column, entry);
                var multiplier = entry / _pivots[column];
                pivot -= multiplier * entry;
                _rows[_end[column]] = k;
                _values[_end[column]] = multiplier;
                _end[column]++;
            }

            _pivots[k] = pivot;
            _end[k] = _start[k];
            work[k] = 0;
            logDeterminant += Math.Log(pivot);
        }

        return logDeterminant;
    }

    /// <summary>Overwrites b with the x for which Ax = b.</summary>
    public void Solve(Span<double> vector)
    {
        foreach (var k in Active)
        {
            _work[k] = vector[_position[k]];
        }

        foreach (var k in Active)
        {
            Eliminate(k, _work[k]);
            _work[k] /= _pivots[k];
        }

        SubstituteBack(vector);
    }

    /// <summary>Solves for every column at once. It uses no scratch space, so threads may share a factor for this.</summary>
    public void Solve(Matrix columns)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(columns.Rows, _count);
        foreach (var k in Active)
        {
            var row = columns.Row(_position[k]);
            for (var p = _start[k]; p < _end[k]; p++)
            {
                Vectors.AddScaled(columns.Row(_position[_rows[p]]), -_values[p], row);
            }

            TensorPrimitives.Multiply(row, 1 / _pivots[k], row);
        }

        for (var step = _count - 1; step >= 0; step--)
        {
            var k = _active[step];
            var row = columns.Row(_position[k]);
            for (var p = _start[k]; p < _end[k]; p++)
            {
                Vectors.AddScaled(row, -_values[p], columns.Row(_position[_rows[p]]));
            }
        }
    }

    /// <summary>A node's place in the order of elimination.</summary>
    internal int RankOf(int node) => _rank[node];

    /// <summary>
    /// Solves for sixteen columns whose rows are laid out by rank, where those that interact lie close together.
    /// </summary>
    internal void SolvePanel(Span<double> panel)
    {
        foreach (var k in Active)
        {
            PanelKernel.Scatter(panel, k, _rows.AsSpan(_start[k].._end[k]), _values.AsSpan(_start[k].._end[k]), 1 / _pivots[k]);
        }

        for (var step = _count - 1; step >= 0; step--)
        {
            var k = _active[step];
            PanelKernel.Gather(panel, k, _rows.AsSpan(_start[k].._end[k]), _values.AsSpan(_start[k].._end[k]));
        }
    }

    /// <summary>Overwrites independent standard normal draws with a draw whose precision is the matrix.</summary>
    public void Correlate(Span<double> draws)
    {
        foreach (var k in Active)
        {
            _work[k] = draws[_position[k]] / Math.Sqrt(_pivots[k]);
        }

        SubstituteBack(draws);
    }

    /// <summary>The diagonal of the inverse, from its entries on the factor's pattern alone (Takahashi et al. 1973).</summary>
    public double[] InverseDiagonal()
    {
        var diagonal = new double[_count];
        var inverse = new double[_values.Length];
        for (var step = _count - 1; step >= 0; step--)
        {
            var k = _active[step];
            for (var p = _start[k]; p < _end[k]; p++)
            {
                // The rows of column k below this one are all in this one's column, and both lists increase.
                var shared = _start[_rows[p]];
                inverse[p] -= _values[p] * diagonal[_position[_rows[p]]];
                for (var q = p + 1; q < _end[k]; q++)
                {
                    while (_rows[shared] != _rows[q])
                    {
                        shared++;
                    }

                    inverse[p] -= _values[q] * inverse[shared];
                    inverse[q] -= _values[p] * inverse[shared];
                }

                diagonal[_position[k]] -= _values[p] * inverse[p];
            }

            diagonal[_position[k]] += 1 / _pivots[k];
        }

        return diagonal;
    }

    private static int[] MinimumDegreeRanks(Graph graph)
    {
        var size = graph.NodeCount;
        var pattern = new CoordinateStorage<double>(size, size, size + graph.EdgeCount);
        for (var node = 0; node < size; node++)
        {
            pattern.At(node, node, 1);
        }

        foreach (var edge in graph.Edges())
        {
            pattern.At(edge.From, edge.To, 1);
        }

        var order = AMD.Generate(CompressedColumnStorage<double>.OfIndexed(pattern), ColumnOrdering.MinimumDegreeAtPlusA);
        return Permutation.Invert(order[..size]);
    }

    // Lists the nodes' ranks in increasing order. A pass over a bit set is several times faster than a sort.
    private void Activate(ReadOnlySpan<int> nodes)
    {
        foreach (var k in Active)
        {
            _position[k] = None;
        }

        for (var i = 0; i < nodes.Length; i++)
        {
            var k = _rank[nodes[i]];
            _position[k] = i;
            _marks[k / 64] |= 1UL << k;
        }

        _count = 0;
        for (var word = 0; word < _marks.Length; word++)
        {
            for (; _marks[word] != 0; _marks[word] &= _marks[word] - 1)
            {
                _active[_count++] = (64 * word) + BitOperations.TrailingZeroCount(_marks[word]);
            }
        }
    }

    // The columns with an entry in row k, each before its ancestors. Extends the elimination tree by that row.
    private ReadOnlySpan<int> RowPattern(int k)
    {
        var parent = _parent;
        var seen = _seen;
        var stack = _stack;
        var top = stack.Length;
        parent[k] = None;
        seen[k] = k;
        foreach (var neighbour in _ranked.Neighbours(k))
        {
            if (neighbour > k || _position[neighbour] == None)
            {
                continue;
            }

            var length = 0;
            for (var node = neighbour; seen[node] != k; node = parent[node])
            {
                stack[length++] = node;
                seen[node] = k;
                if (parent[node] == None)
                {
                    parent[node] = k;
                }
            }

            while (length > 0)
            {
                top--;
                length--;
                stack[top] = stack[length];
            }
        }

        return stack.AsSpan(top);
    }

    private void Eliminate(int column, double multiple)
    {
        var work = _work;
        var rows = _rows.AsSpan(_start[column], _end[column] - _start[column]);
        var values = _values.AsSpan(_start[column], rows.Length);
        for (var i = 0; i < rows.Length; i++)
        {
            work[rows[i]] -= values[i] * multiple;
        }
    }

    private void SubstituteBack(Span<double> result)
    {
        for (var step = _count - 1; step >= 0; step--)
        {
            var k = _active[step];
            var value = _work[k];
            for (var p = _start[k]; p < _end[k]; p++)
            {
                value -= _values[p] * _work[_rows[p]];
            }

            _work[k] = value;
            result[_position[k]] = value;
        }
    }
}
