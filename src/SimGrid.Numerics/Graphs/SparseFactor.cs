namespace SimGrid.Numerics.Graphs;

/// <summary>The factor of any sparse positive definite matrix. It serves one thread.</summary>
public sealed class SparseFactor
{
    private readonly SubgraphCholesky _factor;

    /// <param name="entries">Those of both triangles. Entries at one place are added.</param>
    public SparseFactor(int size, IEnumerable<(int Row, int Column, double Value)> entries)
    {
        // The matrix is the Laplacian of its negated entries, plus its rows' sums on the diagonal.
        var sums = new double[size];
        var weights = new Dictionary<(int From, int To), double>();
        foreach (var (row, column, value) in entries)
        {
            sums[row] += value;
            if (row < column)
            {
                weights[(row, column)] = weights.GetValueOrDefault((row, column)) - value;
            }
        }

        Edge[] edges = [.. weights.Select(pair => new Edge(pair.Key.From, pair.Key.To, pair.Value))];
        _factor = new SubgraphCholesky(new Graph(size, edges, anyWeight: true));
        LogDeterminant = _factor.Factor([.. Enumerable.Range(0, size)], coupling: 1, sums);
    }

    public double LogDeterminant { get; }

    /// <summary>Overwrites b with the x for which Ax = b.</summary>
    public void Solve(Span<double> vector) => _factor.Solve(vector);
}
