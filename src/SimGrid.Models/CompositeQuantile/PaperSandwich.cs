using System.Numerics.Tensors;
using SimGrid.Numerics.Dense;
using SimGrid.Numerics.Random;

namespace SimGrid.Models.CompositeQuantile;

/// <summary>The sandwich of the paper's likelihood, at the posterior mean. Each step flips the rows' signs at random.</summary>
internal sealed class PaperSandwich : Sandwich
{
    private readonly CellLayout _layout;
    private readonly PosteriorMean _fit;
    private readonly ScoreResponse _response;
    private readonly InterceptResponse[] _intercepts;
    private readonly double[] _scores;
    private readonly double[] _roots;
    private readonly double[] _signs;
    private readonly double[] _flipped;

    public PaperSandwich(CellLayout layout, SpatiotemporalParameters parameters, EffectBasis? basis, PosteriorMean fit)
    {
        var rows = new RowSensitivity(layout, fit, fit.Scales);
        _layout = layout;
        _fit = fit;
        _scores = Array.ConvertAll(fit.Residuals, rows.Score);
        _signs = new double[_scores.Length];
        _flipped = new double[_scores.Length];

        var working = new WorkingModel(layout);
        var curvatures = new double[_scores.Length];
        _intercepts = new InterceptResponse[fit.Intercepts.Length];
        for (var level = 0; level < _intercepts.Length; level++)
        {
            double[] ofLevel = [.. fit.Residuals.Select((residual, row) => rows.Curvature(row, level, residual))];
            Vectors.AddScaled(curvatures, 1, ofLevel);
            working.Collapse([], ofLevel);
            var cross = new Effects(layout, parameters.VaryingSlopes);
            var own = cross.Gather(working) + (1 / fit.Variances.Hyperpriors.InterceptVariance);
            _intercepts[level] = new InterceptResponse(cross.Values, own);
        }

        _roots = Array.ConvertAll(curvatures, Math.Sqrt);
        _response = new ScoreResponse(layout, parameters, basis, fit.Variances, curvatures);
    }

    public override void AddStep(int step, RandomStream random, SandwichSums sums)
    {
        DrawSigns(_signs, random);
        var response = AddSquares(_roots, sums.Assumed);
        var first = response.Values.Length;
        foreach (var (level, intercept) in _intercepts.Index())
        {
            // Given the effects, an intercept varies by its own curvature alone.
            sums.Assumed[first + level] += (1 / intercept.Curvature) + Math.Pow(intercept.To(score: 0, response), 2);
        }

        response = AddSquares(_scores, sums.Actual);
        foreach (var (level, intercept) in _intercepts.Index())
        {
            sums.Actual[first + level] += Math.Pow(intercept.To(FlippedScore(level), response), 2);
        }
    }

    private double FlippedScore(int level)
    {
        Array.Fill(_flipped, _fit.Probabilities[level]);
        CheckLossKernel.LowerScores(_fit.Residuals, _fit.Intercepts[level], 1, _flipped);
        return Vectors.Dot(_flipped, _signs) / _fit.Scales[level];
    }

    private Effects AddSquares(double[] sizes, double[] sums)
    {
        TensorPrimitives.Multiply(sizes, _signs, _flipped);
        var response = _response.To(_flipped);
        var values = response.Values;
        for (var i = 0; i < values.Length; i++)
        {
            sums[i] += values[i] * values[i];
        }

        var ofSlopes = sums.AsSpan(values.Length + _intercepts.Length);
        for (var i = 0; i < ofSlopes.Length; i++)
        {
            var slope = response.Slope(i / _layout.Regions, i % _layout.Regions);
            ofSlopes[i] += slope * slope;
        }

        return response;
    }

    /// <param name="Cross">The curvature between an intercept and each effect.</param>
    private sealed record InterceptResponse(double[] Cross, double Curvature)
    {
        public double To(double score, Effects response) => (score - Vectors.Dot(Cross, response.Values)) / Curvature;
    }
}
