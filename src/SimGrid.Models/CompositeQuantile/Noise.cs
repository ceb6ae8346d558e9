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

    /// <summary>Starts at quantiles of the response, and with its spread as the scale.</summary>
    protected void StartAt(double[] response, double[] probabilities)
    {
        double[] sorted = [.. response.Order()];
        for (var level = 0; level < levels; level++)
        {
            var intercept = Intercepts[level] = Quantiles.OfSorted(sorted, probabilities[level]);
            Scales[level] = sorted.Average(value => Math.Abs(value - intercept)) is > 0 and var spread ? spread : 1;
        }
    }
}

/// <summary>The mean model's noise. Its intercept is drawn with the fixed slopes.</summary>
internal sealed class NormalNoise : Noise
{
    private readonly SpatiotemporalParameters _parameters;

    public NormalNoise(double[] response, SpatiotemporalParameters parameters)
        : base(1)
    {
        _parameters = parameters;
        StartAt(response, [0.5]);
    }

    public override void Update(ReadOnlySpan<double> residuals, Span<double> weights, Span<double> scores, RandomStream random)
    {
        var intercept = Intercepts[0];
        var squares = 0.0;
        foreach (var residual in residuals)
        {
            squares += (residual - intercept) * (residual - intercept);
        }

        Scales[0] = (_parameters.PriorScale + (squares / 2)) / random.Gamma(_parameters.PriorShape + (residuals.Length / 2.0));
        var weight = 1 / Scales[0];
        weights.Fill(weight);
        for (var row = 0; row < residuals.Length; row++)
        {
            scores[row] = weight * (residuals[row] - intercept);
        }
    }
}
