using System.Numerics.Tensors;
using SimGrid.Numerics.Dense;
using SimGrid.Numerics.Random;

namespace SimGrid.Models.CompositeQuantile;

/// <summary>
/// Stretches a group of effects together with its prior SD (Yu and Meng 2011). Where the data say little of a group, each of the
/// two holds the other in place, and drawing them in turn hardly moves the variance. A group is a place in the prior variances.
/// </summary>
internal sealed class ScaleMoves
{
    private const double WantedAcceptance = 0.4;
    private const double LargestStep = 2;
    private const int GlobalRounds = 2;

    // A group whose step has come below this is held by the data, and Gibbs draws its variance well.
    private const double LeastUsefulStep = 0.15;

    private readonly CellLayout _layout;
    private readonly Effects _effects;
    private readonly PriorVariances _variances;
    private readonly int[] _groups;
    private readonly double[] _trial;

    // The residuals and their log likelihood, during the moves of one sweep.
    private double[] _residuals = [];
    private double _logLikelihood;

    public ScaleMoves(CellLayout layout, Effects effects, PriorVariances variances, int rank)
    {
        _layout = layout;
        _effects = effects;
        _variances = variances;
        _trial = new double[layout.Response.Length];
        _groups = [.. Enumerable.Range(0, variances.Values.Length).Where(group => variances.IsDrawn(group, rank))];
        Steps = [.. Enumerable.Repeat(1.0, variances.Values.Length + 2)];
    }

    /// <summary>The SD of the log stretch for each group, and then for the global scales of β and θ.</summary>
    public double[] Steps { get; }

    /// <param name="residuals">Those of the effects, before and after.</param>
    /// <param name="movesLocalScales">False where a better move sees to each λ of the horseshoes.</param>
    public void Apply(Noise noise, double[] residuals, bool movesLocalScales, WarmUp warmUp, RandomStream random)
    {
        _residuals = residuals;
        _logLikelihood = noise.LogLikelihood(residuals);
        foreach (var group in _groups)
        {
            var needsMove = IsLoose(group) && (movesLocalScales || _variances.HorseshoeOf(group) is null);
            if (warmUp.IsOn || needsMove)
            {
                Tune(group, StretchGroup(group, noise, random), warmUp);
            }
        }

        for (var kind = 0; kind < 2; kind++)
        {
            var first = kind * _layout.Slopes;
            if (_groups.AsSpan().Contains(first) && _variances.HorseshoeOf(first) is { } horseshoe)
            {
                var step = _variances.Values.Length + kind;
                for (var round = 0; round < GlobalRounds; round++)
                {
                    Tune(step, StretchGlobal(horseshoe, first, Steps[step], noise, random), warmUp);
                    horseshoe.Rebalance(random);
                }
            }
        }
    }

    // A large group moves in small steps even under its prior alone.
    private bool IsLoose(int group) => Steps[group] * Math.Sqrt(Values(group).Length) > LeastUsefulStep;

    private void Tune(int step, bool hasMoved, WarmUp warmUp)
    {
        if (warmUp.IsOn)
        {
            var surplus = (hasMoved ? 1 : 0) - WantedAcceptance;
            Steps[step] = Math.Min(LargestStep, Steps[step] * Math.Exp(2 * surplus / Math.Sqrt(warmUp.Sweep + 10)));
        }
    }

    private bool StretchGroup(int group, Noise noise, RandomStream random)
    {
        var stretch = Math.Exp(Steps[group] * random.Normal());
        var square = stretch * stretch;
        var horseshoe = _variances.HorseshoeOf(group);
        var own = horseshoe?.Scales[group % _layout.Slopes] ?? _variances.Values[group];
        var priorGain = horseshoe is null
            ? _variances.LogPrior(group, own * square) - _variances.LogPrior(group, own)
            : Horseshoe.LogPrior(own * square) - Horseshoe.LogPrior(own);
        _residuals.CopyTo(_trial, 0);
        TryStretch(group, stretch);
        if (_variances.Values[group] * square < Horseshoe.LeastVariance || !Accepts(priorGain, noise, random))
        {
            return false;
        }

        Stretch(group, stretch);
        horseshoe?.Scales[group % _layout.Slopes] *= square;
        return true;
    }

    // τ takes the loose groups with it. The others keep their variances, so their λ goes the other way.
    private bool StretchGlobal(Horseshoe horseshoe, int first, double step, Noise noise, RandomStream random)
    {
        var stretch = Math.Exp(step * random.Normal());
        var square = stretch * stretch;
        var scales = horseshoe.Scales;
        var priorGain = Horseshoe.LogPrior(scales[^1] * square) - Horseshoe.LogPrior(scales[^1]);
        _residuals.CopyTo(_trial, 0);
        for (var h = 0; h < _layout.Slopes; h++)
        {
            if (IsLoose(first + h))
            {
                TryStretch(first + h, stretch);
            }
            else
            {
                priorGain += Horseshoe.LogPrior(scales[h] / square) - Horseshoe.LogPrior(scales[h]);
            }
        }

        if (!Accepts(priorGain, noise, random))
        {
            return false;
        }

        scales[^1] *= square;
        for (var h = 0; h < _layout.Slopes; h++)
        {
            if (IsLoose(first + h))
            {
                Stretch(first + h, stretch);
            }
            else
            {
                scales[h] /= square;
            }
        }

        return true;
    }

    // The effects' own prior density and the Jacobian of the stretch cancel.
    private bool Accepts(double priorGain, Noise noise, RandomStream random)
    {
        var logLikelihood = noise.LogLikelihood(_trial);
        if (!(-random.Exponential() < priorGain + logLikelihood - _logLikelihood))
        {
            return false;
        }

        _logLikelihood = logLikelihood;
        _trial.CopyTo(_residuals, 0);
        return true;
    }

    private void Stretch(int group, double stretch)
    {
        TensorPrimitives.Multiply(Values(group), stretch, Values(group));
        _variances.Values[group] *= stretch * stretch;
    }

    // Takes from the trial's residuals what the stretch would add to the fit.
    private void TryStretch(int group, double stretch)
    {
        var values = Values(group);
        var kind = _variances.KindOf(group);
        var column = _layout.Design.Row(kind is GroupKind.Beta or GroupKind.Theta ? group % _layout.Slopes : _layout.Slopes);
        for (var cell = 0; cell < _layout.Cells; cell++)
        {
            var (region, period) = Math.DivRem(cell, _layout.Periods);
            var value = kind switch
            {
                GroupKind.Beta => values[0],
                GroupKind.Temporal => values[period],
                GroupKind.Interaction => values[cell],
                _ => values[region],
            };
            var (first, end) = _layout.RowsOf(cell);
            Vectors.AddScaled(_trial.AsSpan(first..end), (1 - stretch) * value, column[first..end]);
        }
    }

    private Span<double> Values(int group) => _variances.KindOf(group) switch
    {
        GroupKind.Beta => _effects.Beta.Slice(group, 1),
        GroupKind.Theta => _effects.Theta(group - _layout.Slopes),
        GroupKind.Spatial => _effects.Spatial,
        GroupKind.Temporal => _effects.Temporal,
        _ => _effects.Interaction,
    };
}
