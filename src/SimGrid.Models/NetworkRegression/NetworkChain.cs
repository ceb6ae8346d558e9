using SimGrid.Core;
using SimGrid.Numerics.Glm;

namespace SimGrid.Models.NetworkRegression;

/// <summary>Finds the mode, runs any chains from it one after another, and summarises each region.</summary>
internal sealed class NetworkChain(DataSet data, NetworkRegressionParameters parameters, FitContext context) : IChain
{
    // The work of a step, and of one row apart from its columns, in entries of a design matrix.
    private const int StepWork = 2_000_000;
    private const int RowWork = 50;
    private const int TypicalLeaps = 10;

    private readonly Lazy<NetworkProblem> _problem = new(() => new NetworkProblem(data, parameters));
    private readonly long _sweeps =
        parameters.Inference == NetworkInference.Gibbs ? (long)parameters.Chains * parameters.Sweeps : 0;
    private ModeSearch? _search;
    private Posterior? _posterior;
    private double[] _accepted = [];
    private long _swept;

    public double? Progress => _sweeps > 0 && _posterior is not null ? (double)_swept / _sweeps : null;

    private ModeSearch Search => _search ??= new ModeSearch(_problem.Value);

    public bool Advance() => NamingTheCause(Step);

    public FitResult Finish() => NamingTheCause(Result);

    public void Save(BinaryWriter writer)
    {
        Search.Save(writer);
        writer.Write(_posterior is not null);
        if (_posterior is not null)
        {
            context.Random.Save(writer);
            writer.Write(_swept);
            writer.WriteAll<double>(_accepted);
            _posterior.Sampler?.Save(writer);
            _posterior.Draws.Save(writer);
            _posterior.Summaries.Save(writer);
        }
    }

    public void Restore(BinaryReader reader)
    {
        Search.Restore(reader);
        if (reader.ReadBoolean())
        {
            _posterior = Prepare();
            context.Random.Restore(reader);
            _swept = reader.ReadInt64();
            _accepted = reader.ReadAll<double>();
            _posterior.Sampler?.Restore(reader);
            _posterior.Draws.Restore(reader);
            _posterior.Summaries.Restore(reader);
        }
    }

    private static T NamingTheCause<T>(Func<T> work)
    {
        try
        {
            return work();
        }
        catch (SingularFitException)
        {
            throw new FitException(NetworkChecks.Singular);
        }
    }

    private bool Step()
    {
        if (!Search.IsDone)
        {
            Search.Step();
            return true;
        }

        _posterior ??= Prepare();
        if (_swept < _sweeps)
        {
            var work = (long)data.Regions.Count * _posterior.Mixture.Blocks.Sum(glm => glm.Design.Columns + RowWork);
            work *= parameters.UsesPaperSampler ? 1 : TypicalLeaps;
            for (var done = 0L; done < StepWork && _swept < _sweeps; done += work)
            {
                Sweep(_posterior.Sampler!, _posterior.Draws);
            }
        }
        else if (_posterior.Summaries.Done < data.Regions.Count)
        {
            _posterior.Summaries.Step();
        }

        return _posterior.Summaries.Done < data.Regions.Count;
    }

    private FitResult Result()
    {
        var posterior = _posterior!;
        var report = new NetworkReport(_problem.Value, Search, posterior.Draws, posterior.Summaries);
        if (context.PredictionOnly)
        {
            return new FitResult([.. report.Prediction()]);
        }

        var result = report.Result(posterior.Mixture);
        if (_sweeps == 0)
        {
            return result;
        }

        var sampled = (double)parameters.Chains * (parameters.Sweeps - parameters.Discarded);
        result = result with { Figures = [.. result.Figures, new("acceptance", _accepted.Min() / sampled)] };
        return result.WithDiagnostics(posterior.Draws.Series(_problem.Value));
    }

    private Posterior Prepare()
    {
        var mode = Search.Estimate;
        var mixture = _problem.Value.MixtureAt(mode, parameters.HotZones);
        var count = _sweeps > 0 ? (long)parameters.Chains * parameters.Kept : 1;
        NetworkChecks.EnsureDrawsFit(count * mixture.Blocks.Sum(glm => glm.Design.Columns));
        var draws = new KeptDraws(mode, (int)count, parameters.Family == NetworkFamily.NegativeBinomial);
        draws.Keep(0, mode);
        var sampler = _sweeps > 0 ? SamplerAt(mixture, mode) : null;
        _accepted = new double[sampler?.Acceptance.Length ?? 0];
        return new Posterior(mixture, sampler, draws, new RegionSummaries(_problem.Value, draws, context));
    }

    private INetworkSampler SamplerAt(Mixture mixture, Estimate mode) => parameters.UsesPaperSampler
        ? new GibbsSampler(mixture, mode, parameters, context.Random)
        : new MarginalSampler(mixture, mode, context.Random);

    private void Sweep(INetworkSampler sampler, KeptDraws draws)
    {
        var chain = (int)(_swept / parameters.Sweeps);
        var iteration = (int)(_swept % parameters.Sweeps) + 1;
        if (iteration == 1)
        {
            sampler.Start();
        }

        sampler.Sweep(new WarmUp(iteration, parameters.Discarded));
        _swept++;
        if (iteration <= parameters.Discarded)
        {
            return;
        }

        for (var block = 0; block < _accepted.Length; block++)
        {
            _accepted[block] += sampler.Acceptance[block];
        }

        var (kept, sinceKept) = Math.DivRem(iteration - parameters.Discarded, parameters.Thinning);
        if (sinceKept == 0)
        {
            draws.Keep((chain * parameters.Kept) + kept - 1, sampler.Current);
        }
    }

    private sealed record Posterior(Mixture Mixture, INetworkSampler? Sampler, KeptDraws Draws, RegionSummaries Summaries);
}
