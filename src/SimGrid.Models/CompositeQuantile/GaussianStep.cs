using SimGrid.Numerics.Dense;
using SimGrid.Numerics.Random;

namespace SimGrid.Models.CompositeQuantile;

/// <summary>Draws the change in a Gaussian block from its precision and score. With no stream, gives the mean change.</summary>
internal static class GaussianStep
{
    public static double Of(double precision, double score, RandomStream? random) =>
        (score / precision) + ((random?.Normal() ?? 0) / Math.Sqrt(precision));

    /// <summary>Overwrites the score with the change.</summary>
    public static void Of(Cholesky precision, Span<double> score, RandomStream? random)
    {
        precision.SolveLower(score);
        foreach (ref var value in score)
        {
            value += random?.Normal() ?? 0;
        }

        precision.SolveUpper(score);
    }
}
