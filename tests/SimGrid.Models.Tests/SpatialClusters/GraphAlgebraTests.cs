using MathNet.Numerics.LinearAlgebra;
using SimGrid.Numerics.Graphs;

namespace SimGrid.Models.Tests.SpatialClusters;

public sealed class GraphAlgebraTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(9)]
    [InlineData(70)]
    public void One_factor_reused_over_subgraphs_agrees_with_dense_algebra(int size)
    {
        var random = Fits.Stream(size);
        var graph = SmallMaps.RandomGraph(size, random);
        var factor = new SubgraphCholesky(graph);
        for (var trial = 0; trial < 20; trial++)
        {
            int[] nodes = [.. Enumerable.Range(0, size).OrderBy(_ => random.Uniform()).Take(1 + random.Index(size))];
            double[] diagonal = [.. nodes.Select(_ => 0.1 + random.Uniform())], vector = [.. nodes.Select(_ => random.Uniform())];
            int[] labels = [.. Enumerable.Range(0, size).Select(node => nodes.Contains(node) ? -1 : node)];
            var laplacian = DensePosterior.Laplacian(graph, labels);
            var dense = Matrix<double>.Build.Dense(
                nodes.Length, nodes.Length, (i, j) => (0.7 * laplacian[nodes[i], nodes[j]]) + (i == j ? diagonal[i] : 0));
            var inverse = dense.Inverse();

            Assert.Equal(dense.Cholesky().DeterminantLn, factor.Factor(nodes, 0.7, diagonal), 1e-10);
            Near.Equal(inverse.Diagonal(), factor.InverseDiagonal(), 1e-11);

            var solution = inverse * Vector<double>.Build.DenseOfArray(vector);
            factor.Solve(vector);
            Near.Equal(solution, vector, 1e-11);

            var roots = Matrix<double>.Build.DenseIdentity(nodes.Length).ToColumnArrays();
            Array.ForEach(roots, column => factor.Correlate(column));
            var root = Matrix<double>.Build.DenseOfColumnArrays(roots);
            Near.Equal(inverse.Enumerate(), root.TransposeAndMultiply(root).Enumerate(), 1e-11);
        }
    }

    [Fact]
    public void Connected_parts_agree_with_label_propagation()
    {
        var random = Fits.Stream(1);
        var graph = SmallMaps.RandomGraph(40, random);
        var parts = new ConnectedParts(graph);
        for (var trial = 0; trial < 50; trial++)
        {
            int[] nodes = [.. Enumerable.Range(0, 40).Where(_ => random.Index(2) == 0)], least = [.. Enumerable.Range(0, 40)];
            Edge[] inside = [.. graph.Edges().Where(edge => nodes.Contains(edge.From) && nodes.Contains(edge.To))];
            foreach (var (from, to, _) in nodes.SelectMany(_ => inside))
            {
                least[from] = least[to] = Math.Min(least[from], least[to]);
            }

            Assert.Equal(nodes.GroupBy(node => least[node]).Select(part => part.ToArray()), parts.Split(nodes));
        }
    }

    [Theory]
    [InlineData(3)]
    [InlineData(30)]
    [InlineData(60)]
    public void Laplacian_eigenvectors_have_the_smallest_dense_eigenvalues(int size)
    {
        var graph = SmallMaps.RandomGraph(size, Fits.Stream(size));
        var laplacian = DensePosterior.Laplacian(graph, new int[size]);
        var degrees = laplacian.Diagonal().Map(degree => degree == 0 ? 1 : degree, Zeros.Include);
        var values = laplacian.MapIndexed((i, j, x) => x / Math.Sqrt(degrees[i] * degrees[j])).Evd(Symmetricity.Symmetric).D;

        var vectors = LaplacianEigenvectors.Smallest(graph, 8, iterations: 200);

        Assert.Equal(Math.Min(8, size), vectors.Length);
        foreach (var (j, vector) in vectors.Select(Vector<double>.Build.DenseOfArray).Index())
        {
            Assert.Equal(1, vector * degrees.PointwiseMultiply(vector), 1e-9);
            Near.Equal(values[j, j] * degrees.PointwiseMultiply(vector), laplacian * vector, 1e-8);
        }
    }
}
