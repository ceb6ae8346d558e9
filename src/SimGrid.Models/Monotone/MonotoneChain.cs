using SimGrid.Core;
using SimGrid.Numerics.Random;

namespace SimGrid.Models.Monotone;

/// <summary>Runs a fit's chains side by side and keeps their draws.</summary>
internal sealed class MonotoneChain : IChain
{
    private readonly MonotoneProblem _problem;
    private readonly MonotoneSampler[] _chains;
    private readonly UInt128 _summarySeed;

    // The held-out rows' summed mean responses. A fold of cross-validation keeps nothing else.
    private readonly double[] _predicted;
    private readonly KeptDraws? _kept;

    public MonotoneChain(MonotoneProblem problem, FitContext context)
    {
        _problem = problem;
        _summarySeed = new UInt128(context.Random.NextBits(), context.Random.NextBits());
        var chains = Enumerable.Range(0, problem.Parameters.Chains);
        _chains = [.. chains.Select(_ => new MonotoneSampler(problem, context.Random.Split()))];
        _predicted = new double[problem.Held.Length];
        _kept = context.PredictionOnly ? null : new KeptDraws(problem.Cube.Axes);
        var integrals = (long)problem.Links.Length << (2 * (problem.Cube.Axes - 1));
        var work = problem.RegionCount + (problem.Data.Rows.Count / 2000) + integrals;
        Step = (int)Math.Max(1, 20_000 / (work * _chains.Length));
    }

    /// <summary>Iterations in each <see cref="Advance"/>. It affects no result.</summary>
    public int Step { get; init; }

    public double? Progress => (double)Iteration / _problem.Parameters.Iterations;

    private int Iteration => _chains[0].Iteration;

    public bool Advance()
    {
        var iterations = _problem.Parameters.Iterations;
        var burnIn = _problem.Parameters.Discarded;
        var thin = _problem.Parameters.Spacing;
        for (var left = Math.Min(Step, iterations - Iteration); left > 0; left--)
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
        }

        return Iteration < iterations;
    }

    public FitResult Finish()
    {
        var parameters = _problem.Parameters;
        var draws = (double)_chains.Length * ((Iteration - parameters.Discarded) / parameters.Spacing);
        var prediction = Prediction(draws);
        if (_kept is null)
        {
            return new FitResult(prediction is null ? [] : [prediction]);
        }

        var acceptance = _chains.Average(chain => chain.Accepted) / _problem.Schedule.Total(Iteration);
        return Summary().Result(prediction, acceptance);
    }

    /// <summary>Of the draws so far. A fold of cross-validation has none.</summary>
    public MonotoneSummary Summary() => new(_problem, _kept!, new RandomStream(_summarySeed));

    public void Save(BinaryWriter writer)
    {
        foreach (var chain in _chains)
        {
            chain.Save(writer);
        }

        writer.WriteAll<double>(_predicted);
        _kept?.Save(writer);
    }

    public void Restore(BinaryReader reader)
    {
        foreach (var chain in _chains)
        {
            chain.Restore(reader);
        }

        reader.ReadAll<double>().CopyTo(_predicted, 0);
        _kept?.Restore(reader);
    }

    private Target? Prediction(double draws)
    {
        if (_problem.Data.Holdout is not { } held)
        {
            return null;
        }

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
