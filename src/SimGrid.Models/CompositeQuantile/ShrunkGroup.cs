using SimGrid.Numerics.Dense;
using SimGrid.Numerics.Random;

namespace SimGrid.Models.CompositeQuantile;

/// <summary>
/// One group of effects under a quadratic likelihood, along axes where it is independent normal means. There its variance can be
/// drawn with the effects integrated out, and so pass freely between shrinking them away and leaving them alone.
/// </summary>
internal sealed class ShrunkGroup
{
    private const int Attempts = 6;
    private const double Step = 3;

    // The axes of a larger group take too long to find.
    private const int MostCoordinates = 200;

    private readonly int _first;
    private readonly QuadraticLikelihood _likelihood;

    // For each axis, a row that turns coordinates into its value and one that turns its value into coordinates.
    private readonly Matrix _toAxes;
    private readonly Matrix _fromAxes;
    private readonly double[] _unweighted;
    private readonly double[] _information;
    private readonly double[] _values;
    private readonly double[] _scores;
    private readonly double[] _gradient;

    private ShrunkGroup(int group, (int First, double[] Roughness) coordinates, QuadraticLikelihood likelihood)
    {
        Group = group;
        _likelihood = likelihood;
        (_first, var roughness) = coordinates;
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
        _unweighted = Array.ConvertAll(eigen.Values, value => Math.Max(0, value));
        _information = new double[size];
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

    /// <summary>Its place in the prior variances.</summary>
    public int Group { get; }

    public int Size => _values.Length;

    /// <summary>Those under a horseshoe, and with the default priors the other groups that are small enough.</summary>
    public static ShrunkGroup[] All(EffectBasis basis, QuadraticLikelihood likelihood, PriorVariances variances)
    {
        var groups = new List<ShrunkGroup>();
        for (var group = 0; group < variances.Values.Length; group++)
        {
            if (!variances.IsDrawn(group, basis.SpaceRank))
            {
                continue;
            }

            var kind = variances.KindOf(group);
            var coordinates = kind is GroupKind.Beta or GroupKind.Theta ? basis.SlopeGroup(group) : basis.FieldGroup(kind);
            var isHalfCauchy = variances.Hyperpriors.Fields is null;
            if (variances.HorseshoeOf(group) is not null || (isHalfCauchy && coordinates.Roughness.Length <= MostCoordinates))
            {
                groups.Add(new ShrunkGroup(group, coordinates, likelihood));
            }
        }

        return [.. groups];
    }

    /// <summary>Redraws the variance, and keeps the effects' place in their conditional. Returns the quadratic's gain.</summary>
    /// <param name="weight">Multiplies the log likelihood.</param>
    public double Move(double[] position, PriorVariances variances, RandomStream random, double weight = 1)
    {
        var coordinates = position.AsSpan(_first, Size);
        Products.Times(_toAxes, coordinates, _values);
        for (var i = 0; i < Size; i++)
        {
            _gradient[i] = weight * _likelihood.Score(_first + i, position);
        }

        // These are the scores with the group at 0.
        Products.Times(_fromAxes, _gradient, _scores);
        for (var axis = 0; axis < Size; axis++)
        {
            _information[axis] = weight * _unweighted[axis];
            _scores[axis] += _information[axis] * _values[axis];
        }

        // A half-Cauchy SD is a horseshoe's λ with τ = 1.
        var before = variances.Values[Group];
        var after = DrawVariance(before, variances.HorseshoeOf(Group)?.Scales[^1] ?? 1, random);
        variances.Values[Group] = after;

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
