using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using SimGrid.Numerics.Random;

namespace SimGrid.Models;

/// <summary>The noise distributions that generators offer.</summary>
internal enum ErrorDistribution
{
    Normal,

    /// <summary>Student's t with 3 degrees of freedom.</summary>
    T3,

    Cauchy,

    /// <summary>exp(Z), less its mean.</summary>
    Lognormal,

    /// <summary>Chi-square with 3 degrees of freedom, less its mean.</summary>
    ChiSquare,

    /// <summary>Gamma with shape 2 and rate 2, less its mean.</summary>
    Gamma,
}

internal static class ErrorDraws
{
    public static double Draw(this ErrorDistribution distribution, RandomStream random) => distribution switch
    {
        ErrorDistribution.Normal => random.Normal(),
        ErrorDistribution.T3 => random.StudentT(3),
        ErrorDistribution.Cauchy => double.TanPi(random.Uniform() - 0.5),
        ErrorDistribution.Lognormal => Math.Exp(random.Normal()) - Math.Exp(0.5),
        ErrorDistribution.ChiSquare => random.ChiSquare(3) - 3,
        ErrorDistribution.Gamma => (random.Gamma(2) / 2) - 1,
        _ => throw new ArgumentOutOfRangeException(nameof(distribution)),
    };

    public static bool IsSymmetric(this ErrorDistribution distribution) =>
        distribution is ErrorDistribution.Normal or ErrorDistribution.T3 or ErrorDistribution.Cauchy;

    /// <summary>The probability of a draw below a value.</summary>
    public static double Below(this ErrorDistribution distribution, double value) => distribution switch
    {
        ErrorDistribution.Normal => Normal.CDF(0, 1, value),
        ErrorDistribution.T3 => StudentT.CDF(0, 1, 3, value),
        ErrorDistribution.Cauchy => 0.5 + (Math.Atan(value) / Math.PI),
        ErrorDistribution.Lognormal => LognormalBelow(0, value + Math.Exp(0.5)),
        ErrorDistribution.ChiSquare => GammaBelow(1.5, (value + 3) / 2),
        ErrorDistribution.Gamma => GammaBelow(2, 2 * (value + 1)),
        _ => throw new ArgumentOutOfRangeException(nameof(distribution)),
    };

    /// <summary>The mean of max(value - draw, 0), which for Cauchy noise is infinite.</summary>
    public static double Shortfall(this ErrorDistribution distribution, double value)
    {
        var below = distribution.Below(value);
        var partialMean = distribution switch
        {
            ErrorDistribution.Normal => -Normal.PDF(0, 1, value),
            ErrorDistribution.T3 => -(3 + (value * value)) / 2 * StudentT.PDF(0, 1, 3, value),
            ErrorDistribution.Lognormal => Math.Exp(0.5) * (LognormalBelow(1, value + Math.Exp(0.5)) - below),
            ErrorDistribution.ChiSquare => 3 * (GammaBelow(2.5, (value + 3) / 2) - below),
            ErrorDistribution.Gamma => GammaBelow(3, 2 * (value + 1)) - below,
            _ => double.NegativeInfinity,
        };
        return (value * below) - partialMean;
    }

    private static double LognormalBelow(double logMean, double value) => value > 0 ? Normal.CDF(logMean, 1, Math.Log(value)) : 0;

    private static double GammaBelow(double shape, double value) =>
        value > 0 ? SpecialFunctions.GammaLowerRegularized(shape, value) : 0;
}
