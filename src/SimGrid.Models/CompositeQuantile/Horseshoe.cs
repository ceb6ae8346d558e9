using SimGrid.Numerics.Random;

namespace SimGrid.Models.CompositeQuantile;

/// <summary>Half-Cauchy local and global scales, through the auxiliary variables of Makalic and Schmidt (2016).</summary>
internal sealed class Horseshoe(int groups)
{
    // A product of two heavy-tailed scales can leave the range in which its reciprocal is still finite.
    private const double LeastVariance = 1e-100;

    /// <summary>Each group's λ², and last τ².</summary>
    public double[] Scales { get; } = [.. Enumerable.Repeat(1.0, groups + 1)];

    /// <param name="squares">Each group's sum of squares, which has <paramref name="size"/> degrees of freedom.</param>
    public void Update(ReadOnlySpan<double> squares, int size, Span<double> variances, RandomStream random)
    {
        var total = 0.0;
        for (var h = 0; h < groups; h++)
        {
            Scales[h] = Draw(Scales[h], size, squares[h] / Scales[^1], random);
            total += squares[h] / Scales[h];
        }

        Scales[^1] = Draw(Scales[^1], groups * size, total, random);
        for (var h = 0; h < groups; h++)
        {
            variances[h] = Math.Max(LeastVariance, Scales[h] * Scales[^1]);
        }
    }

    private static double Draw(double current, int freedom, double squares, RandomStream random)
    {
        var inverseAuxiliary = random.Exponential() / (1 + (1 / current));
        return (inverseAuxiliary + (squares / 2)) / random.Gamma((freedom + 1) / 2.0);
    }
}
