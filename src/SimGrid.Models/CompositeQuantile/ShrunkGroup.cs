using SimGrid.Numerics.Dense;
using SimGrid.Numerics.Random;

namespace SimGrid.Models.CompositeQuantile;

/// <summary>
/// One β or θ under a horseshoe and the quadratic likelihood, along axes where it is independent normal means. There its λ can
/// be drawn with the effects integrated out, and so pass freely between shrinking them away and leaving them alone.
/// </summary>
internal sealed class ShrunkGroup
{
    private const int Attempts = 6;
    private const double Step = 3;

    private readonly int _group;
    private readonly int _first;
    private readonly QuadraticLikelihood _likelihood;

    // For each axis, a row that turns coordinates into its value and one that turns its value into coordinates.
    private readonly Matrix _toAxes;
    private readonly Matrix _fromAxes;
    private readonly double[] _information;
    private readonly double[] _values;
    private readonly double[] _scores;
    private readonly double[] _gradient;

    /// <param name="group">Its place in the prior variances.</param>
    public ShrunkGroup(int group, EffectBasis basis, QuadraticLikelihood likelihood)
    {
        _group = group;
        _likelihood = likelihood;
        (_first, var roughness) = basis.SlopeGroup(group);
        var size = roughness.Length;
        var roots = Array.ConvertAll(roughness, Math.Sqrt);
        var scaled = new Matrix(size, size);
        for (var i = 0; i < size; i++)
        {
            for (var k = 0; k < size; k++)
            {
                scaled[i, k] = likelihood.Information[_first + i, _first + k] / (roots[i] * roots[k]);
            }
        }

        var eigen = SymmetricEigen.Of(scaled);
        _information = Array.ConvertAll(eigen.Values, value => Math.Max(0, value));
        _toAxes = eigen.Vectors.Transposed();
        _fromAxes = _toAxes.Copy();
        for (var axis = 0; axis < size; axis++)
        {
            for (var i = 0; i < size; i++)
            {
                _toAxes[axis, i] *= roots[i];
                _fromAxes[axis, i] /= roots[i];
            }
        }

        _values = new double[size];
        _scores = new double[size];
        _gradient = new double[size];
    }

    public int Size => _values.Length;

    /// <summary>Redraws λ²τ², and keeps the effects' place in their conditional. Returns the quadratic's gain.</summary>
    public double Move(double[] position, PriorVariances variances, RandomStream random)
    {
        var coordinates = position.AsSpan(_first, Size);
        Products.Times(_toAxes, coordinates, _values);
        for (var i = 0; i < Size; i++)
        {
            _gradient[i] = _likelihood.Score(_first + i, position);
        }

        // These are the scores with the group at 0.
        Products.Times(_fromAxes, _gradient, _scores);
        for (var axis = 0; axis < Size; axis++)
        {
            _scores[axis] += _information[axis] * _values[axis];
        }

        var before = variances.Values[_group];
        var after = DrawVariance(before, variances.HorseshoeOf(_group)!.Scales[^1], random);
        variances.Values[_group] = after;

        var gain = 0.0;
        for (var axis = 0; axis < Size; axis++)
        {
            var value = Carried(axis, before, after);
            gain += LogLikelihood(axis, value) - LogLikelihood(axis, _values[axis]);
            _values[axis] = value;
        }

        Products.TransposeTimes(_fromAxes, _values, coordinates);
        return gain;
    }

    // Metropolis steps of one reversible kind: each proposes from the prior or by a random walk, at random.
    private double DrawVariance(double variance, double global, RandomStream random)
    {
        var evidence = LogEvidence(variance);
        for (var attempt = 0; attempt < Attempts; attempt++)
        {
            var isFromPrior = random.Uniform() < 0.5;
            var proposal = isFromPrior
                ? global * Math.Pow(double.TanPi(random.Uniform() / 2), 2)
                : variance * Math.Exp(Step * random.Normal());
            var priorGain = isFromPrior ? 0 : Horseshoe.LogPrior(proposal / global) - Horseshoe.LogPrior(variance / global);
            var proposedEvidence = LogEvidence(proposal);
            if (proposal > Horseshoe.LeastVariance && -random.Exponential() < priorGain + proposedEvidence - evidence)
            {
                variance = proposal;
                evidence = proposedEvidence;
            }
        }

        return variance;
    }

    private double LogEvidence(double variance)
    {
        var sum = 0.0;
        for (var axis = 0; axis < Size; axis++)
        {
            var spread = 1 + (_information[axis] * variance);
            sum += (_scores[axis] * _scores[axis] * variance / spread) - Math.Log(spread);
        }

        return sum / 2;
    }

    private double Carried(int axis, double fromVariance, double toVariance)
    {
        var from = 1 / (_information[axis] + (1 / fromVariance));
        var to = 1 / (_information[axis] + (1 / toVariance));
        return (_scores[axis] * to) + (Math.Sqrt(to / from) * (_values[axis] - (_scores[axis] * from)));
    }

    private double LogLikelihood(int axis, double value) => value * (_scores[axis] - (_information[axis] * value / 2));
}
