using SimGrid.Core;
using SimGrid.Models.NetworkRegression.Scaled;
using SimGrid.Numerics.Glm;

namespace SimGrid.Models.NetworkRegression;

/// <summary>Finds the mode, runs any chains from it, and summarises each region.</summary>
internal sealed class NetworkChain(DataSet data, NetworkRegressionParameters parameters, FitContext context) : IChain
{
    private IModeSearch? _search;
    private NetworkMode? _mode;
    private SampledChains? _chains;
    private RegionSummaries? _summaries;

    public double? Progress => _chains?.Progress;

    private IModeSearch Search => _search ??= parameters.Priors == Priors.Paper
        ? new ModeSearch(new NetworkProblem(data, parameters))
        : new EvidenceSearch(data, parameters);

    private NetworkMode Mode => _mode ??= Search.Mode();

    public bool Advance() => NamingTheCause(Step);

    public FitResult Finish() => NamingTheCause(Result);

    public void Save(BinaryWriter writer)
    {
        Search.Save(writer);
        context.Random.Save(writer);
        writer.Write(_chains is not null);
        _chains?.Save(writer);
        writer.Write(_summaries is not null);
        _summaries?.Save(writer);
    }

    public void Restore(BinaryReader reader)
    {
        Search.Restore(reader);
        context.Random.Restore(reader);
        if (reader.ReadBoolean())
        {
            _chains = new SampledChains(Mode, parameters, context.Random);
            _chains.Restore(reader);
        }

        if (reader.ReadBoolean())
        {
            _summaries = NewSummaries();
            _summaries.Restore(reader);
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

        if (parameters.Inference == NetworkInference.Gibbs && _chains is not { IsDone: true })
        {
            _chains ??= new SampledChains(Mode, parameters, context.Random);
            _chains.Step();
            return true;
        }

        _summaries ??= NewSummaries();
        if (_summaries.Done < data.Regions.Count)
        {
            _summaries.Step();
        }

        return _summaries.Done < data.Regions.Count;
    }

    private RegionSummaries NewSummaries()
    {
        var draws = _chains?.Draws ?? KeptDraws.Of(Mode);
        return new RegionSummaries(Mode, draws.InDataUnits(), parameters, context);
    }

    private FitResult Result()
    {
        var summaries = _summaries!;
        var report = new NetworkReport(data, parameters, Mode, summaries);
        if (context.PredictionOnly)
        {
            return new FitResult([.. report.Prediction()]);
        }

        if (_chains is null)
        {
            if (parameters.Priors == Priors.Scaled)
            {
                new ModeIntervals(Mode, parameters, context.Random).AddTo(summaries);
            }

            return report.Result();
        }

        var result = report.Result();
        Metric[] length = parameters.RunsUntilConverged ? [new("iterations", _chains.Sweeps)] : [];
        result = result with
        {
            Figures = [.. result.Figures, new("acceptance", _chains.Acceptance), .. length],
            Draws = summaries.Draws.Series(parameters.Chains),
        };
        return result.WithDiagnostics(_chains.Draws.Series(parameters.Chains));
    }
}
