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
}
