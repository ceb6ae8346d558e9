using System.Numerics.Tensors;
using MathNet.Numerics.Distributions;
using SimGrid.Numerics;
using SimGrid.Numerics.Random;

namespace SimGrid.Models.CompositeQuantile;

/// <summary>
/// The composite likelihood counts each row once for each level and is not the noise's density, so its curvature C is not the
/// variance J of its score (Yang, Wang and He 2016). With H = C + the prior's precision, the data's share of the posterior
/// variance is H⁻¹CH⁻¹, where the estimates really vary by H⁻¹JH⁻¹. Both are found by flipping the rows' signs at random and
/// solving with the sampler's own blocks, so they respect the constraints and stay sparse.
/// </summary>
internal sealed class Sandwich
{
    private const int MostSweeps = 200;
    private const int LeastRowsForOwnSpread = 20;
    private const double Settled = 1e-4;

    private readonly CellLayout _layout;
    private readonly PosteriorMean _fit;
    private readonly WorkingModel _working;
    private readonly EffectBlocks _blocks;
    private readonly Effects _response;
    private readonly double[] _scores;
    private readonly double[] _roots;
    private readonly double[] _signs;
    private readonly double[] _flipped;

    public Sandwich(CellLayout layout, SpatiotemporalParameters parameters, PosteriorMean fit)
    {
        _layout = layout;
        _fit = fit;
        _working = new WorkingModel(layout);
        _blocks = new EffectBlocks(layout, _working, parameters.InterceptVariance);
        _response = new Effects(layout, parameters.VaryingSlopes);
        _scores = Array.ConvertAll(fit.Residuals, ScoreOf);
        var curvatures = Curvatures();
        _working.Collapse(curvatures, []);
        _roots = Array.ConvertAll(curvatures, Math.Sqrt);
        _signs = new double[_scores.Length];
        _flipped = new double[_scores.Length];
    }

    /// <summary>The quantities: the effects, and then each covariate's slope in each region.</summary>
    public static int Count(CellLayout layout, Effects effects) => effects.Values.Length + (layout.Slopes * layout.Regions);

    /// <summary>The prior's share of a posterior variance is kept, and the data's is replaced.</summary>
    public static double Adjust(double posterior, double assumed, double actual) => actual + Math.Max(0, posterior - assumed);

    /// <summary>Adds one draw's squares to the sums that estimate the two variances of each quantity.</summary>
    public void AddDraw(RandomStream random, double[] assumed, double[] actual)
    {
        foreach (ref var sign in _signs.AsSpan())
        {
            sign = (long)random.NextBits() < 0 ? -1 : 1;
        }

        AddSquares(_roots, assumed);
        AddSquares(_scores, actual);
    }

    private static double Spread(ReadOnlySpan<double> values)
    {
        var sorted = values.ToArray();
        Array.Sort(sorted);
        return (Quantiles.OfSorted(sorted, 0.75) - Quantiles.OfSorted(sorted, 0.25)) / 1.349;
    }

    // The slope of a row's composite log likelihood in its fitted value.
    private double ScoreOf(double residual)
    {
        var score = 0.0;
        for (var level = 0; level < _fit.Probabilities.Length; level++)
        {
            var below = residual < _fit.Intercepts[level] ? 1 : 0;
            score += (_fit.Probabilities[level] - below) / _fit.Scales[level];
        }

        return score;
    }

    // A level's curvature is the noise's density at its intercept, over σ. Powell's (1991) kernel estimate takes it row by row,
    // and a bandwidth for each cell follows cells whose noise is much smaller than the others'.
    private double[] Curvatures()
    {
        var residuals = _fit.Residuals;
        var curvatures = new double[residuals.Length];
        var spread = Spread(residuals);
        var overall = spread > 0 ? spread : _fit.Scales.Max();
        var narrowing = 4.5 / Math.Cbrt((double)residuals.Length * _fit.Intercepts.Length);
        for (var cell = 0; cell < _layout.Cells; cell++)
        {
            var (first, end) = _layout.RowsOf(cell);
            var own = end - first < LeastRowsForOwnSpread
                ? overall
                : Math.Max(1e-3 * overall, Spread(residuals.AsSpan(first..end)));
            for (var row = first; row < end; row++)
            {
                for (var level = 0; level < _fit.Intercepts.Length; level++)
                {
                    curvatures[row] += Normal.PDF(_fit.Intercepts[level], own * narrowing, residuals[row]) / _fit.Scales[level];
                }
            }
        }

        return curvatures;
    }

    private void AddSquares(double[] sizes, double[] sums)
    {
        TensorPrimitives.Multiply(sizes, _signs, _flipped);
        _working.Collapse([], _flipped);
        SolveResponse();

        var values = _response.Values;
        for (var i = 0; i < sums.Length; i++)
        {
            var slope = i - values.Length;
            var value = slope < 0 ? values[i] : _response.Slope(slope / _layout.Regions, slope % _layout.Regions);
            sums[i] += value * value;
        }
    }

    // How the effects answer the working model's scores, by Gauss-Seidel sweeps until one adds little movement.
    private void SolveResponse()
    {
        Array.Clear(_response.Values);
        Span<double> shift = [0];
        var before = 0.0;
        for (var sweep = 0; sweep < MostSweeps; sweep++)
        {
            _blocks.Update(_response, shift, _fit.Variances, random: null);
            if (_working.Movement - before <= Settled * _working.Movement)
            {
                break;
            }

            before = _working.Movement;
        }
    }
}
