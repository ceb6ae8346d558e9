using System.Globalization;
using SimGrid.Core;
using SimGrid.Scripts;
using SimGrid.Scripts.Interpreters;
using SimGrid.Studies.Planning;
using SimGrid.Studies.Tuning;

namespace SimGrid.Studies.Fitting;

/// <summary>
/// Runs the fits and folds of one scenario on the calling thread. Whatever a generator or model does wrong comes back as a
/// failed result; only cancellation and faults of the store are thrown.
/// </summary>
public sealed class FitRunner(Plan plan, int scenario, FitStore store)
{
    private readonly Func<int, Patience, Sample> _samples = plan.Samples(scenario);
    private Drawn? _lastDrawn;
    private volatile ChainRun? _chain;

    /// <summary>Told of each exception that fails a fit, for whoever wants its stack.</summary>
    public Action<Exception>? Failed { get; init; }

    /// <summary>The checkpoints of the results returned so far, to be deleted when those are committed.</summary>
    public List<Key> SpentCheckpoints { get; } = [];

    /// <summary>That of the chain that ran last, if it can tell. Any thread may ask.</summary>
    public ChainProgress? Progress => _chain is { Progress: > 0 } chain ? new ChainProgress(chain.Seconds, chain.Progress) : null;

    /// <summary>A whole fit. If the method is tuned, it first runs those of its folds that the store lacks.</summary>
    public FitRecord Run(int method, int replication, CancellationToken cancellation)
    {
        if (plan.StartTuning(method) is not { } course)
        {
            return RunAt([], method, replication, TimeoutOf(method), cancellation);
        }

        Tune(course, method, replication, cancellation);
        var record = RunChoice(course, method, replication, cancellation);
        return record with
        {
            Seconds = record.Seconds + course.Seconds,
            Warnings = record.Status == FitStatus.Ok ? [.. course.Warnings, .. record.Warnings] : [],
            Tuning = course.Rows(),
        };
    }

    /// <summary>The fold from the store. One that timed out counts only if it had as long as it would have now.</summary>
    public FoldResult? StoredFold(int method, int replication, FoldTask task, double? budget)
    {
        var fold = store.FindFold(plan.FoldKey(scenario, method, replication, task));
        var deservesLonger = fold is { Status: FitStatus.Timeout } && (budget is null || fold.Seconds < budget);
        return deservesLonger ? null : fold;
    }

    public FoldResult RunFold(int method, int replication, FoldTask task, double? budget, CancellationToken cancellation)
    {
        var key = plan.FoldKey(scenario, method, replication, task);
        double? score = null;
        var record = Attempt(method, replication, key, budget, (sample, chain) =>
        {
            score = ScoreFold(plan.Methods[method], replication, task, sample, chain);
            return new FitRecord(FitStatus.Ok, chain.Seconds);
        }, cancellation);
        return new FoldResult(record.Status, record.Seconds, score, record.Message);
    }

    /// <summary>A replication's data; null if its generator fails, which <see cref="Run"/> reports.</summary>
    public Sample? TrySample(int replication)
    {
        try
        {
            return Sample(replication, default);
        }
        catch (Exception)
        {
            return null;
        }
    }

    /// <summary>The final fit, at these values of the method's tuned parameters.</summary>
    internal FitRecord RunAt(double[] values, int method, int replication, double? budget, CancellationToken cancellation)
    {
        var planned = plan.Methods[method];
        var final = planned.Final(values);
        var key = Keys.Fit(DataKey(replication), planned.Entry.Key);
        var stream = planned.Tuning is null ? key : Keys.Fit(DataKey(replication), final.Key);
        return Attempt(method, replication, key, budget, (sample, chain) =>
        {
            var result = Fit(final, sample, stream, chain);
            result = planned.Tuning?.WithChoice(result, values) ?? result;
            var targets = ResultScoring.Score(result, sample, keepAll: planned.KeepAll || !plan.IsSimulated);
            return new FitRecord(FitStatus.Ok, chain.Seconds)
            {
                Warnings = WarningsOf(result, sample),
                Targets = targets,
                Exhibits = replication == 1 ? Exhibit.Of(result, sample) : [],
            };
        }, cancellation);
    }

    private static IReadOnlyList<string> WarningsOf(FitResult result, Sample sample)
    {
        var own = Convergence.IsPoor(result.Figures) ? [.. result.Warnings, Convergence.Warning] : result.Warnings;
        return sample.Warnings.Count == 0 ? own : [.. sample.Warnings, .. own];
    }

    // Cancellation and faults of the store end the run. Anything else is the fit's own failure.
    private static bool FailsOnlyTheFit(Exception error, CancellationToken cancellation) =>
        error is not FitStoreException && !(error is OperationCanceledException && cancellation.IsCancellationRequested);

    private void Tune(TuningCourse course, int method, int replication, CancellationToken cancellation)
    {
        for (var tasks = course.Ask(); tasks.Count > 0; tasks = course.Ask())
        {
            foreach (var task in tasks.TakeWhile(_ => !course.TimedOut))
            {
                var fold = StoredFold(method, replication, task, course.SecondsLeft)
                    ?? RunFold(method, replication, task, course.SecondsLeft, cancellation);
                course.Tell(task, fold);
            }
        }
    }

    private FitRecord RunChoice(TuningCourse course, int method, int replication, CancellationToken cancellation)
    {
        if (course.TimedOut)
        {
            return TimedOut(method, seconds: 0);
        }

        if (course.Choice is not { } choice)
        {
            return new FitRecord(FitStatus.Failed, 0) { Message = $"every candidate failed in tuning: {course.FirstFailure}" };
        }

        return RunAt(choice, method, replication, course.SecondsLeft, cancellation);
    }

    private double ScoreFold(PlannedMethod method, int replication, FoldTask task, Sample sample, ChainRun chain)
    {
        var tuning = method.Tuning!;
        var trial = method.Trial(task.Values);
        if (tuning.Figure is { } figure)
        {
            // Scored by a figure, a candidate draws what the final fit will, so that the two agree.
            var stream = Keys.Fit(DataKey(replication), trial.Key);
            return ResultScoring.Figure(Fit(trial, sample, stream, chain), figure);
        }

        var fold = Folds.Split(sample.Data, DataKey(replication), tuning.Folds, task.Repeat, task.Fold);
        return ResultScoring.PredictionError(Fit(trial, fold, chain.Key, chain, predictionOnly: true), fold);
    }

    private Key DataKey(int replication) => Keys.Data(plan.Layout.Scenarios[scenario].Key, replication);

    private double? TimeoutOf(int method) => plan.Layout.Methods[method].Timeout?.TotalSeconds;

    private Sample Sample(int replication, Patience patience)
    {
        if (_lastDrawn?.Replication != replication)
        {
            _lastDrawn = new Drawn(replication, _samples(replication, patience));
        }

        return _lastDrawn.Value.Sample;
    }

    private FitRecord TimedOut(int method, double seconds) => new(FitStatus.Timeout, seconds)
    {
        Message = string.Create(
            CultureInfo.InvariantCulture, $"not finished within the timeout of {TimeoutOf(method):0.#######} s"),
    };

    // Draws the data and does the work on them, and turns whatever goes wrong in either into a record.
    private FitRecord Attempt(
        int method, int replication, Key key, double? budget, Func<Sample, ChainRun, FitRecord> work,
        CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        _chain = null;
        Sample sample;
        try
        {
            sample = Sample(replication, new Patience(TimeoutOf(method), cancellation));
        }
        catch (TimeoutException) when (plan.IsScripted)
        {
            return new FitRecord(FitStatus.Timeout, 0) { Message = "the generator did not finish within the timeout" };
        }
        catch (Exception error) when (FailsOnlyTheFit(error, cancellation))
        {
            return new FitRecord(FitStatus.Failed, 0) { Message = $"the generator failed: {CauseOf(error)}" };
        }

        var chain = new ChainRun(store, key, plan.CheckpointEvery, budget, cancellation);
        _chain = chain;
        FitRecord record;
        try
        {
            record = work(sample, chain);
        }
        catch (OutOfTimeException)
        {
            record = TimedOut(method, chain.Seconds);
        }
        catch (Exception error) when (FailsOnlyTheFit(error, cancellation))
        {
            record = new FitRecord(FitStatus.Failed, chain.Seconds) { Message = CauseOf(error) };
        }

        if (chain.HasCheckpoint)
        {
            SpentCheckpoints.Add(key);
        }

        return record;
    }

    private string CauseOf(Exception error)
    {
        Failed?.Invoke(error);
        return error is FitException ? error.Message : $"{error.GetType().Name}: {error.Message}";
    }

    private FitResult Fit(Configuration configuration, Sample sample, Key stream, ChainRun chain, bool predictionOnly = false)
    {
        var (model, parameters, _) = configuration;
        if (plan.IsScripted && model is not ScriptModel)
        {
            DataCheck.RequireRoles(sample.Data, model.Name, model.Needs(parameters));
        }

        DataCheck.RequireFittable(model, sample.Data, parameters);
        return model is ScriptModel script
            ? chain.Call((patience, ready) => script.Fit(sample.Data, parameters, Context(), patience, ready))
            : chain.Complete(model, () => model.Start(sample.Data, parameters, Context()));

        FitContext Context() => new(stream.Stream()) { PredictionOnly = predictionOnly };
    }

    /// <summary>Kept, because the methods of a block take their turns on each data set.</summary>
    private readonly record struct Drawn(int Replication, Sample Sample);
}
