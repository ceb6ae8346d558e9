using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using static SimGrid.Numerics.Random.VectorStream;

namespace SimGrid.Numerics.Random;

/// <summary>
/// Inverse-Gaussian draws by the two roots of Michael, Schucany and Haas (1976). The usual formula subtracts nearly equal
/// numbers when the mean is large, and the mean here is one over a residual. So this works with the reciprocals, whose larger
/// root is a sum of positive terms and holds at a residual of exactly 0.
/// </summary>
public static class InverseGaussianKernel
{
    /// <summary>Draws x, and 1 / x beside it, for each 1 / mean. All spans are equally long.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static void FillInverseGaussian(
        this VectorStream random, Span<double> inverseMeans, double shape, Span<double> draws, Span<double> reciprocals)
    {
        random.FillNormal(draws);
        random.FillUniform(reciprocals);
        var means = Lanes(inverseMeans);
        var x = Lanes(draws);
        var inverse = Lanes(reciprocals);
        var half = Vector256.Create(0.5 / shape);
        var tiny = Vector256.Create(1e-150);
        for (var i = 0; i < x.Length; i++)
        {
            var m = means[i];
            var k = Vector256.MultiplyAddEstimate(x[i] * x[i], half, tiny);
            var root = m + k + Vector256.Sqrt(k * (k + m + m));
            var keep = Vector256.LessThanOrEqual(inverse[i] * (root + m), root);

            // The other root is m² / root. Either way, one division gives both the draw and its reciprocal.
            var top = Vector256.ConditionalSelect(keep, root, m * m);
            var bottom = Vector256.ConditionalSelect(keep, Vector256<double>.One, root);
            var both = Vector256<double>.One / (top * bottom);
            x[i] = bottom * bottom * both;
            inverse[i] = top * top * both;
        }
    }
}
