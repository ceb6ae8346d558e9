using MathNet.Numerics.Distributions;
using SimGrid.Numerics;

namespace SimGrid.Models.CompositeQuantile;

/// <summary>The slope and the curvature of each row's composite log likelihood in its fitted value.</summary>
/// <param name="scales">Those that the effects see.</param>
internal sealed class RowSensitivity(CellLayout layout, PosteriorMean fit, double[] scales)
{
    private const int LeastRowsForOwnSpread = 20;

    // Averages take as many draws as make this many evaluations of the kernel, within these limits.
    private const int Evaluations = 4_000_000;
    private const int LeastDraws = 10;
    private const int MostDraws = 1000;

    private readonly double[] _bandwidths = Bandwidths(layout, fit);

    public double Score(double residual)
    {
        var score = 0.0;
        for (var level = 0; level < scales.Length; level++)
        {
            var below = residual < fit.Intercepts[level] ? 1 : 0;
            score += (fit.Probabilities[level] - below) / scales[level];
        }

        return score;
    }

    /// <summary>The noise's density at a level's intercept, over σ, by Powell's (1991) kernel estimate.</summary>
    public double Curvature(int row, int level, double residual) =>
        Normal.PDF(fit.Intercepts[level], _bandwidths[row], residual) / scales[level];

    /// <summary>Over the posterior, since with few rows a cell its mean's residuals are smaller than the noise.</summary>
    public (double[] SquaredScores, double[] Curvatures) Averages(IReadOnlyList<double[]> draws)
    {
        var rows = _bandwidths.Length;
        var count = Math.Min(draws.Count, Math.Clamp(Evaluations / rows / scales.Length, LeastDraws, MostDraws));
        var effects = new Effects(layout, fit.Effects.Varying > 0);
        var residuals = new double[rows];
        var squaredScores = new double[rows];
        var curvatures = new double[rows];
        for (var k = 0; k < count; k++)
        {
            // An empty region or period moves the intercepts against the effects, so residuals are taken from their mean.
            var draw = draws[(int)((long)k * draws.Count / count)];
            draw.AsSpan(0, effects.Values.Length).CopyTo(effects.Values);
            effects.Residuals(residuals);
            var shift = fit.Intercepts.Average() - draw.Skip(effects.Values.Length).Take(scales.Length).Average();
            for (var row = 0; row < rows; row++)
            {
                var residual = residuals[row] + (layout.Observed[row] - layout.Response[row]) + shift;
                squaredScores[row] += Math.Pow(Score(residual), 2) / count;
                for (var level = 0; level < scales.Length; level++)
                {
                    curvatures[row] += Curvature(row, level, residual) / count;
                }
            }
        }

        return (squaredScores, curvatures);
    }

    private static double Spread(ReadOnlySpan<double> values)
    {
        var sorted = values.ToArray();
        Array.Sort(sorted);
        return (Quantiles.OfSorted(sorted, 0.75) - Quantiles.OfSorted(sorted, 0.25)) / 1.349;
    }

    // One for each cell, so as to follow cells whose noise is much smaller than the others'.
    private static double[] Bandwidths(CellLayout layout, PosteriorMean fit)
    {
        var residuals = fit.Residuals;
        var bandwidths = new double[residuals.Length];
        var spread = Spread(residuals);
        var overall = spread > 0 ? spread : fit.Scales.Max();
        var narrowing = 4.5 / Math.Cbrt((double)residuals.Length * fit.Intercepts.Length);
        for (var cell = 0; cell < layout.Cells; cell++)
        {
            var (first, end) = layout.RowsOf(cell);
            var own = end - first < LeastRowsForOwnSpread
                ? overall
                : Math.Max(1e-3 * overall, Spread(residuals.AsSpan(first..end)));
            bandwidths.AsSpan(first..end).Fill(own * narrowing);
        }

        return bandwidths;
    }
}
