using SimGrid.Core;
using SimGrid.Numerics.Graphs;

namespace SimGrid.Models.CompositeQuantile;

/// <summary>The paper's priors are vague only for data of a moderate size, and its constraints suit a connected graph.</summary>
internal static class SpatiotemporalWarnings
{
    private const double LargestPriorShare = 0.1;
    private const double ExtremeRows = 0.01;
    private const double LargestShareOfExtremes = 0.9;

    public static IEnumerable<string> Of(CellLayout layout, SpatiotemporalParameters parameters, PosteriorMean fit, Target beta)
    {
        var parts = ConnectedParts.Of(layout.Space).Length;
        if (parts > 1)
        {
            yield return $"the graph has {parts} parts; spatial effects sum to 0 in each, "
                + "so the parts share one level and an island has none";
        }

        if (IsInterceptFarOut(parameters, fit) || (fit.Variances.OfBeta is null && IsSlopeFarOut(parameters, beta)))
        {
            yield return "an intercept or slope lies far out in its prior; "
                + "scale the data, or raise intercept_variance or slope_variance";
        }

        if (parameters.PriorScale > LargestPriorShare * fit.Scales.Min() * fit.Residuals.Length)
        {
            yield return "the noise is so small that prior_scale inflates it; scale the response, or lower prior_scale";
        }

        if (parameters is CompositeQuantileParameters && DoExtremesSetTheScale(fit))
        {
            yield return "a few extreme responses inflate the scale over tenfold, so the priors shrink the effects too far; "
                + "check those rows, or cap them, which leaves the quantiles as they are";
        }
    }

    // A quantile ignores how far out a row lies. The scale is a mean of the check loss, and does not.
    private static bool DoExtremesSetTheScale(PosteriorMean fit)
    {
        var middle = fit.MiddleResidual;
        double[] distances = [.. fit.Residuals.Select(residual => Math.Abs(residual - middle)).OrderDescending()];
        var extremes = (int)Math.Ceiling(ExtremeRows * distances.Length);
        return distances.Take(extremes).Sum() > LargestShareOfExtremes * distances.Sum();
    }

    // A prior that is far too narrow holds the estimate near 0, and the noise takes the blame. The residuals still show it.
    private static bool IsInterceptFarOut(SpatiotemporalParameters parameters, PosteriorMean fit) =>
        fit.Intercepts.Append(fit.MiddleResidual).Any(alpha => alpha * alpha > 4 * parameters.InterceptVariance);

    // Likewise a slope that is held near 0 keeps most of its prior's spread.
    private static bool IsSlopeFarOut(SpatiotemporalParameters parameters, Target beta) =>
        beta.Values.Any(slope => slope * slope > 4 * parameters.SlopeVariance)
        || beta.Se!.Any(sd => 4 * sd * sd > parameters.SlopeVariance);
}
