using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace SimGrid.Models.CompositeQuantile;

/// <summary>The rows' scores, with the latent v integrated out.</summary>
internal static class CheckLossKernel
{
    private const int Lanes = 4;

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
