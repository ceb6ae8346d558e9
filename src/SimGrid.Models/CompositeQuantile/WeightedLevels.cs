using SimGrid.Numerics.Chains;
using SimGrid.Numerics.Random;

namespace SimGrid.Models.CompositeQuantile;

/// <summary>
/// The likelihood of L levels to the power 1 / L, so that a row counts once. To the effects that is the plain likelihood with
/// scales L times as large, which is what <see cref="Noise.Scales"/> holds. A level so weighted has too few rows for a scale of
/// its own, so the levels share one, σ, in fixed ratios.
/// </summary>
internal sealed class WeightedLevels : LaplaceLevels
{
    private readonly double[] _ratios;
    private readonly double[] _residuals;

    public WeightedLevels(CellLayout layout, CompositeQuantileParameters parameters, double[] ratios, VectorStream lanes)
        : base(layout, parameters, lanes)
    {
        _ratios = ratios;
        _residuals = new double[layout.Response.Length];
    }

    private int Levels => Scales.Length;

    public override void Update(ReadOnlySpan<double> residuals, Span<double> weights, Span<double> scores, RandomStream random)
    {
        DrawScales(residuals, random);
        base.Update(residuals, weights, scores, random);
    }

    public override void DrawScales(ReadOnlySpan<double> residuals, RandomStream random)
    {
        var losses = Losses.Of(residuals, Intercepts);
        var prior = Hyperpriors.Noise(Scales[0] / (Levels * _ratios[0]), random);
        var rate = prior.Scale;
        for (var level = 0; level < Levels; level++)
        {
            rate += losses[level] / (Levels * _ratios[level]);
        }

        // The spread of each further intercept adds to the loss, from σ / 2 with many rows to σ with few. That is not noise.
        double rows = residuals.Length;
        var ofIntercepts = (Levels - 1) * ((rows / 2) + Levels) / (rows + Levels);
        var scale = rate / random.Gamma(prior.Shape + rows + ofIntercepts);
        for (var level = 0; level < Levels; level++)
        {
            Scales[level] = Levels * _ratios[level] * scale;
        }
    }

    /// <summary>
    /// The weight suits the effects, which all levels share, but leaves each intercept a wide and skewed posterior. So the
    /// intercepts that are kept are drawn afresh, as quantiles of the residuals of the present effects.
    /// </summary>
    public override double[] Kept(Effects effects, RandomStream random)
    {
        effects.Residuals(_residuals);
        var ranks = Array.ConvertAll(Probabilities, tau => DrawRanks(tau, random));
        OrderStatistics.Place(_residuals, [.. ranks.SelectMany(each => new[] { each.Drawn, each.Low, each.High }).Order()]);
        return [.. ranks.Select(each => DrawIntercept(each, random)), .. Scales.Select(scale => scale / Levels)];
    }

    // σ is drawn with the latent v integrated out, before any of them.
    protected override double DrawScaleGivenLatents(int level, LatentSums sums, int rows, RandomStream random) => Scales[level];

    // The Bayesian bootstrap of a quantile (Rubin 1981), and the ranks that lie one SD to either side of it.
    private (int Drawn, int Low, int High) DrawRanks(double tau, RandomStream random)
    {
        var rows = _residuals.Length;
        var below = random.Gamma(rows * tau);
        var above = random.Gamma(rows * (1 - tau));
        var sd = Math.Sqrt(tau * (1 - tau) / rows);
        return (Rank(below / (below + above)), Rank(tau - sd), Rank(tau + sd));

        int Rank(double share) => Math.Clamp((int)(share * rows), 0, rows - 1);
    }

    // The prior is combined with the bootstrap as if that were normal.
    private double DrawIntercept((int Drawn, int Low, int High) ranks, RandomStream random)
    {
        var ofData = _residuals[ranks.Drawn];
        var ofPrior = Math.Sqrt(Hyperpriors.InterceptVariance) * random.Normal();
        var variance = Math.Pow((_residuals[ranks.High] - _residuals[ranks.Low]) / 2, 2);
        return ofData + ((ofPrior - ofData) * variance / (variance + Hyperpriors.InterceptVariance));
    }
}
