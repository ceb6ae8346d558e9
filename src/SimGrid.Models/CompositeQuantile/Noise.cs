using SimGrid.Numerics;
using SimGrid.Numerics.Random;

namespace SimGrid.Models.CompositeQuantile;

/// <summary>
/// The part of a sampler that knows the noise. It leaves the effects a Gaussian likelihood: a weight and a score a row.
/// </summary>
internal abstract class Noise(int levels)
{
    /// <summary>α for each level.</summary>
    public double[] Intercepts { get; } = new double[levels];

    /// <summary>σ for each level; for normal noise, σ².</summary>
    public double[] Scales { get; } = new double[levels];

    /// <param name="residuals">Each response less all but its intercept.</param>
    public abstract void Update(ReadOnlySpan<double> residuals, Span<double> weights, Span<double> scores, RandomStream random);

    /// <summary>At the present intercepts and scales, and up to a term in the scales alone.</summary>
    public abstract double LogLikelihood(ReadOnlySpan<double> residuals);

    /// <summary>The intercepts and then the scales of a draw that is kept.</summary>
    public virtual double[] Kept(Effects effects, RandomStream random) => [.. Intercepts, .. Scales];

    /// <summary>Starts at quantiles of the response, and with its spread as the scale.</summary>
    protected void StartAt(double[] response, double[] probabilities)
    {
        double[] sorted = [.. response.Order()];
        for (var level = 0; level < levels; level++)
        {
            var intercept = Quantiles.OfSorted(sorted, probabilities[level]);
            var spread = sorted.Average(value => Math.Abs(value - intercept));
            Intercepts[level] = intercept;
            Scales[level] = spread > 0 ? spread : 1;
        }
    }
}
