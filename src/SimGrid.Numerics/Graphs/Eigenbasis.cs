using SimGrid.Numerics.Dense;
using SimGrid.Numerics.Random;

namespace SimGrid.Numerics.Graphs;

/// <summary>
/// The smallest eigenvalues of a network's Laplacian, and their orthonormal vectors in columns. The first vectors are the
/// indicators of its components, and in each vector the first entry of largest size is positive.
/// </summary>
public sealed record Eigenbasis(double[] Values, Matrix Vectors)
{
    private const int MostRounds = 300;
    private const int FirstDegree = 6, MostDegree = 13;

    // Residuals, as shares of the last eigenvalue wanted and of the largest degree, which bounds rounding error.
    private const double Tolerance = 1e-10, RoundingFloor = 2e-13;

    /// <summary>
    /// Subspace iteration on (L + σI)⁻¹, accelerated by Chebyshev polynomials (Saad 2011, chapter 7). Unlike Lanczos it holds
    /// more vectors than are wanted, so it cannot miss a copy of a repeated eigenvalue.
    /// </summary>
    public static Eigenbasis Smallest(Network network, int count)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(count, network.NodeCount);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(count);
        var components = network.Components;
        var found = count <= components.Length
            ? new Eigenbasis(new double[count], new Matrix(network.NodeCount, count))
            : Iterate(network, count);
        foreach (var (column, nodes) in components.Take(count).Index())
        {
            found.SetIndicator(column, nodes);
        }

        found.FixSigns();
        return found;
    }

    private static Eigenbasis Iterate(Network network, int count)
    {
        var size = network.NodeCount;
        var width = Math.Min(size, ShiftInvertFilter.RoundUp((int)(1.3 * count) + 12));
        var degrees = Enumerable.Range(0, size).Select(node => network.Whole.Weights(node).ToArray().Sum()).ToList();
        var block = new Matrix(size, width);
        var random = new RandomStream(0);
        var filter = new ShiftInvertFilter(network);
        for (var i = 0; i < block.Values.Length; i++)
        {
            block.Values[i] = width == size ? (i % (size + 1) == 0 ? 1 : 0) : random.Uniform() - 0.5;
        }

        // On a planar network the k-th eigenvalue is about this. A poor guess costs only a round.
        var cut = 0.4 * degrees.Average() * width / size;
        var degree = FirstDegree;
        for (var round = 0; round < MostRounds; round++)
        {
            if (width < size)
            {
                filter.Apply(block, cut, degree);
            }

            var ritz = RayleighRitz(network, block);
            var basis = new Eigenbasis(ritz.Values[..count], ritz.Vectors.Leading(size, count));
            var excess = basis.LargestResidual(network) / ((Tolerance * basis.Values[^1]) + (RoundingFloor * degrees.Max()));
            if (excess <= 1)
            {
                return basis;
            }

            (block, cut) = (ritz.Vectors, Math.Max(Math.Max(ritz.Values[^1], 1.2 * basis.Values[^1]), 1e-11 * degrees.Max()));
            degree = (int)Math.Clamp(
                2 + (Math.Log(excess) / ShiftInvertFilter.GainPerDegree(basis.Values[^1], cut)), 2, MostDegree);
        }

        throw new ArithmeticException($"The smallest {count} eigenvectors of the network did not converge.");
    }

    // The best approximations to eigenpairs within the span of a block, which may be overwritten.
    private static Eigenbasis RayleighRitz(Network network, Matrix block)
    {
        Cholesky factor;
        while (!IsWellConditioned(Products.Gram(block, []), out factor))
        {
            factor.SolveLower(block);
        }

        // With B'B = RR', the orthonormal BR'⁻¹ need not be formed: R is applied to the small matrices instead.
        var projected = Products.TransposeTimes(block, network.Times(block));
        factor.SolveLower(projected);
        factor.SolveLower(projected = projected.Transposed());
        var small = SymmetricEigen.Of(projected);
        var rotation = small.Vectors.Transposed();
        for (var j = 0; j < rotation.Rows; j++)
        {
            factor.SolveUpper(rotation.Row(j));
        }

        return new Eigenbasis(small.Values, Products.Times(block, rotation.Transposed()));
    }

    // The factor is that of Cholesky QR, shifted where the columns are nearly dependent (Fukaya et al. 2020).
    private static bool IsWellConditioned(Matrix gram, out Cholesky factor)
    {
        var lengths = Enumerable.Range(0, gram.Rows).Select(i => gram[i, i]).ToArray();
        var found = Cholesky.TryFactor(gram);
        var shift = 1e-14;
        for (; found is null; shift *= 100)
        {
            for (var i = 0; i < gram.Rows; i++)
            {
                gram[i, i] = shift < 1
                    ? lengths[i] * (1 + shift)
                    : throw new ArithmeticException("The network's weights overflow.");
            }

            found = Cholesky.TryFactor(gram);
        }

        factor = found;
        return Enumerable.Range(0, gram.Rows).All(i => found.Lower[i, i] * found.Lower[i, i] > 1e-3 * lengths[i]);
    }

    private double LargestResidual(Network network)
    {
        var product = network.Times(Vectors);
        var squares = new double[Values.Length];
        for (var node = 0; node < Vectors.Rows; node++)
        {
            ReadOnlySpan<double> image = product.Row(node), vector = Vectors.Row(node);
            for (var j = 0; j < squares.Length; j++)
            {
                var residual = image[j] - (Values[j] * vector[j]);
                squares[j] += residual * residual;
            }
        }

        return Math.Sqrt(squares.Max());
    }

    private void SetIndicator(int column, int[] nodes)
    {
        Values[column] = 0;
        for (var node = 0; node < Vectors.Rows; node++)
        {
            Vectors[node, column] = 0;
        }

        Array.ForEach(nodes, node => Vectors[node, column] = 1 / Math.Sqrt(nodes.Length));
    }

    private void FixSigns()
    {
        // The margin keeps rounding from choosing between entries that symmetry makes equal.
        var leaders = new double[Values.Length];
        for (var node = 0; node < Vectors.Rows; node++)
        {
            var row = Vectors.Row(node);
            for (var j = 0; j < row.Length; j++)
            {
                leaders[j] = Math.Abs(row[j]) > (1 + 1e-6) * Math.Abs(leaders[j]) ? row[j] : leaders[j];
            }
        }

        for (var node = 0; node < Vectors.Rows; node++)
        {
            var row = Vectors.Row(node);
            for (var j = 0; j < row.Length; j++)
            {
                row[j] = leaders[j] < 0 ? -row[j] : row[j];
            }
        }
    }
}
