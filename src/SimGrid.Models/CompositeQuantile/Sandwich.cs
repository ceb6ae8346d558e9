using SimGrid.Numerics.Random;

namespace SimGrid.Models.CompositeQuantile;

/// <summary>The data's share of a quantity's variance: as the posterior takes it to be, and as it is.</summary>
/// <param name="Whole">The assumed share plus the prior's, or 0 if that is not known.</param>
internal readonly record struct SandwichVariances(double Assumed, double Actual, double Whole)
{
    /// <summary>The prior's share of a posterior variance is kept, and the data's is replaced.</summary>
    public double Adjust(double posterior) => Actual + Math.Max(0, posterior - Assumed);

    /// <summary>The same as a factor of the posterior SD, which does not magnify that SD's Monte Carlo error.</summary>
    public double Stretch(double posterior)
    {
        var whole = Math.Max(Assumed, Whole > 0 ? Whole : posterior);
        return whole > 0 ? Math.Sqrt(Math.Max(0, 1 + ((Actual - Assumed) / whole))) : 1;
    }
}

/// <summary>What the steps of a sandwich add up, for each quantity that <see cref="Quantities"/> numbers for it.</summary>
internal sealed class SandwichSums(int quantities)
{
    public double[] Assumed { get; } = new double[quantities];

    public double[] Actual { get; } = new double[quantities];

    public double[] Whole { get; } = new double[quantities];

    public SandwichVariances Mean(int quantity, int steps) =>
        new(Assumed[quantity] / steps, Actual[quantity] / steps, Whole[quantity] / steps);
}

/// <summary>
/// The composite likelihood is not the noise's density, so its curvature C is not the variance J of its score (Yang, Wang and
/// He 2016). With H = C + the prior's precision, the data's share of the posterior variance is H⁻¹CH⁻¹, where the estimates
/// really vary by H⁻¹JH⁻¹. Both are means over a number of steps.
/// </summary>
internal abstract class Sandwich
{
    public abstract void AddStep(int step, RandomStream random, SandwichSums sums);

    protected static void DrawSigns(Span<double> signs, RandomStream random)
    {
        foreach (ref var sign in signs)
        {
            sign = (long)random.NextBits() < 0 ? -1 : 1;
        }
    }
}
