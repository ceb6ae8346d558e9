using MathNet.Numerics.Distributions;

namespace SimGrid.Studies.Searches;

/// <summary>
/// A Gaussian process for the loss over a unit cube, with a constant mean, a Matérn 5/2 covariance and a length for each
/// dimension.
/// Two categories are either equal or a unit apart.
/// </summary>
internal sealed class Surrogate
{
    private const double LeastLogNugget = -18;

    // A loss often has a plateau many times the size of all that matters. So it may be modelled as the logarithm of its excess
    // over the best, plus one of these multiples of the median excess. The last is as good as no logarithm.
    private static readonly double[] Offsets = [0.03, 0.3, 1e3];
    private static readonly double[] SearchSteps = [1, 0.4];

    private readonly List<double[]> _points;
    private readonly double[] _values;
    private readonly bool[] _areCategories;
    private readonly double[] _logs;
    private readonly double[] _inverseLengths;
    private readonly double[][] _factor;
    private readonly double[] _residuals;
    private readonly double _offset;
    private readonly double _mean;
    private readonly double _variance;

    /// <param name="logs">The logarithms of the lengths, and then that of the nugget as a share of the variance.</param>
    private Surrogate(List<double[]> points, double[] values, bool[] areCategories, double[] logs, double offset)
    {
        (_points, _values, _areCategories, _logs, _offset) = (points, values, areCategories, logs, offset);
        _inverseLengths = Array.ConvertAll(logs[..^1], log => Math.Exp(-log));
        _factor = new double[values.Length][];
        var nugget = Math.Exp(logs[^1]);
        for (var i = 0; i < values.Length; i++)
        {
            var row = Whiten(Correlations(points[i], i));
            _factor[i] = [.. row, Math.Sqrt(Math.Max(nugget, 1 + nugget - Dot(row, row)))];
        }

        var whitened = Whiten([.. values]);
        var ones = Whiten(Array.ConvertAll(values, _ => 1.0));
        _mean = Dot(ones, whitened) / Dot(ones, ones);
        _residuals = [.. whitened.Zip(ones, (value, one) => value - (_mean * one))];
        _variance = Math.Max(1e-200, Dot(_residuals, _residuals) / values.Length);
    }

    // Of the losses themselves, so that offsets can be compared: the derivative of each logarithm is e to minus its value.
    private double LogPosterior
    {
        get
        {
            var usualLength = Math.Log(0.35 * Math.Sqrt(_areCategories.Length));
            var prior = _logs[..^1].Sum(log => Math.Pow(log - usualLength, 2)) + Math.Pow((_logs[^1] + 8) / 4, 2);
            return -(_values.Length * Math.Log(_variance) / 2) - _factor.Sum(
                row => Math.Log(row[^1])) - _values.Sum() - (prior / 2);
        }
    }

    /// <summary>Takes the offset, the lengths and the nugget of the highest posterior density.</summary>
    public static Surrogate Fit(List<double[]> points, double[] losses, bool[] areCategories)
    {
        var least = losses.Min();
        var excesses = losses.Select(loss => loss - least).Where(excess => excess > 0).Order().DefaultIfEmpty(1).ToList();
        double[] start = [.. areCategories.Select(_ => Math.Log(0.35 * Math.Sqrt(areCategories.Length))), -8];
        var fits =
            from offset in Offsets.Select(share => share * excesses[excesses.Count / 2])
            let values = Array.ConvertAll(losses, loss => Math.Log(loss - least + offset))
            select new Surrogate(points, values, areCategories, start, offset).Tuned();
        return fits.MaxBy(fit => fit.LogPosterior)!;
    }

    /// <summary>E max(best - f(x), 0), on the scale that it models.</summary>
    public double ExpectedImprovement(double[] point)
    {
        var (mean, sd) = Predict(point);
        var z = (_values.Min() - mean) / sd;
        return Math.Max(0, sd * ((z * Normal.CDF(0, 1, z)) + Normal.PDF(0, 1, z)));
    }

    /// <summary>What a small improvement comes to on the scale of the losses.</summary>
    public double InLosses(double improvement) => improvement * _offset;

    /// <summary>As if the point had been seen at its expected value.</summary>
    public Surrogate Believing(double[] point) =>
        new([.. _points, point], [.. _values, Predict(point).Mean], _areCategories, _logs, _offset);

    private static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        var sum = 0.0;
        for (var i = 0; i < a.Length; i++)
        {
            sum += a[i] * b[i];
        }

        return sum;
    }

    // Moves one logarithm at a time for as long as that helps.
    private Surrogate Tuned()
    {
        var (best, highest) = (this, LogPosterior);
        foreach (var (step, place) in SearchSteps.SelectMany(step => _logs.Select((_, place) => (step, place))))
        {
            var stride = place == _logs.Length - 1 ? 3 * step : step;
            if (!Climb(place, stride))
            {
                Climb(place, -stride);
            }
        }

        return best;

        bool Climb(int place, double stride)
        {
            var before = best;
            while (best._logs[place] + stride is > LeastLogNugget and < 5)
            {
                double[] logs = [.. best._logs];
                logs[place] += stride;
                var next = new Surrogate(_points, _values, _areCategories, logs, _offset);
                if (!(next.LogPosterior is var density && density > highest))
                {
                    break;
                }

                (best, highest) = (next, density);
            }

            return best != before;
        }
    }

    private (double Mean, double Sd) Predict(double[] point)
    {
        var weights = Whiten(Correlations(point, _points.Count));
        return (_mean + Dot(weights, _residuals), Math.Sqrt(_variance * Math.Max(1e-12, 1 - Dot(weights, weights))));
    }

    private double[] Correlations(double[] point, int count)
    {
        var correlations = new double[count];
        for (var i = 0; i < count; i++)
        {
            var squares = 0.0;
            for (var j = 0; j < point.Length; j++)
            {
                var gap = point[j] - _points[i][j];
                var scaled = (_areCategories[j] ? Math.Sign(gap) : gap) * _inverseLengths[j];
                squares += scaled * scaled;
            }

            var r = Math.Sqrt(5 * squares);
            correlations[i] = (1 + r + (r * r / 3)) * Math.Exp(-r);
        }

        return correlations;
    }

    // Multiplies by the inverse of the Cholesky factor, in place.
    private double[] Whiten(double[] vector)
    {
        for (var i = 0; i < vector.Length; i++)
        {
            vector[i] = (vector[i] - Dot(vector.AsSpan(0, i), _factor[i])) / _factor[i][i];
        }

        return vector;
    }
}
