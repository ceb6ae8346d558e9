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
    private const int FirstDegree = 6;
    private const int MostDegree = 13;

    // Residuals, as shares of the last eigenvalue wanted and of the largest degree, which bounds rounding error.
    private const double Tolerance = 1e-10;
    private const double RoundingFloor = 2e-13;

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
        var block = width == size ? Identity(size) : RandomBlock(size, width);
        var filter = new ShiftInvertFilter(network);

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
            var lastWanted = basis.Values[^1];
            var allowed = (Tolerance * lastWanted) + (RoundingFloor * degrees.Max());
            var excess = basis.LargestResidual(network) / allowed;
            if (excess <= 1)
            {
                return basis;
            }

            block = ritz.Vectors;
            cut = Math.Max(Math.Max(ritz.Values[^1], 1.2 * lastWanted), 1e-11 * degrees.Max());
            var degreesNeeded = Math.Log(excess) / ShiftInvertFilter.GainPerDegree(lastWanted, cut);
            degree = (int)Math.Clamp(2 + degreesNeeded, 2, MostDegree);
        }

        throw new ArithmeticException($"The smallest {count} eigenvectors of the network did not converge.");
    }

    private static Matrix Identity(int size)
    {
        var identity = new Matrix(size, size);
        for (var i = 0; i < size; i++)
        {
            identity[i, i] = 1;
        }

        return identity;
    }

    private static Matrix RandomBlock(int rows, int columns)
    {
        var block = new Matrix(rows, columns);
        var random = new RandomStream(0);
        for (var i = 0; i < block.Values.Length; i++)
        {
            block.Values[i] = random.Uniform() - 0.5;
        }

        return block;
    }

    // The best approximations to eigenpairs within the span of a block, which may be overwritten.
    private static Eigenbasis RayleighRitz(Network network, Matrix block)
    {
        var factor = Condition(block);

        // With B'B = RR', the orthonormal BR'⁻¹ need not be formed: R is applied to the small matrices instead.
        var projected = Products.TransposeTimes(block, network.Times(block));
        factor.SolveLower(projected);
        projected = projected.Transposed();
        factor.SolveLower(projected);
        var small = SymmetricEigen.Of(projected);
        var rotation = small.Vectors.Transposed();
        for (var j = 0; j < rotation.Rows; j++)
        {
            factor.SolveUpper(rotation.Row(j));
        }

        return new Eigenbasis(small.Values, Products.Times(block, rotation.Transposed()));
    }

    // Repeats Cholesky QR on the block until its columns are far from dependent, and returns the factor of their Gram matrix.
    private static Cholesky Condition(Matrix block)
    {
        while (true)
        {
            var gram = Products.Gram(block, []);
            var lengths = Enumerable.Range(0, gram.Rows).Select(i => gram[i, i]).ToArray();
            var factor = ShiftedFactor(gram, lengths);
            var lower = factor.Lower;
            if (Enumerable.Range(0, gram.Rows).All(i => lower[i, i] * lower[i, i] > 1e-3 * lengths[i]))
            {
                return factor;
            }

            factor.SolveLower(block);
        }
    }

    // The factor is that of Cholesky QR, shifted where the columns are nearly dependent (Fukaya et al. 2020).
    private static Cholesky ShiftedFactor(Matrix gram, double[] lengths)
    {
        var factor = Cholesky.TryFactor(gram);
        var shift = 1e-14;
        while (factor is null)
        {
            if (shift >= 1)
            {
                throw new ArithmeticException("The network's weights overflow.");
            }

            for (var i = 0; i < gram.Rows; i++)
            {
                gram[i, i] = lengths[i] * (1 + shift);
            }

            factor = Cholesky.TryFactor(gram);
            shift *= 100;
        }

        return factor;
    }

    private double LargestResidual(Network network)
    {
        var product = network.Times(Vectors);
        var squares = new double[Values.Length];
        for (var node = 0; node < Vectors.Rows; node++)
        {
            ReadOnlySpan<double> image = product.Row(node);
            ReadOnlySpan<double> vector = Vectors.Row(node);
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

        foreach (var node in nodes)
        {
            Vectors[node, column] = 1 / Math.Sqrt(nodes.Length);
        }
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
                if (Math.Abs(row[j]) > (1 + 1e-6) * Math.Abs(leaders[j]))
                {
                    leaders[j] = row[j];
                }
            }
        }

        for (var node = 0; node < Vectors.Rows; node++)
        {
            var row = Vectors.Row(node);
            for (var j = 0; j < row.Length; j++)
            {
                if (leaders[j] < 0)
                {
                    row[j] = -row[j];
                }
            }
        }
    }
}
