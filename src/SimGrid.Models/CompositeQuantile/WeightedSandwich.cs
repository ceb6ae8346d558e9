using SimGrid.Numerics.Dense;

namespace SimGrid.Models.CompositeQuantile;

/// <summary>The sandwich of <see cref="WeightedLevels"/>, in the data's units.</summary>
internal abstract class WeightedSandwich : Sandwich
{
    private readonly CellLayout _layout;
    private readonly DataUnits _units;
    private readonly int _levels;
    private readonly double[] _covariateMeans;

    protected WeightedSandwich(
        CellLayout layout, SpatiotemporalParameters parameters, PosteriorMean fit, IReadOnlyList<double[]> draws)
    {
        _layout = layout;
        _units = new DataUnits(layout, parameters);
        _levels = fit.Scales.Length;
        _covariateMeans = [.. layout.Data.Rows.Covariates.Select(covariate => covariate.Values.Average())];
        var rows = new RowSensitivity(layout, fit, Array.ConvertAll(fit.Scales, scale => scale * _levels));
        (SquaredScores, Curvatures) = rows.Averages(draws);
    }

    protected double[] SquaredScores { get; }

    protected double[] Curvatures { get; }

    /// <summary>
    /// What a change in the effects does to each quantity. An intercept is drawn as a quantile of the residuals, so only the
    /// part of it that follows the slopes needs correcting.
    /// </summary>
    protected double[] Reported(Effects change)
    {
        var effects = change.Values.Length;
        var reported = new double[effects + _levels + (_layout.Slopes * _layout.Regions)];
        change.Values.CopyTo(reported, 0);
        reported.AsSpan(effects, _levels).Fill(-Vectors.Dot(change.Beta, _covariateMeans));
        _units.ConvertChange(reported);
        for (var slope = 0; slope < _layout.Slopes * _layout.Regions; slope++)
        {
            reported[effects + _levels + slope] = change.SlopeIn(reported, slope / _layout.Regions, slope % _layout.Regions);
        }

        return reported;
    }

    protected static void AddProducts(double[] sums, double weight, double[] left, double[] right)
    {
        for (var i = 0; i < sums.Length; i++)
        {
            sums[i] += weight * left[i] * right[i];
        }
    }
}
