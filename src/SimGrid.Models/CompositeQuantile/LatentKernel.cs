using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using SimGrid.Numerics.Random;

namespace SimGrid.Models.CompositeQuantile;

/// <summary>The sums over rows of v, 1 / v, r, r / v and r² / v.</summary>
internal readonly record struct LatentSums(
    double Latents, double Inverses, double Residuals, double Weighted, double WeightedSquares);

/// <summary>
/// The two passes over the rows that one level needs, which are most of a sweep. They and the draws are kept from being inlined,
/// because in one large method the compiler runs out of registers and of its budget for inlining the vector operations.
/// </summary>
internal sealed class LatentKernel(int rows, VectorStream lanes)
{
    // Rows drawn at a time, few enough that their scratch stays in the first cache.
    private const int Chunk = 512;
    private const int Lanes = 4;

    private readonly double[] _inverses = new double[Padded(rows)];
    private readonly double[] _residuals = new double[Chunk];
    private readonly double[] _distances = new double[Chunk];
    private readonly double[] _latents = new double[Chunk];

    /// <summary>Draws each 1 / v from the inverse Gaussian whose mean is 1 / (<paramref name="perDistance"/> |r|).</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public LatentSums Draw(ReadOnlySpan<double> residuals, double intercept, double perDistance, double shape)
    {
        LatentSums sums = default;
        for (var first = 0; first < rows; first += Chunk)
        {
            var count = Math.Min(Chunk, rows - first);
            var length = Padded(count);
            residuals.Slice(first, count).CopyTo(_residuals);
            _residuals.AsSpan(count..length).Fill(intercept);
            Centre(Vectors(_residuals.AsSpan(0, length)), intercept, perDistance);
            var drawn = _inverses.AsSpan(first, length);
            lanes.FillInverseGaussian(_distances.AsSpan(0, length), shape, drawn, _latents.AsSpan(0, length));
            drawn[count..].Clear();
            _latents.AsSpan(count..length).Clear();
            sums = Add(sums, Vectors(drawn));
        }

        return sums;
    }

    /// <summary>Adds the level just drawn to each row's weight, unit / v, and score, unit (r - ξv) / v.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public void Collapse(
        ReadOnlySpan<double> residuals, double intercept, double skew, double unit, Span<double> weights, Span<double> scores)
    {
        var e = MemoryMarshal.Cast<double, Vector256<double>>(residuals);
        var u = Vectors(_inverses);
        var w = Vectors(weights);
        var s = Vectors(scores);
        var centre = Vector256.Create(intercept);
        var drift = Vector256.Create(unit * skew);
        for (var i = 0; i < e.Length; i++)
        {
            var weight = u[i] * unit;
            w[i] += weight;
            s[i] += (weight * (e[i] - centre)) - drift;
        }

        for (var row = e.Length * Lanes; row < rows; row++)
        {
            weights[row] += _inverses[row] * unit;
            scores[row] += (_inverses[row] * unit * (residuals[row] - intercept)) - (unit * skew);
        }
    }

    private static int Padded(int count) => (count + VectorStream.Batch - 1) / VectorStream.Batch * VectorStream.Batch;

    private static Span<Vector256<double>> Vectors(Span<double> values) => MemoryMarshal.Cast<double, Vector256<double>>(values);

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void Centre(Span<Vector256<double>> r, double intercept, double perDistance)
    {
        var distances = Vectors(_distances)[..r.Length];
        var centre = Vector256.Create(intercept);
        var scale = Vector256.Create(perDistance);
        for (var i = 0; i < r.Length; i++)
        {
            var residual = r[i] - centre;
            r[i] = residual;
            distances[i] = Vector256.Abs(residual) * scale;
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private LatentSums Add(LatentSums sums, Span<Vector256<double>> u)
    {
        var r = Vectors(_residuals)[..u.Length];
        var v = Vectors(_latents)[..u.Length];
        var latents = Vector256<double>.Zero;
        var inverses = Vector256<double>.Zero;
        var plain = Vector256<double>.Zero;
        var weighted = Vector256<double>.Zero;
        var squares = Vector256<double>.Zero;
        for (var i = 0; i < u.Length; i++)
        {
            var product = u[i] * r[i];
            latents += v[i];
            inverses += u[i];
            plain += r[i];
            weighted += product;
            squares += product * r[i];
        }

        return new LatentSums(
            sums.Latents + Vector256.Sum(latents),
            sums.Inverses + Vector256.Sum(inverses),
            sums.Residuals + Vector256.Sum(plain),
            sums.Weighted + Vector256.Sum(weighted),
            sums.WeightedSquares + Vector256.Sum(squares));
    }
}
