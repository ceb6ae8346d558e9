using SimGrid.Numerics.Random;

namespace SimGrid.Models.CompositeQuantile;

/// <summary>
/// The asymmetric Laplace likelihood at each level τ, as a normal mixture (Kozumi and Kobayashi 2011): the residual r has mean
/// ξv and variance ζσv, and v is exponential with mean σ. The latent v are drawn afresh in each sweep, so they are no state.
/// </summary>
internal class LaplaceLevels : Noise
{
    private readonly double[] _probabilities;
    private readonly SpatiotemporalParameters _parameters;
    private readonly LatentKernel _latents;
    private readonly CheckLosses _losses;

    public LaplaceLevels(double[] response, CompositeQuantileParameters parameters, VectorStream lanes)
        : base(parameters.Probabilities.Length)
    {
        _probabilities = parameters.Probabilities;
        _parameters = parameters;
        _latents = new LatentKernel(response.Length, lanes);
        _losses = new CheckLosses(_probabilities);
        StartAt(response, _probabilities);
    }

    public override void Update(ReadOnlySpan<double> residuals, Span<double> weights, Span<double> scores, RandomStream random)
    {
        weights.Clear();
        scores.Clear();
        for (var level = 0; level < _probabilities.Length; level++)
        {
            var tau = _probabilities[level];
            var skew = (1 - (2 * tau)) / (tau * (1 - tau)); // ξ
            var spread = 2 / (tau * (1 - tau)); // ζ

            // B.20, in which ξ² + 2ζ is (ζ / 2)².
            var sums = _latents.Draw(residuals, Intercepts[level], 2 / spread, spread / (4 * Scales[level]));
            var rate = _parameters.PriorScale + ScaleRate(sums, skew, spread);
            var shape = _parameters.PriorShape + (1.5 * residuals.Length);
            Scales[level] = rate / random.Gamma(shape);

            // B.6 and B.7.
            var unit = 1 / (spread * Scales[level]);
            var precision = (unit * sums.Inverses) + (1 / _parameters.InterceptVariance);
            var score = unit * (sums.Weighted + (Intercepts[level] * sums.Inverses) - (skew * residuals.Length));
            Intercepts[level] = (score / precision) + (random.Normal() / Math.Sqrt(precision));
            _latents.Collapse(residuals, Intercepts[level], skew, unit, weights, scores);
        }
    }

    public override double LogLikelihood(ReadOnlySpan<double> residuals) => _losses.LogLikelihood(residuals, Intercepts, Scales);

    /// <summary>Draws each σ with the latent v integrated out.</summary>
    public void DrawScales(ReadOnlySpan<double> residuals, RandomStream random)
    {
        var losses = _losses.Of(residuals, Intercepts);
        for (var level = 0; level < _probabilities.Length; level++)
        {
            var rate = _parameters.PriorScale + losses[level];
            Scales[level] = rate / random.Gamma(_parameters.PriorShape + residuals.Length);
        }
    }

    /// <summary>Σ (r - ξv)² / (2ζv) + v. The supplement prints it without the ξv.</summary>
    protected virtual double ScaleRate(LatentSums sums, double skew, double spread) =>
        ((sums.WeightedSquares - (2 * skew * sums.Residuals) + (skew * skew * sums.Latents)) / (2 * spread)) + sums.Latents;
}
