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

    public Forecast(CellLayout layout, PosteriorMean fit, IReadOnlyList<double[]> draws, double level)
    {
        _layout = layout;
        _fit = fit;
        var pairs = Math.Clamp(draws.Count, LeastPairs, MostPairs);
        _draws = [.. Enumerable.Range(0, pairs).Select(pair => draws[(int)((long)pair * draws.Count / pairs)])];
        _tails = new TailSummary(pairs, level);

        var centre = fit.CentreOf(fit.Values);
        _centresAndNoise = new double[pairs];
        foreach (var (pair, draw) in _draws.Index())
        {
            var noise = Quantiles.OfSorted(fit.SortedResiduals, (pair + 0.5) * GoldenShare % 1) - centre;
            _centresAndNoise[pair] = fit.CentreOf(draw) + noise;
        }
    }

    public static Target Points(CellLayout layout, PosteriorMean fit, Observations rows)
    {
        var centre = fit.CentreOf(fit.Values);
        var points = new double[rows.Count];
        for (var row = 0; row < rows.Count; row++)
        {
            var regression = rows.Covariates.Select((x, h) => x.Values[row] * fit.Effects.Slope(h, rows.Region[row])).Sum();
            points[row] = fit.Effects.OfCell(layout.CellOf(rows, row)) + regression + centre;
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

                (_, _, lower[row], upper[row]) = _tails.Of(responses);
            }
        }

        return Points(_layout, _fit, rows) with { Lower = lower, Upper = upper };
    }

    // A row of draws for each slope, and a last one for the rest of a response.
    private Matrix TermsOf(int cell)
    {
        var effects = _fit.Effects;
        var (region, period) = Math.DivRem(cell, _layout.Periods);
        var terms = new Matrix(_layout.Slopes + 1, _draws.Length);
        foreach (var (pair, draw) in _draws.Index())
        {
            for (var h = 0; h < _layout.Slopes; h++)
            {
                terms[h, pair] = effects.SlopeIn(draw, h, region);
            }

            var mainEffects = draw[effects.SpatialStart + region] + draw[effects.TemporalStart + period];
            terms[_layout.Slopes, pair] = mainEffects + draw[effects.InteractionStart + cell] + _centresAndNoise[pair];
        }

        return terms;
    }
}
