using MathNet.Numerics.Distributions;

namespace SimGrid.Numerics;

/// <summary>A value of a function on [0, 1], seen with noise of a known variance, or of an unknown one if that is null.</summary>
public readonly record struct NoisyValue(double X, double Y, double? Variance);

/// <summary>
/// A Gaussian process on [0, 1] with an unknown constant mean and a Matérn 5/2 covariance (Roustant, Ginsbourger and
/// Deville 2012). Its length and variance are averaged over a grid, by their posterior: fitted to three or four points by
/// maximum likelihood, they would claim a certainty that ends a search too soon.
/// </summary>
public sealed class NoisyKriging
{
    private const double LeastWeight = 1e-3;
    private const double Jitter = 1e-10;

    private static readonly double[] Lengths = [0.05, 0.08, 0.125, 0.2, 0.3, 0.5, 0.8, 1.25, 2];

    // Both as multiples of the variance of the values.
    private static readonly double[] Signals = [0.25, 0.5, 1, 2, 4, 8, 16, 64];
    private static readonly double[] Nuggets = [1e-6, 1e-3, 0.01, 0.1, 0.5];

    private readonly List<(double Weight, Process Process)> _mixture;

    public NoisyKriging(IReadOnlyList<NoisyValue> values)
    {
        var mean = values.Average(value => value.Y);
        var spread = values.Average(value => ((value.Y - mean) * (value.Y - mean)) + (value.Variance ?? 0));
        var processes = spread == 0 ? [] : Grid(values, spread);
        var best = processes.Select(process => process.LogLikelihood).DefaultIfEmpty().Max();
        var weighted = processes.Select(process => (Weight: Math.Exp(process.LogLikelihood - best), process));
        _mixture = [.. weighted.Where(each => each.Weight > LeastWeight)];
    }

    /// <summary>E max(best - f(x), 0), of Jones, Schonlau and Welch (1998). It is 0 if no value differs from another.</summary>
    public double ExpectedImprovement(double x, double best)
    {
        if (_mixture.Count == 0)
        {
            return 0;
        }

        var sum = _mixture.Sum(each => each.Weight * Improvement(each.Process.Predict(x), best));
        return sum / _mixture.Sum(each => each.Weight);
    }

    private static List<Process> Grid(IReadOnlyList<NoisyValue> values, double spread)
    {
        var nuggets = values.Any(value => value.Variance is null) ? Nuggets : [0];
        var processes =
            from length in Lengths
            from signal in Signals
            from nugget in nuggets
            select new Process(values, length, signal * spread, nugget * spread);
        return [.. processes];
    }

    private static double Improvement((double Mean, double Sd) at, double best)
    {
        var gain = best - at.Mean;
        if (!(at.Sd > 0))
        {
            return Math.Max(0, gain);
        }

        var z = gain / at.Sd;
        return (gain * Normal.CDF(0, 1, z)) + (at.Sd * Normal.PDF(0, 1, z));
    }

    /// <summary>Ordinary kriging at fixed hyperparameters. Vectors are held whitened: multiplied by the inverse factor.</summary>
    internal sealed class Process
    {
        private readonly double[] _x;
        private readonly double[][] _factor;
        private readonly double[] _ones;
        private readonly double[] _residuals;
        private readonly double _length;
        private readonly double _signal;
        private readonly double _mean;

        public Process(IReadOnlyList<NoisyValue> values, double length, double signal, double nugget)
        {
            _x = [.. values.Select(value => value.X)];
            _factor = new double[values.Count][];
            _length = length;
            _signal = signal;
            for (var i = 0; i < _x.Length; i++)
            {
                var row = Whiten(Covariances(_x[i], i));
                var own = (values[i].Variance ?? nugget) + (Jitter * signal);
                _factor[i] = [.. row, Math.Sqrt(Math.Max(own, own + signal - Dot(row, row)))];
            }

            var y = Whiten([.. values.Select(value => value.Y)]);
            _ones = Whiten([.. values.Select(_ => 1.0)]);
            _mean = Dot(_ones, y) / Dot(_ones, _ones);
            _residuals = [.. y.Zip(_ones, (value, one) => value - (_mean * one))];
            var halfLogDeterminant = _factor.Sum(row => Math.Log(row[^1]));
            LogLikelihood = -halfLogDeterminant - ((Math.Log(Dot(_ones, _ones)) + Dot(_residuals, _residuals)) / 2);
        }

        /// <summary>With the mean integrated out, and up to a constant.</summary>
        public double LogLikelihood { get; }

        public (double Mean, double Sd) Predict(double x)
        {
            var weights = Whiten(Covariances(x, _x.Length));
            var onMean = 1 - Dot(_ones, weights);
            var variance = _signal - Dot(weights, weights) + (onMean * onMean / Dot(_ones, _ones));
            return (_mean + Dot(weights, _residuals), Math.Sqrt(Math.Max(0, variance)));
        }

        private static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
        {
            var sum = 0.0;
            for (var i = 0; i < a.Length; i++)
            {
                sum += a[i] * b[i];
            }

            return sum;
        }

        private double[] Covariances(double x, int count)
        {
            var covariances = new double[count];
            for (var i = 0; i < count; i++)
            {
                var r = Math.Sqrt(5) * Math.Abs(x - _x[i]) / _length;
                covariances[i] = _signal * (1 + r + (r * r / 3)) * Math.Exp(-r);
            }

            return covariances;
        }

        private double[] Whiten(double[] vector)
        {
            for (var i = 0; i < vector.Length; i++)
            {
                vector[i] = (vector[i] - Dot(vector.AsSpan(0, i), _factor[i])) / _factor[i][i];
            }

            return vector;
        }
    }
}
