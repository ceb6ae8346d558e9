using SimGrid.Core;
using SimGrid.Scripts;
using SimGrid.Scripts.Calling;
using SimGrid.Studies.Planning;
using SimGrid.Studies.Tuning;

namespace SimGrid.Studies.Fitting;

/// <param name="Tuned">Its tuning, if that has been done.</param>
public readonly record struct FitOrder(int Method, int Replication, TuningOutcome? Tuned = null);

public readonly record struct FinishedFit(FitOrder Order, FitRecord Record);

/// <summary>A replication's data for the user to look at.</summary>
/// <param name="Table">Null if they are no table.</param>
/// <param name="AsReturned">All that a script returned.</param>
public sealed record ExportedData(Sample? Table, SavedObject? AsReturned)
{
    /// <summary>The generator failed, which the fit reports.</summary>
    public bool IsEmpty => Table is null && AsReturned is null;
}

/// <summary>
/// Runs the fits and folds of one scenario on the calling thread. Whatever a generator or model does wrong comes back as a
/// failed result; only cancellation and faults of the store are thrown.
/// </summary>
public sealed class FitRunner
{
    private readonly Plan _plan;
    private readonly int _scenario;
    private readonly FitStore _store;
    private readonly Failures _failures;
    private readonly ScenarioData _data;
    private readonly ModelFits _models;
    private readonly ScriptFits _scripts;
    private readonly Dictionary<int, FitNotes> _notes = [];
    private readonly Dictionary<int, FirstRun> _toCheck = [];

    public FitRunner(Plan plan, int scenario, FitStore store)
    {
        _plan = plan;
        _scenario = scenario;
        _store = store;
        _failures = new Failures(plan.Layout);
        _data = new ScenarioData(plan, scenario, _failures);
        _models = new ModelFits(plan, scenario, store, _data, _failures);
        _scripts = new ScriptFits(plan, _data, _failures);
    }

    /// <summary>Told of each exception that fails a fit, for whoever wants its stack.</summary>
    public Action<Exception>? Failed
    {
        get => _failures.Listener;
        init => _failures.Listener = value;
    }

    /// <summary>Gives each fit of a sampler its draws, even if the study does not keep them.</summary>
    public bool KeepsDraws
    {
        get => _models.KeepsDraws;
        init => _models.KeepsDraws = value;
    }

    /// <summary>The checkpoints of the results returned so far, to be deleted when those are committed.</summary>
    public List<Key> SpentCheckpoints => _models.SpentCheckpoints;

    /// <summary>What repeats and folds have shown of their methods, to be committed like them.</summary>
    public List<(int Method, CellNote Note)> Findings { get; } = [];

    /// <summary>That of the chain that ran last, if it can tell. Any thread may ask.</summary>
    public ChainProgress? Progress => _models.Progress;

    /// <summary>Gives fits as they finish. Scripts take them in batches, and each data set is drawn once.</summary>
    /// <param name="fits">In order of replication.</param>
    /// <param name="batchSize">The replications of the next batch, given those done so far. The first batch has one.</param>
    /// <param name="hasHadEnough">Asked between batches.</param>
    public IEnumerable<FinishedFit> Run(
        IEnumerable<FitOrder> fits, Func<int, int> batchSize, Func<bool> hasHadEnough, CancellationToken cancellation)
    {
        return _plan.HasScripts
            ? Batches(fits, batchSize).TakeWhile(_ => !hasHadEnough()).SelectMany(batch => RunBatch(batch, cancellation))
            : OneByOne(fits, hasHadEnough, cancellation);
    }

    /// <summary>A whole fit. If the method is tuned, it first runs all its folds.</summary>
    public FitRecord Run(int method, int replication, CancellationToken cancellation) =>
        InSession(() => Whole(new FitOrder(method, replication), cancellation));

    /// <summary>The fold from the store. One that timed out counts only if it had as long as it would have now.</summary>
    public FoldResult? StoredFold(Key key, double? budget)
    {
        var fold = _store.FindFold(key);
        var deservesLonger = fold is { Status: FitStatus.Timeout } && (budget is null || fold.Seconds < budget);
        return deservesLonger ? null : fold;
    }

    /// <summary>Gives a result for each task in turn, as it finishes. The data set is drawn once.</summary>
    public IEnumerable<FoldResult> RunFolds(
        int method, int replication, IReadOnlyList<FoldTask> tasks, double? budget, CancellationToken cancellation)
    {
        try
        {
            var folds = FoldsOf(method, replication, cancellation);
            foreach (var result in folds.Run(tasks, budget, cancellation))
            {
                var reads = folds.Reads.Select(read => (method, FitNotes.OfRead(read)));
                Findings.AddRange([.. reads.Except(Findings)]);
                yield return result;
            }
        }
        finally
        {
            _data.Release();
        }
    }

    /// <summary>Makes a data set and nothing else. Returns why that failed; null if it did not.</summary>
    public string? Generate(int replication, CancellationToken cancellation) =>
        InSession(() => _data.Batch([replication], [], cancellation))[0].Failure?.Message;

    public ExportedData Export(int replication)
    {
        var draw = InSession(() => _data.Exported(replication));
        return new ExportedData(draw.HasTable ? draw.Sample : null, draw.Saved);
    }

    /// <summary>The final fit, at these values of the method's tuned parameters.</summary>
    internal FitRecord RunAt(double[] values, int method, int replication, double? budget, CancellationToken cancellation) =>
        InSession(() => Final(values, method, replication, budget, cancellation));

    private static IEnumerable<List<FitOrder>> Batches(IEnumerable<FitOrder> fits, Func<int, int> batchSize)
    {
        var batch = new List<FitOrder>();
        var size = 1;
        var done = 0;
        foreach (var fit in fits)
        {
            if (batch.Count > 0 && fit.Replication >= batch[0].Replication + size)
            {
                yield return batch;
                done += batch[^1].Replication - batch[0].Replication + 1;
                size = batchSize(done);
                batch = [];
            }

            batch.Add(fit);
        }

        if (batch.Count > 0)
        {
            yield return batch;
        }
    }

    private T InSession<T>(Func<T> work)
    {
        try
        {
            return work();
        }
        finally
        {
            _data.Release();
        }
    }

    private IEnumerable<FinishedFit> OneByOne(IEnumerable<FitOrder> fits, Func<bool> hasHadEnough, CancellationToken cancellation)
    {
        foreach (var fit in fits)
        {
            yield return new FinishedFit(fit, Whole(fit, cancellation));
            if (hasHadEnough())
            {
                yield break;
            }
        }
    }

    private IEnumerable<FinishedFit> RunBatch(List<FitOrder> batch, CancellationToken cancellation)
    {
        try
        {
            var byMethod = batch.ToLookup(fit => fit.Method);
            List<int> replications = [.. batch.Select(fit => fit.Replication).Distinct()];
            _data.Batch(replications, [.. byMethod.Select(method => method.Key)], cancellation);
            foreach (var fit in byMethod.SelectMany(method => RunMethod(method.Key, method, cancellation)))
            {
                yield return fit;
            }

            CheckRepeats(cancellation);
        }
        finally
        {
            _data.Release();
        }
    }

    private IEnumerable<FinishedFit> RunMethod(int method, IEnumerable<FitOrder> fits, CancellationToken cancellation)
    {
        if (_plan.Methods[method] is not { Script: not null, Tuning: null })
        {
            return fits.Select(fit => new FinishedFit(fit, Whole(fit, cancellation)));
        }

        List<Draw> draws = [.. fits.Select(fit => _data.One(fit.Replication, method, cancellation))];
        return _scripts.Finals([], method, draws, TimeoutOf(method), cancellation)
            .Select(fit => new FinishedFit(new FitOrder(method, fit.Draw.Replication), Noted([], method, fit)));
    }

    private void CheckRepeats(CancellationToken cancellation)
    {
        if (_toCheck.Count > 0)
        {
            var findings = _plan.RepeatCheck.Run(_scenario, _toCheck.Values, _data.Session.Free, cancellation);
            Findings.AddRange(findings.Select(each => (each.Method, FitNotes.Of(each.Finding))));
            _toCheck.Clear();
        }
    }

    private FitRecord Whole(FitOrder fit, CancellationToken cancellation)
    {
        var (method, replication, tuned) = fit;
        if (!_plan.IsTuned(method))
        {
            return Final([], method, replication, TimeoutOf(method), cancellation);
        }

        var (choice, tuning) = tuned ?? FoldsOf(method, replication, cancellation)
            .Complete(_plan.StartTuning(_scenario, method, replication), cancellation);
        if (choice is null)
        {
            return tuning.Status == FitStatus.Timeout ? _failures.TimedOut(method, tuning.Seconds) : tuning;
        }

        var record = Final(choice, method, replication, TimeoutOf(method) - tuning.Seconds, cancellation);
        return record with
        {
            Seconds = record.Seconds + tuning.Seconds,
            Warnings = record.Status == FitStatus.Ok ? [.. tuning.Warnings, .. record.Warnings] : [],
            Tuning = tuning.Tuning,
        };
    }

    private FoldFits FoldsOf(int method, int replication, CancellationToken cancellation) =>
        new(_plan, method, _data.One(replication, method, cancellation), _data, _models, _scripts, _failures);

    private FitRecord Final(double[] values, int method, int replication, double? budget, CancellationToken cancellation)
    {
        var draw = _data.One(replication, method, cancellation);
        if (_plan.Methods[method].Script is not null)
        {
            return Noted(values, method, _scripts.Finals(values, method, [draw], budget, cancellation).Single());
        }

        var record = _models.Final(values, method, draw, budget, cancellation);
        return _plan.IsScripted ? Noted(values, method, new ScriptRecord(draw, record, Call: null)) : record;
    }

    // Gives a fit that a script had a part in its notes, and keeps it in mind for the check of repeats.
    private FitRecord Noted(double[] values, int method, ScriptRecord fit)
    {
        var (draw, record, call) = fit;
        if (record.Status == FitStatus.Ok && _plan.RepeatCheck.Wants(method))
        {
            _toCheck[method] = new FirstRun(method, values, draw, record, call?.FollowsOthers ?? draw.FollowsOthers);
        }

        if (!_notes.TryGetValue(method, out var notes))
        {
            notes = new FitNotes(_plan);
            _notes[method] = notes;
        }

        var own = call?.Messages ?? [];
        return record with
        {
            Messages = draw.Messages.Count == 0 ? own : [.. draw.Messages, .. own],
            Notes = notes.For(draw, call?.Provenance ?? Provenance.None, _data.Identical),
        };
    }

    private double? TimeoutOf(int method) => _plan.Layout.Methods[method].Timeout?.TotalSeconds;
}
