using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace SimGrid.Models.NetworkRegression;

/// <summary>The logistic function of many log odds, where only the sum of their cumulants is wanted.</summary>
internal static class LogisticKernel
{
    private const int Lanes = 4;

    // A product of this many factors from 1 to 2 cannot overflow, and one logarithm then serves them all.
    private const int MostFactors = 512;

    /// <summary>Writes each probability, and returns the sum of log(1 + exp(x)).</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static double Evaluate(ReadOnlySpan<double> logOdds, Span<double> probabilities)
    {
        var odds = MemoryMarshal.Cast<double, Vector256<double>>(logOdds);
        var results = MemoryMarshal.Cast<double, Vector256<double>>(probabilities)[..odds.Length];
        var one = Vector256<double>.One;
        var sums = Vector256<double>.Zero;
        for (var first = 0; first < odds.Length; first += MostFactors)
        {
            var product = one;
            for (var i = first; i < Math.Min(odds.Length, first + MostFactors); i++)
            {
                var small = Vector256.Exp(-Vector256.Abs(odds[i]));
                var isPositive = Vector256.GreaterThan(odds[i], Vector256<double>.Zero);
                results[i] = Vector256.ConditionalSelect(isPositive, one, small) / (one + small);
                product *= one + small;
                sums += isPositive & odds[i];
            }

            sums += Vector256.Log(product);
        }

        var sum = Vector256.Sum(sums);
        for (var row = odds.Length * Lanes; row < logOdds.Length; row++)
        {
            probabilities[row] = ResponseFamily.Binomial.Mean(logOdds[row]);
            sum += ResponseFamily.Binomial.Cumulant(logOdds[row]);
        }

        return sum;
    }
}
