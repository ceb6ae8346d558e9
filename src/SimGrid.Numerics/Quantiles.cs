using System.Collections.Concurrent;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;

namespace SimGrid.Numerics;

public static class Quantiles
{
    private const int MostRemembered = 10_000;
    private const double LargeFreedom = 1000;

    // Inverting the distribution costs more than a whole small regression, and a study asks for few distinct values.
    private static readonly ConcurrentDictionary<(double Level, double Freedom), double> Known = new();

    /// <summary>The q for which a standard normal variable lies in [-q, q] with this probability.</summary>
    public static double CentralNormal(double level) => Normal.InvCDF(0, 1, (1 + level) / 2);

    /// <summary>The q for which a Student t variable lies in [-q, q] with probability <paramref name="level"/>.</summary>
    public static double CentralStudentT(double level, double freedom)
    {
        if (!Known.TryGetValue((level, freedom), out var quantile))
        {
            quantile = freedom > LargeFreedom ? Expand(level, freedom) : Bisect(level, freedom);
            if (Known.Count < MostRemembered)
            {
                Known[(level, freedom)] = quantile;
            }
        }

        return quantile;
    }

    /// <summary>A sample quantile by linear interpolation, as R and NumPy give by default.</summary>
    public static double OfSorted(ReadOnlySpan<double> sorted, double probability)
    {
        var position = probability * (sorted.Length - 1);
        var below = (int)position;
        var above = Math.Min(below + 1, sorted.Length - 1);
        return sorted[below] + ((position - below) * (sorted[above] - sorted[below]));
    }

    // Abramowitz and Stegun 26.7.5. The incomplete beta function loses digits as the degrees of freedom grow.
    private static double Expand(double level, double freedom)
    {
        var z = -Normal.InvCDF(0, 1, (1 - level) / 2);
        var s = z * z;
        var g1 = (s + 1) / 4;
        var g2 = ((((5 * s) + 16) * s) + 3) / 96;
        var g3 = ((((((3 * s) + 19) * s) + 17) * s) - 15) / 384;
        var g4 = ((((((((79 * s) + 776) * s) + 1482) * s) - 1920) * s) - 945) / 92160;
        return z * (1 + ((g1 + ((g2 + ((g3 + (g4 / freedom)) / freedom)) / freedom)) / freedom));
    }

    private static double Bisect(double level, double freedom)
    {
        var low = 0.0;
        var high = 1.0;
        while (Tails(high) > 1 - level)
        {
            low = high;
            high = 2 * high;
        }

        var middle = (low + high) / 2;
        while (low < middle && middle < high)
        {
            if (Tails(middle) > 1 - level)
            {
                low = middle;
            }
            else
            {
                high = middle;
            }

            middle = (low + high) / 2;
        }

        return high;

        double Tails(double q) => SpecialFunctions.BetaRegularized(freedom / 2, 0.5, freedom / (freedom + (q * q)));
    }
}
