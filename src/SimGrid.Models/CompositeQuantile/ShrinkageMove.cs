using SimGrid.Numerics.Random;

namespace SimGrid.Models.CompositeQuantile;

/// <summary>
/// Moves a batch of groups of effects under the quadratic likelihood, and then accepts or rejects the batch by how far the
/// true likelihood disagrees (Liu 2001, section 9.4). The posterior stays exact, for one pass over the rows a batch.
/// </summary>
internal sealed class ShrinkageMove
{
    // The quadratic's error grows with the coordinates that move.
    private const int BatchCoordinates = 18;

    private readonly CheckLossDensity _density;
    private readonly PriorVariances _variances;
    private readonly int _slopes;
    private readonly ShrunkGroup[] _groups;
    private readonly List<(int First, int Count)> _batches = [];
    private readonly double[] _formerPosition;
    private readonly double[] _formerVariances;

    public ShrinkageMove(EffectBasis basis, QuadraticLikelihood likelihood, CheckLossDensity density, PriorVariances variances)
    {
        _density = density;
        _variances = variances;
        _slopes = variances.Beta.Length;
        _groups = ShrunkGroup.All(basis, likelihood, variances);
        _formerPosition = new double[likelihood.Information.Rows];
        _formerVariances = new double[variances.Values.Length];

        var room = 0;
        foreach (var (index, group) in _groups.Index())
        {
            if (group.Size > room)
            {
                _batches.Add((index, 0));
                room = BatchCoordinates;
            }

            _batches[^1] = (_batches[^1].First, _batches[^1].Count + 1);
            room -= group.Size;
        }
    }

    public void Apply(double[] position, RandomStream random)
    {
        var logLikelihood = _batches.Count > 0 ? _density.LogLikelihood(position) : 0;
        foreach (var (first, count) in _batches)
        {
            position.CopyTo(_formerPosition, 0);
            _variances.Values.CopyTo(_formerVariances, 0);

            // Either order is as likely, which makes the whole batch reversible.
            var isForward = random.Uniform() < 0.5;
            var expectedGain = 0.0;
            for (var k = 0; k < count; k++)
            {
                expectedGain += _groups[isForward ? first + k : first + count - 1 - k].Move(position, _variances, random);
            }

            // The slopes come first, so the short cut never follows a move of the fields.
            var isOfSlopes = _groups[first + count - 1].Group < 2 * _slopes;
            var proposed = isOfSlopes ? _density.LogLikelihoodOfNewSlopes(position) : _density.LogLikelihood(position);
            if (-random.Exponential() < proposed - logLikelihood - expectedGain)
            {
                logLikelihood = proposed;
                SetLocalScales(first, count);
            }
            else
            {
                _formerPosition.CopyTo(position, 0);
                _formerVariances.CopyTo(_variances.Values, 0);
            }
        }
    }

    private void SetLocalScales(int first, int count)
    {
        foreach (var each in _groups.AsSpan(first, count))
        {
            if (_variances.HorseshoeOf(each.Group) is { Scales: var scales })
            {
                scales[each.Group % _slopes] = _variances.Values[each.Group] / scales[^1];
            }
        }
    }
}
