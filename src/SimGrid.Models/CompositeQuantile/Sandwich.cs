using System.Numerics.Tensors;
using MathNet.Numerics.Distributions;
using SimGrid.Numerics;
using SimGrid.Numerics.Dense;
using SimGrid.Numerics.Random;

namespace SimGrid.Models.CompositeQuantile;

/// <summary>The data's share of a quantity's variance: as the posterior takes it to be, and as it is.</summary>
internal readonly record struct SandwichVariances(double Assumed, double Actual)
{
    /// <summary>The prior's share of a posterior variance is kept, and the data's is replaced.</summary>
    public double Adjust(double posterior) => Actual + Math.Max(0, posterior - Assumed);
}

/// <summary>
/// The composite likelihood counts each row once for each level and is not the noise's density, so its curvature C is not the
/// variance J of its score (Yang, Wang and He 2016). With H = C + the prior's precision, the data's share of the posterior
/// variance is H⁻¹CH⁻¹, where the estimates really vary by H⁻¹JH⁻¹. Both are found by flipping the rows' signs at random and
/// solving with the sampler's own blocks, so they respect the constraints and a large panel stays sparse.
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
    private readonly JointBlock? _joint;
    private readonly InterceptResponse[] _intercepts;
    private readonly Effects _response;
    private readonly double[] _scores;
    private readonly double[] _roots;
    private readonly double[] _signs;
    private readonly double[] _flipped;

    public Sandwich(CellLayout layout, SpatiotemporalParameters parameters, EffectBasis? basis, PosteriorMean fit)
    {
        _layout = layout;
        _fit = fit;
        _working = new WorkingModel(layout);
        _blocks = new EffectBlocks(layout, _working, parameters.InterceptVariance);
        _response = new Effects(layout, parameters.VaryingSlopes);
        _scores = Array.ConvertAll(fit.Residuals, ScoreOf);
        _signs = new double[_scores.Length];
        _flipped = new double[_scores.Length];

        var bandwidths = Bandwidths();
        var curvatures = new double[_scores.Length];
        _intercepts = new InterceptResponse[fit.Intercepts.Length];
        for (var level = 0; level < _intercepts.Length; level++)
        {
            var ofLevel = Curvatures(level, bandwidths);
            Vectors.AddScaled(curvatures, 1, ofLevel);
            _working.Collapse([], ofLevel);
            var cross = new Effects(layout, parameters.VaryingSlopes);
            var own = cross.Gather(_working) + (1 / parameters.InterceptVariance);
            _intercepts[level] = new InterceptResponse(cross.Values, own);
        }

        _working.Collapse(curvatures, []);
        _roots = Array.ConvertAll(curvatures, Math.Sqrt);
        if (basis is not null)
        {
            _joint = new JointBlock(basis, _working, new Effects(layout, parameters.VaryingSlopes), parameters.InterceptVariance);
            _joint.Factor(fit.Variances, scale: 1);
        }
    }

    /// <summary>Adds one draw's squares to the sums that estimate the two variances of each quantity.</summary>
    public void AddDraw(RandomStream random, double[] assumed, double[] actual)
    {
        foreach (ref var sign in _signs.AsSpan())
        {
            sign = (long)random.NextBits() < 0 ? -1 : 1;
        }

        var first = _response.Values.Length;
        AddSquares(_roots, assumed);
        foreach (var (level, intercept) in _intercepts.Index())
        {
            // Given the effects, an intercept varies by its own curvature alone.
            assumed[first + level] += (1 / intercept.Curvature) + Math.Pow(intercept.To(score: 0, _response), 2);
        }

        AddSquares(_scores, actual);
        foreach (var (level, intercept) in _intercepts.Index())
        {
            actual[first + level] += Math.Pow(intercept.To(FlippedScore(level), _response), 2);
        }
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

    private double FlippedScore(int level)
    {
        Array.Fill(_flipped, _fit.Probabilities[level]);
        CheckLossKernel.LowerScores(_fit.Residuals, _fit.Intercepts[level], 1, _flipped);
        return Vectors.Dot(_flipped, _signs) / _fit.Scales[level];
    }

    // A level's curvature is the noise's density at its intercept, over σ. Powell's (1991) kernel estimate takes it row by row.
    private double[] Curvatures(int level, double[] bandwidths)
    {
        var intercept = _fit.Intercepts[level];
        var scale = _fit.Scales[level];
        return [.. bandwidths.Zip(_fit.Residuals, (width, residual) => Normal.PDF(intercept, width, residual) / scale)];
    }

    // One for each cell, so as to follow cells whose noise is much smaller than the others'.
    private double[] Bandwidths()
    {
        var residuals = _fit.Residuals;
        var bandwidths = new double[residuals.Length];
        var spread = Spread(residuals);
        var overall = spread > 0 ? spread : _fit.Scales.Max();
        var narrowing = 4.5 / Math.Cbrt((double)residuals.Length * _fit.Intercepts.Length);
        for (var cell = 0; cell < _layout.Cells; cell++)
        {
            var (first, end) = _layout.RowsOf(cell);
            var own = end - first < LeastRowsForOwnSpread
                ? overall
                : Math.Max(1e-3 * overall, Spread(residuals.AsSpan(first..end)));
            bandwidths.AsSpan(first..end).Fill(own * narrowing);
        }

        return bandwidths;
    }

    private void AddSquares(double[] sizes, double[] sums)
    {
        TensorPrimitives.Multiply(sizes, _signs, _flipped);
        _working.Collapse([], _flipped);
        SolveResponse();

        var values = _response.Values;
        for (var i = 0; i < values.Length; i++)
        {
            sums[i] += values[i] * values[i];
        }

        var ofSlopes = sums.AsSpan(values.Length + _intercepts.Length);
        for (var i = 0; i < ofSlopes.Length; i++)
        {
            var slope = _response.Slope(i / _layout.Regions, i % _layout.Regions);
            ofSlopes[i] += slope * slope;
        }
    }

    // How the effects answer the working model's scores: at once, or by Gauss-Seidel sweeps until one adds little movement.
    private void SolveResponse()
    {
        Array.Clear(_response.Values);
        Span<double> shift = [0];
        if (_joint is not null)
        {
            _joint.Update(_response, ref shift[0], random: null);
            return;
        }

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

    /// <param name="Cross">The curvature between an intercept and each effect.</param>
    private sealed record InterceptResponse(double[] Cross, double Curvature)
    {
        public double To(double score, Effects response) => (score - Vectors.Dot(Cross, response.Values)) / Curvature;
    }
}
