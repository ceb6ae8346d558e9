using MathNet.Numerics.LinearAlgebra;
using SimGrid.Numerics.Random;

namespace SimGrid.Numerics.Graphs;

/// <summary>
/// The smoothest solutions of Lx = λDx, where D holds the weighted degrees (1 for a node with no edge), by inverse
/// subspace iteration and a Rayleigh-Ritz step.
/// </summary>
public static class LaplacianEigenvectors
{
    // Extra vectors widen the gap in the spectrum that sets the rate of convergence.
    private const int Spare = 3;

    // L is singular; L + shift D has the same eigenvectors.
    private const double Shift = 1e-4;

    /// <summary>D-orthonormal eigenvectors in order of increasing eigenvalue. The same graph gives the same bits.</summary>
    public static double[][] Smallest(Graph graph, int count, int iterations)
    {
        int[] nodes = [.. Enumerable.Range(0, graph.NodeCount)];
        var degrees = Array.ConvertAll(nodes, node => graph.Degree(node) == 0 ? 1 : graph.Weights(node).ToArray().Sum());
        var factor = new SubgraphCholesky(graph);
        factor.Factor(nodes, 1, Array.ConvertAll(degrees, degree => Shift * degree));

        var start = new RandomStream(0);
        var basis = new double[Math.Min(count + Spare, nodes.Length)][];
        for (var j = 0; j < basis.Length; j++)
        {
            basis[j] = Array.ConvertAll(nodes, _ => start.Normal());
        }

        for (var iteration = 0; iteration < iterations; iteration++)
        {
            for (var j = 0; j < basis.Length; j++)
            {
                for (var i = 0; i < degrees.Length; i++)
                {
                    basis[j][i] *= degrees[i];
                }

                factor.Solve(basis[j]);
                Orthonormalise(basis[j], basis.AsSpan(0, j), degrees);
            }
        }

        return RitzVectors(graph, basis, Math.Min(count, basis.Length));
    }

    private static void Orthonormalise(double[] vector, ReadOnlySpan<double[]> earlier, double[] degrees)
    {
        foreach (var other in earlier)
        {
            AddMultiple(vector, -Inner(vector, other, degrees), other);
        }

        var norm = Math.Sqrt(Inner(vector, vector, degrees));
        for (var i = 0; i < vector.Length; i++)
        {
            vector[i] /= norm;
        }
    }

    private static double[][] RitzVectors(Graph graph, double[][] basis, int count)
    {
        Edge[] edges = [.. graph.Edges()];
        var weights = Array.ConvertAll(edges, edge => edge.Weight);
        var steps = Array.ConvertAll(basis, vector => Array.ConvertAll(edges, edge => vector[edge.From] - vector[edge.To]));
        var projected = Matrix<double>.Build.Dense(basis.Length, basis.Length);
        for (var j = 0; j < basis.Length; j++)
        {
            for (var k = 0; k <= j; k++)
            {
                var product = Inner(steps[j], steps[k], weights);
                projected[j, k] = product;
                projected[k, j] = product;
            }
        }

        SingleThreaded.Ensure();
        var rotation = projected.Evd(Symmetricity.Symmetric).EigenVectors;
        var vectors = new double[count][];
        for (var j = 0; j < count; j++)
        {
            vectors[j] = new double[graph.NodeCount];
            for (var k = 0; k < basis.Length; k++)
            {
                AddMultiple(vectors[j], rotation[k, j], basis[k]);
            }
        }

        return vectors;
    }

    private static double Inner(double[] a, double[] b, double[] weights)
    {
        var sum = 0.0;
        for (var i = 0; i < a.Length; i++)
        {
            sum += a[i] * b[i] * weights[i];
        }

        return sum;
    }

    private static void AddMultiple(double[] vector, double multiple, double[] other)
    {
        for (var i = 0; i < vector.Length; i++)
        {
            vector[i] += multiple * other[i];
        }
    }
}
