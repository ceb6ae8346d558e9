using SimGrid.Core;
using SimGrid.Scripts.Calling;
using SimGrid.Studies.Planning;
using SimGrid.Studies.Tuning;

namespace SimGrid.Studies.Fitting;

/// <summary>Fits built-in models and plug-ins to a scenario's data sets.</summary>
internal sealed class ModelFits(Plan plan, int scenario, FitStore store, ScenarioData data, Failures failures)
{
    private volatile ChainRun? _chain;

    public List<Key> SpentCheckpoints { get; } = [];

    /// <summary>Whatever the study says.</summary>
    public bool KeepsDraws { get; set; }

    public ChainProgress? Progress => _chain is { Progress: > 0 } chain ? new ChainProgress(chain.Seconds, chain.Progress) : null;

    public FitRecord Final(double[] values, int method, Draw draw, double? budget, CancellationToken cancellation)
    {
        var planned = plan.Methods[method];
        var final = new FinalFit(plan, planned, values);
        var key = planned.CheckpointKey(Keys.Data(plan.Layout.Scenarios[scenario].Key, draw.Replication));
        return Attempt(method, draw, key, budget, chain =>
        {
            var result = Fit(final.Configuration, draw.Sample!, final.StreamOn(data.KeyOf(draw.Replication)), chain);
            var record = final.Record(result, draw, chain.Seconds);
            return KeepsDraws || planned.Keep == Keep.Draws ? DrawsFile.AddedTo(record, result.Draws) : record;
        }, cancellation);
    }

    /// <summary>One fit of a tuning. It has a result if it succeeded.</summary>
    public (FitRecord Record, FitResult? Result) Fold(
        int method, Draw draw, FoldTask task, Sample sample, Key stream, double? budget, CancellationToken cancellation)
    {
        var planned = plan.Methods[method];
        FitResult? result = null;
        var record = Attempt(method, draw, plan.FoldKey(scenario, method, draw.Replication, task), budget, chain =>
        {
            result = Fit(planned.Candidate(task.Values), sample, stream, chain, planned.Tuning!.IsCrossValidated);
            return new FitRecord(FitStatus.Ok, chain.Seconds);
        }, cancellation);
        return (record, result);
    }

    // Does the work, and turns whatever goes wrong in it into a record.
    private FitRecord Attempt(
        int method, Draw draw, Key key, double? budget, Func<ChainRun, FitRecord> work, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        _chain = null;
        if (data.Unusable(draw, method) is { } failure)
        {
            return failure;
        }

        var chain = new ChainRun(store, key, plan.CheckpointEvery, budget, cancellation);
        _chain = chain;
        FitRecord record;
        try
        {
            record = work(chain);
        }
        catch (OutOfTimeException)
        {
            record = failures.TimedOut(method, chain.Seconds);
        }
        catch (Exception error) when (Failures.FailsOnlyTheFit(error, cancellation))
        {
            record = failures.Failed(error, chain.Seconds);
        }

        if (chain.HasCheckpoint)
        {
            SpentCheckpoints.Add(key);
        }

        return record;
    }

    private FitResult Fit(Configuration configuration, Sample sample, Key stream, ChainRun chain, bool predictionOnly = false)
    {
        var (model, parameters, _, _) = configuration;
        if (plan.IsScripted)
        {
            DataCheck.RequireRoles(sample.Data, model.Name, model.Needs(parameters));
        }

        DataCheck.RequireFittable(model, sample.Data, parameters);
        return chain.Complete(model, () => model.Start(sample.Data, parameters, Context()));

        FitContext Context() => new(stream.Stream()) { PredictionOnly = predictionOnly };
    }
}
