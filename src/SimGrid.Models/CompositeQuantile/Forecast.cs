using SimGrid.Core;
using SimGrid.Numerics;
using SimGrid.Numerics.Chains;
using SimGrid.Numerics.Dense;

namespace SimGrid.Models.CompositeQuantile;

/// <summary>
/// Predicts held-out rows. A new response is a draw of its fitted value plus one of the fitted residuals, since neither working
/// likelihood is the noise's own law. So a row's interval is the wider, the less the data say of its region and period.
/// </summary>
internal sealed class Forecast
{
    private const int LeastPairs = 1000;
    private const int MostPairs = 2000;

    // Multiples of the golden ratio fill the unit interval evenly, in an order that has nothing to do with the chain's.
    private const double GoldenShare = 0.6180339887498949;

    private readonly CellLayout _layout;
    private readonly PosteriorMean _fit;
    private readonly double[][] _draws;
    private readonly double[] _centresAndNoise;
    private readonly TailSummary _tails;

    public Forecast(CellLayout layout, SpatiotemporalParameters parameters, PosteriorMean fit, IReadOnlyList<double[]> draws)
    {
        _layout = layout;
        _fit = fit;
        var pairs = Math.Clamp(draws.Count, LeastPairs, MostPairs);
        _draws = [.. Enumerable.Range(0, pairs).Select(pair => draws[(int)((long)pair * draws.Count / pairs)])];
        _tails = new TailSummary(pairs, parameters.Level);
        _centresAndNoise = parameters.Priors == Priors.Paper ? ResidualsOfMean() : ResidualsOfDraws();
    }

    public static Target Points(CellLayout layout, PosteriorMean fit, Observations rows)
    {
        var centre = fit.CentreOf(fit.Values);
        var points = new double[rows.Count];
        for (var row = 0; row < rows.Count; row++)
        {
            var regression = rows.Covariates.Select((x, h) => x.Values[row] * fit.Effects.Slope(h, rows.Region[row])).Sum();
            points[row] = layout.Units.Response.ToData(fit.Effects.OfCell(layout.CellOf(rows, row)) + regression + centre);
        }

        return Target.Vector(Target.Prediction, rows.Labels, points);
    }

    public Target WithIntervals(Observations rows)
    {
        var lower = new double[rows.Count];
        var upper = new double[rows.Count];
        var responses = new double[_draws.Length];
        foreach (var cell in Enumerable.Range(0, rows.Count).GroupBy(row => _layout.CellOf(rows, row)))
        {
            var terms = TermsOf(cell.Key);
            foreach (var row in cell)
            {
                terms.Row(_layout.Slopes).CopyTo(responses);
                for (var h = 0; h < _layout.Slopes; h++)
                {
                    Vectors.AddScaled(responses, rows.Covariates[h].Values[row], terms.Row(h));
                }

                var summary = _tails.Of(responses);
                lower[row] = _layout.Units.Response.ToData(summary.Lower);
                upper[row] = _layout.Units.Response.ToData(summary.Upper);
            }
        }

        return Points(_layout, _fit, rows) with { Lower = lower, Upper = upper };
    }

    private static double ShareOf(int pair) => (pair + 0.5) * GoldenShare % 1;

    private double[] ResidualsOfMean()
    {
        var centre = _fit.CentreOf(_fit.Values);
        return [.. _draws.Select((draw, pair) => _fit.CentreOf(draw) + (Residual(pair) - centre))];

        double Residual(int pair) => Quantiles.OfSorted(_fit.SortedResiduals, ShareOf(pair));
    }

    // The residuals of the mean are smaller than the noise where cells have few rows. Those of a draw are as large as the noise.
    private double[] ResidualsOfDraws()
    {
        int[] rowsByResidual = [.. Enumerable.Range(0, _fit.Residuals.Length).OrderBy(row => _fit.Residuals[row])];
        int[] cells = [.. Enumerable.Range(0, _layout.Cells).SelectMany(cell => Enumerable.Repeat(cell, _layout.CountOf(cell)))];
        var residuals = new double[_draws.Length];
        foreach (var (pair, draw) in _draws.Index())
        {
            var row = rowsByResidual[(int)(ShareOf(pair) * rowsByResidual.Length)];
            residuals[pair] = _layout.Observed[row] - EffectOfCell(draw, cells[row]);
            for (var h = 0; h < _layout.Slopes; h++)
            {
                residuals[pair] -= _layout.Design[h, row] * _fit.Effects.SlopeIn(draw, h, cells[row] / _layout.Periods);
            }
        }

        return residuals;
    }

    private double EffectOfCell(double[] draw, int cell)
    {
        var effects = _fit.Effects;
        var (region, period) = Math.DivRem(cell, _layout.Periods);
        return draw[effects.SpatialStart + region] + draw[effects.TemporalStart + period] + draw[effects.InteractionStart + cell];
    }

    // A row of draws for each slope, and a last one for the rest of a response.
    private Matrix TermsOf(int cell)
    {
        var terms = new Matrix(_layout.Slopes + 1, _draws.Length);
        foreach (var (pair, draw) in _draws.Index())
        {
            for (var h = 0; h < _layout.Slopes; h++)
            {
                terms[h, pair] = _fit.Effects.SlopeIn(draw, h, cell / _layout.Periods);
            }

            terms[_layout.Slopes, pair] = EffectOfCell(draw, cell) + _centresAndNoise[pair];
        }

        return terms;
    }
}
