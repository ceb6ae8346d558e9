using SimGrid.Numerics.Random;

namespace SimGrid.Models.CompositeQuantile;

internal readonly record struct InverseGamma(double Shape, double Scale)
{
    /// <summary>The log density of the logarithm, up to a constant.</summary>
    public double LogDensity(double value) => (-Shape * Math.Log(value)) - (Scale / value);
}

/// <summary>The fixed numbers of the priors, in the sampler's units. Those that the user wrote are in the data's.</summary>
internal sealed class Hyperpriors(Units units, SpatiotemporalParameters parameters)
{
    private const double PaperVariance = 1000;
    private const double PaperShapeAndScale = 0.001;
    private const double StandardVariance = 1e6;

    // Keeps the noise of data that fit exactly from reaching 0.
    private const double LeastNoise = 1e-6;

    public double InterceptVariance => NormalVariance(parameters.InterceptVariance, units.Response.Unit);

    /// <summary>Of the variances of φ, ψ and γ. Null for a half-Cauchy SD (Gelman 2006), which sets no least size.</summary>
    public InverseGamma? Fields => InverseGammaIn(Square(units.Response.Unit));

    /// <summary>Likewise for a θ that has no horseshoe.</summary>
    public InverseGamma? Theta(int covariate) => InverseGammaIn(Square(units.OfSlope(covariate)));

    /// <summary>
    /// Of σ, or for the mean of σ², given an auxiliary variable that this draws. By default σ has the density 1 / (1 + σ)², or
    /// for the mean is half-Cauchy, and so is flat near 0. A prior that is flat in log σ, as the paper's nearly is, lets the
    /// interaction take the place of the noise when cells have one row.
    /// </summary>
    public InverseGamma Noise(double current, RandomStream random)
    {
        var (shape, unit, least) = parameters is CompositeQuantileParameters
            ? (1, units.Response.Unit, LeastNoise)
            : (0.5, Square(units.Response.Unit), Square(LeastNoise));
        return InverseGammaIn(unit) ?? new(shape, least + (random.Gamma(2 * shape) / (1 + (1 / current))));
    }

    public double SlopeVariance(int covariate) => NormalVariance(parameters.SlopeVariance, units.OfSlope(covariate));

    private static double Square(double value) => value * value;

    private double NormalVariance(double? written, double unit) =>
        written / Square(unit) ?? (parameters.Priors == Priors.Paper ? PaperVariance : StandardVariance);

    private InverseGamma? InverseGammaIn(double unit) =>
        parameters is { Priors: Priors.Scaled, PriorShape: null, PriorScale: null }
            ? null
            : new(parameters.PriorShape ?? PaperShapeAndScale, parameters.PriorScale / unit ?? PaperShapeAndScale);
}
