using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace SimGrid.Models.CompositeQuantile;

/// <summary>
/// Each level's sum of the check losses (r - α)(τ - [r below α]), in one pass over the rows. That loss is also
/// τ(r - α) + max(r, α) - r, so a level costs only a maximum and an addition. An instance serves one thread.
/// </summary>
internal sealed class CheckLosses(double[] probabilities)
{
    private const int Together = 4;

    private readonly Level[] _levels = new Level[probabilities.Length];
    private readonly double[] _losses = new double[probabilities.Length];

    /// <summary>Of all levels, up to a term in the scales alone.</summary>
    public double LogLikelihood(ReadOnlySpan<double> residuals, ReadOnlySpan<double> intercepts, double[] scales)
    {
        var losses = Of(residuals, intercepts);
        var sum = 0.0;
        for (var level = 0; level < losses.Length; level++)
        {
            sum -= losses[level] / scales[level];
        }

        return sum;
    }

    /// <summary>The next call overwrites them.</summary>
    public ReadOnlySpan<double> Of(ReadOnlySpan<double> residuals, ReadOnlySpan<double> intercepts)
    {
        // All is measured from here, or the sums of a response far from 0 would lose the digits that tell them apart.
        var centre = intercepts[intercepts.Length / 2];
        for (var level = 0; level < _levels.Length; level++)
        {
            _levels[level] = new Level { Intercept = intercepts[level] - centre };
        }

        var inVectors = residuals.Length - (residuals.Length % (Together * Vector256<double>.Count));
        var total = AddVectors(MemoryMarshal.Cast<double, Vector256<double>>(residuals[..inVectors]), centre);
        for (var level = 0; level < _levels.Length; level++)
        {
            var tau = probabilities[level];
            var intercept = _levels[level].Intercept;
            var loss = (tau * (total - (inVectors * intercept))) + Vector256.Sum(_levels[level].Maxima) - total;
            foreach (var residual in residuals[inVectors..])
            {
                var excess = residual - intercepts[level];
                loss += (tau * excess) + Math.Max(0, -excess);
            }

            _losses[level] = loss;
        }

        return _losses;
    }

    // Returns the sum of the residuals.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private double AddVectors(ReadOnlySpan<Vector256<double>> residuals, double centre)
    {
        var centres = Vector256.Create(centre);
        var total = Vector256<double>.Zero;
        for (var i = 0; i < residuals.Length; i += Together)
        {
            var a = residuals[i] - centres;
            var b = residuals[i + 1] - centres;
            var c = residuals[i + 2] - centres;
            var d = residuals[i + 3] - centres;
            total += a + b + (c + d);
            foreach (ref var level in _levels.AsSpan())
            {
                var intercept = Vector256.Create(level.Intercept);
                var first = Vector256.MaxNative(a, intercept) + Vector256.MaxNative(b, intercept);
                var second = Vector256.MaxNative(c, intercept) + Vector256.MaxNative(d, intercept);
                level.Maxima += first + second;
            }
        }

        return Vector256.Sum(total);
    }

    private struct Level
    {
        public double Intercept;
        public Vector256<double> Maxima;
    }
}
