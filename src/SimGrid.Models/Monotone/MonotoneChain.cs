using SimGrid.Core;
using SimGrid.Numerics.Random;

namespace SimGrid.Models.Monotone;

/// <summary>Runs a fit's chains side by side and keeps their draws.</summary>
internal sealed class MonotoneChain : IChain
{
    private readonly MonotoneProblem _problem;
    private readonly MonotoneSampler[] _chains;
    private readonly UInt128 _summarySeed;

    // A fold of cross-validation keeps only the held-out rows' summed mean responses, and any other fit its draws.
    private readonly double[] _predicted;
    private readonly KeptDraws? _kept;
    private bool _isEnough;

    public MonotoneChain(MonotoneProblem problem, FitContext context)
    {
        _problem = problem;
        _summarySeed = new UInt128(context.Random.NextBits(), context.Random.NextBits());
        var chains = Enumerable.Range(0, problem.Length.Chains);
        _chains = [.. chains.Select(_ => new MonotoneSampler(problem, context.Random.Split()))];
        _predicted = new double[context.PredictionOnly ? problem.Held.Length : 0];
        _kept = context.PredictionOnly ? null : new KeptDraws(problem.Cube.Axes);
        var integrals = (long)problem.Links.Length << (2 * (problem.Cube.Axes - 1));
        var work = problem.RegionCount + (problem.Data.Rows.Count / 2000) + integrals;
        Step = (int)Math.Max(1, 20_000 / (work * _chains.Length));
    }

    /// <summary>Iterations in each <see cref="Advance"/>. It affects no result.</summary>
    public int Step { get; init; }

    public double? Progress => _problem.Length.IsFixed ? (double)Iteration / _problem.Length.Looks.Cap : null;

    private int Iteration => _chains[0].Iteration;

    public bool Advance()
    {
        var (_, looks, burnIn, thin) = _problem.Length;
        for (var left = Step; left > 0 && !_isEnough; left--)
        {
            foreach (var chain in _chains)
            {
                chain.Iterate();
            }

            if (Iteration > burnIn && (Iteration - burnIn) % thin == 0)
            {
                Predict();
                _kept?.Offer(_chains);
            }

            if (looks.IsDue(Iteration))
            {
                Look(looks);
            }
        }

        return !_isEnough;
    }

    public FitResult Finish()
    {
        if (_kept is null)
        {
            return new FitResult(_problem.Data.Holdout is { } held ? [_problem.Unit.Restore(Prediction(held))] : []);
        }

        var acceptance = _chains.Average(chain => chain.Accepted) / _problem.Schedule.Total(Iteration);
        return Summary().Result([new("acceptance", acceptance), new("iterations", Iteration)]);
    }

    /// <summary>Of the draws so far. A fold of cross-validation has none.</summary>
    public MonotoneSummary Summary() => new(_problem, _kept!, new RandomStream(_summarySeed));

    public void Save(BinaryWriter writer)
    {
        foreach (var chain in _chains)
        {
            chain.Save(writer);
        }

        writer.Write(_isEnough);
        writer.WriteAll<double>(_predicted);
        _kept?.Save(writer);
    }

    public void Restore(BinaryReader reader)
    {
        foreach (var chain in _chains)
        {
            chain.Restore(reader);
        }

        _isEnough = reader.ReadBoolean();
        reader.ReadAll<double>().CopyTo(_predicted, 0);
        _kept?.Restore(reader);
    }

    private void Look(Looks looks)
    {
        _isEnough = _problem.Length.IsFixed || looks.IsEnough(Iteration, Summary().Monitored());
        if (!_isEnough)
        {
            _kept!.MakeRoomToDouble();
        }
    }

    private Target Prediction(Observations held)
    {
        var draws = (double)_chains.Length * ((Iteration - _problem.Length.BurnIn) / _problem.Length.Thin);
        var sizes = _problem.Parameters.Family.Sizes(held);
        return Target.Vector(Target.Prediction, held.Labels, [.. sizes.Zip(_predicted, (size, sum) => size * sum / draws)]);
    }

    private void Predict()
    {
        foreach (var chain in _chains)
        {
            for (var row = 0; row < _predicted.Length; row++)
            {
                var (region, at) = _problem.Held[row];
                var level = _problem.Bounds.Low + chain.Likelihoods[region].Baseline + chain.Surfaces[region].LevelAt(at);
                _predicted[row] += _problem.Parameters.Family.Mean(level);
            }
        }
    }
}
