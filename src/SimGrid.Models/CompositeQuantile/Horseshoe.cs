using SimGrid.Numerics.Random;

namespace SimGrid.Models.CompositeQuantile;

/// <summary>Half-Cauchy local and global scales, through the auxiliary variables of Makalic and Schmidt (2016).</summary>
internal sealed class Horseshoe(int groups)
{
    // A product of two heavy-tailed scales can leave the range in which its reciprocal is still finite.
    public const double LeastVariance = 1e-100;

    private const int RebalanceAttempts = 4;
    private const double RebalanceStep = 6;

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

    /// <summary>The log density of the logarithm of λ² or τ², up to a constant.</summary>
    public static double LogPrior(double square) => (Math.Log(square) / 2) - Math.Log(1 + square);

    /// <summary>Trades τ against every λ, which changes no variance. Only their priors tell them apart.</summary>
    public void Rebalance(RandomStream random)
    {
        for (var attempt = 0; attempt < RebalanceAttempts; attempt++)
        {
            var factor = Math.Exp(RebalanceStep * random.Normal() / Math.Sqrt(groups + 1));
            var logRatio = LogPrior(Scales[^1] * factor) - LogPrior(Scales[^1]);
            for (var h = 0; h < groups; h++)
            {
                logRatio += LogPrior(Scales[h] / factor) - LogPrior(Scales[h]);
            }

            if (-random.Exponential() < logRatio)
            {
                Scales[^1] *= factor;
                for (var h = 0; h < groups; h++)
                {
                    Scales[h] /= factor;
                }
            }
        }
    }

    /// <summary>A variance whose root is half-Cauchy, given a sum of squares.</summary>
    public static double Draw(double current, int freedom, double squares, RandomStream random)
    {
        var inverseAuxiliary = random.Exponential() / (1 + (1 / current));
        return (inverseAuxiliary + (squares / 2)) / random.Gamma((freedom + 1) / 2.0);
    }
}
