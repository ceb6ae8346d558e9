using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace SimGrid.Models.CompositeQuantile;

/// <summary>The passes over the rows, with the latent v integrated out.</summary>
internal static class CheckLossKernel
{
    private const int Lanes = 4;

    /// <summary>Of all levels, up to a term in the scales alone.</summary>
    public static double LogLikelihood(
        ReadOnlySpan<double> residuals, ReadOnlySpan<double> intercepts, double[] probabilities, double[] scales)
    {
        var sum = 0.0;
        for (var level = 0; level < probabilities.Length; level++)
        {
            sum -= Loss(residuals, intercepts[level], probabilities[level]) / scales[level];
        }

        return sum;
    }

    /// <summary>The sum of the check losses (r - α)(τ - [r below α]).</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static double Loss(ReadOnlySpan<double> residuals, double intercept, double tau)
    {
        var vectors = MemoryMarshal.Cast<double, Vector256<double>>(residuals);
        var centre = Vector256.Create(intercept);

        // Two sums of each, because an addition must wait for the one before it.
        Vector256<double> evenSum = default, oddSum = default, evenSize = default, oddSize = default;
        var pairs = vectors.Length / 2;
        for (var i = 0; i < 2 * pairs; i += 2)
        {
            var even = vectors[i] - centre;
            var odd = vectors[i + 1] - centre;
            evenSum += even;
            oddSum += odd;
            evenSize += Vector256.Abs(even);
            oddSize += Vector256.Abs(odd);
        }

        var sum = Vector256.Sum(evenSum + oddSum);
        var size = Vector256.Sum(evenSize + oddSize);
        foreach (var residual in residuals[(2 * pairs * Lanes)..])
        {
            sum += residual - intercept;
            size += Math.Abs(residual - intercept);
        }

        return (size / 2) + ((tau - 0.5) * sum);
    }

    /// <summary>Takes a weight from the score of each row that lies below the intercept, and counts those rows.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static int LowerScores(ReadOnlySpan<double> residuals, double intercept, double weight, Span<double> scores)
    {
        var vectors = MemoryMarshal.Cast<double, Vector256<double>>(residuals);
        var scoreVectors = MemoryMarshal.Cast<double, Vector256<double>>(scores)[..vectors.Length];
        var centre = Vector256.Create(intercept);
        var weights = Vector256.Create(weight);
        var counts = Vector256<long>.Zero;
        for (var i = 0; i < vectors.Length; i++)
        {
            // A lane that is below has all bits set, which as a whole number is -1.
            var isBelow = Vector256.LessThan(vectors[i], centre);
            scoreVectors[i] -= isBelow & weights;
            counts -= isBelow.AsInt64();
        }

        var count = (int)Vector256.Sum(counts);
        for (var row = vectors.Length * Lanes; row < residuals.Length; row++)
        {
            if (residuals[row] < intercept)
            {
                scores[row] -= weight;
                count++;
            }
        }

        return count;
    }
}
