using SimGrid.Numerics.Random;

namespace SimGrid.Models.CompositeQuantile;

/// <summary>
/// The asymmetric Laplace likelihood at each level τ, as a normal mixture (Kozumi and Kobayashi 2011): the residual r has mean
/// ξv and variance ζσv, and v is exponential with mean σ. The latent v are drawn afresh in each sweep, so they are no state.
/// </summary>
internal class LaplaceLevels : Noise
{
    private readonly LatentKernel _latents;

    public LaplaceLevels(CellLayout layout, CompositeQuantileParameters parameters, VectorStream lanes)
        : base(parameters.Probabilities.Length)
    {
        Hyperpriors = new Hyperpriors(layout.Units, parameters);
        Probabilities = parameters.Probabilities;
        Losses = new CheckLosses(Probabilities);
        _latents = new LatentKernel(layout.Response.Length, lanes);
        StartAt(layout.Response, Probabilities);
    }

    protected double[] Probabilities { get; }

    protected Hyperpriors Hyperpriors { get; }

    protected CheckLosses Losses { get; }

    public override void Update(ReadOnlySpan<double> residuals, Span<double> weights, Span<double> scores, RandomStream random)
    {
        weights.Clear();
        scores.Clear();
        for (var level = 0; level < Probabilities.Length; level++)
        {
            var (skew, spread) = Mixture(level);

            // B.20, in which ξ² + 2ζ is (ζ / 2)².
            var sums = _latents.Draw(residuals, Intercepts[level], 2 / spread, spread / (4 * Scales[level]));
            Scales[level] = DrawScaleGivenLatents(level, sums, residuals.Length, random);

            // B.6 and B.7.
            var unit = 1 / (spread * Scales[level]);
            var precision = (unit * sums.Inverses) + (1 / Hyperpriors.InterceptVariance);
            var score = unit * (sums.Weighted + (Intercepts[level] * sums.Inverses) - (skew * residuals.Length));
            Intercepts[level] = (score / precision) + (random.Normal() / Math.Sqrt(precision));
            _latents.Collapse(residuals, Intercepts[level], skew, unit, weights, scores);
        }
    }

    public override double LogLikelihood(ReadOnlySpan<double> residuals) => Losses.LogLikelihood(residuals, Intercepts, Scales);

    /// <summary>Draws each σ with the latent v integrated out.</summary>
    public virtual void DrawScales(ReadOnlySpan<double> residuals, RandomStream random)
    {
        var losses = Losses.Of(residuals, Intercepts);
        for (var level = 0; level < Probabilities.Length; level++)
        {
            var prior = Hyperpriors.Noise(Scales[level], random);
            var rate = prior.Scale + losses[level];
            Scales[level] = rate / random.Gamma(prior.Shape + residuals.Length);
        }
    }

    protected virtual double DrawScaleGivenLatents(int level, LatentSums sums, int rows, RandomStream random)
    {
        var (skew, spread) = Mixture(level);
        var prior = Hyperpriors.Noise(Scales[level], random);
        var rate = prior.Scale + ScaleRate(sums, skew, spread);
        return rate / random.Gamma(prior.Shape + (1.5 * rows));
    }

    /// <summary>Σ (r - ξv)² / (2ζv) + v. The supplement prints it without the ξv.</summary>
    protected virtual double ScaleRate(LatentSums sums, double skew, double spread) =>
        ((sums.WeightedSquares - (2 * skew * sums.Residuals) + (skew * skew * sums.Latents)) / (2 * spread)) + sums.Latents;

    // ξ and ζ.
    private (double Skew, double Spread) Mixture(int level)
    {
        var tau = Probabilities[level];
        return ((1 - (2 * tau)) / (tau * (1 - tau)), 2 / (tau * (1 - tau)));
    }
}
