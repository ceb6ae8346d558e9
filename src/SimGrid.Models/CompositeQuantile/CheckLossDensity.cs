using SimGrid.Numerics.Dense;

namespace SimGrid.Models.CompositeQuantile;

/// <summary>The log posterior of the effects' coordinates and then the intercepts, given the scales and variances.</summary>
internal sealed class CheckLossDensity(
    CellLayout layout, CompositeQuantileParameters parameters, EffectBasis basis, WorkingModel working, double[] scales)
{
    private readonly double[] _probabilities = parameters.Probabilities;
    private readonly Effects _effects = new(layout, parameters.VaryingSlopes);
    private readonly Effects _moved = new(layout, parameters.VaryingSlopes);
    private readonly double[] _residuals = new double[layout.Response.Length];
    private readonly double[] _scores = new double[layout.Response.Length];
    private readonly int[] _below = new int[scales.Length];
    private readonly CheckLosses _losses = new(parameters.Probabilities);
    private readonly SingleScores _rough = new(layout, scales.Length);

    /// <summary>The prior's, which the caller sets.</summary>
    public double[] Precisions { get; } = new double[basis.Count + scales.Length];

    public double Evaluate(ReadOnlySpan<double> position, Span<double> gradient) =>
        LogLikelihood(position, gradient) + AddPrior(position, gradient);

    /// <summary>Writes the gradient to single precision.</summary>
    public void Steer(ReadOnlySpan<double> position, Span<double> gradient)
    {
        basis.Expand(position, _effects);
        _rough.Score(_effects, position[basis.Count..], scales, ScoreAboveAll(), working);
        for (var level = 0; level < scales.Length; level++)
        {
            _below[level] = _rough.Below(level);
        }

        Gather(gradient);
        AddPrior(position, gradient);
    }

    public double LogLikelihood(ReadOnlySpan<double> position)
    {
        basis.Expand(position, _effects);
        _effects.Residuals(_residuals);
        return _losses.LogLikelihood(_residuals, position[basis.Count..], scales);
    }

    /// <summary>For a position that differs from the last in β and θ alone. Only the covariates that moved are read.</summary>
    public double LogLikelihoodOfNewSlopes(ReadOnlySpan<double> position)
    {
        basis.Expand(position, _moved);
        for (var region = 0; region < layout.Regions; region++)
        {
            var (first, end) = layout.RowsOfRegion(region);
            for (var h = 0; h < layout.Slopes; h++)
            {
                var change = _moved.Slope(h, region) - _effects.Slope(h, region);
                if (change != 0)
                {
                    Vectors.AddScaled(_residuals.AsSpan(first..end), -change, layout.Design.Row(h)[first..end]);
                }
            }
        }

        _moved.Values.CopyTo(_effects.Values, 0);
        return _losses.LogLikelihood(_residuals, position[basis.Count..], scales);
    }

    public double LogLikelihood(ReadOnlySpan<double> position, Span<double> gradient)
    {
        var intercepts = position[basis.Count..];
        basis.Expand(position, _effects);
        ScoreRows(intercepts);
        Gather(gradient);

        // A check loss is its own slope times r - α, so the scores give the likelihood too.
        return Vectors.Dot(intercepts, gradient[basis.Count..]) - Vectors.Dot(_residuals, _scores);
    }

    // Returns the prior's log density.
    private double AddPrior(ReadOnlySpan<double> position, Span<double> gradient)
    {
        var logDensity = 0.0;
        for (var i = 0; i < position.Length; i++)
        {
            gradient[i] -= Precisions[i] * position[i];
            logDensity -= Precisions[i] * position[i] * position[i] / 2;
        }

        return logDensity;
    }

    // From the working model's scores, and the counts of rows below each intercept.
    private void Gather(Span<double> gradient)
    {
        _effects.Gather(working);
        basis.Project(_effects, gradient);
        for (var level = 0; level < scales.Length; level++)
        {
            gradient[basis.Count + level] = ((_probabilities[level] * _residuals.Length) - _below[level]) / scales[level];
        }
    }

    private double ScoreAboveAll()
    {
        var score = 0.0;
        for (var level = 0; level < scales.Length; level++)
        {
            score += _probabilities[level] / scales[level];
        }

        return score;
    }

    // A region at a time, so that its covariates are still in the cache when its scores meet them.
    private void ScoreRows(ReadOnlySpan<double> intercepts)
    {
        var aboveAll = ScoreAboveAll();
        Array.Clear(_below);
        for (var region = 0; region < layout.Regions; region++)
        {
            _effects.Residuals(region, _residuals);
            var (first, end) = layout.RowsOfRegion(region);
            var residuals = _residuals.AsSpan(first..end);
            var scores = _scores.AsSpan(first..end);
            scores.Fill(aboveAll);
            for (var level = 0; level < scales.Length; level++)
            {
                _below[level] += CheckLossKernel.LowerScores(residuals, intercepts[level], 1 / scales[level], scores);
            }

            working.Score(region, _scores);
        }
    }
}
