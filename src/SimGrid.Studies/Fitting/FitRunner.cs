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
    private (int Replication, Sample? Sample) _last;

    /// <summary>Told of each exception that fails a fit, for whoever wants its stack.</summary>
    public Action<Exception>? Failed { get; init; }

    /// <summary>The checkpoints of the results returned so far, to be deleted when those are committed.</summary>
    public List<Key> SpentCheckpoints { get; } = [];

    /// <summary>The time of the chain that ran last, and its share of that chain's work. Any thread may ask.</summary>
    public (double Seconds, double Share)? Progress =>
        Chain is { Progress: > 0 and var share } chain ? (chain.Seconds, share) : null;

    private ChainRun? Chain { get; set; }

    /// <summary>A whole fit. If the method is tuned, it first runs those of its folds that the store lacks.</summary>
    public FitRecord Run(int method, int replication, CancellationToken cancellation)
    {
        if (plan.StartTuning(method) is not { } course)
        {
            return RunAt([], method, replication, plan.Layout.Methods[method].Timeout?.TotalSeconds, cancellation);
        }

        for (var tasks = course.Ask(); tasks.Count > 0; tasks = course.Ask())
        {
            foreach (var task in tasks.TakeWhile(_ => !course.TimedOut))
            {
                course.Tell(
                    task,
                    StoredFold(method, replication, task, course.SecondsLeft)
                        ?? RunFold(method, replication, task, course.SecondsLeft, cancellation));
            }
        }

        var record = course.Choice is { } choice ? RunAt(choice, method, replication, course.SecondsLeft, cancellation)
            : course.TimedOut ? TimedOut(method, 0)
            : new FitRecord(FitStatus.Failed, 0) { Message = $"every candidate failed in tuning: {course.FirstFailure}" };
        return record with
        {
            Seconds = record.Seconds + course.Seconds,
            Warnings = record.Status == FitStatus.Ok ? [.. course.Warnings, .. record.Warnings] : [],
            Tuning = course.Rows(),
        };
    }

    /// <summary>The fold from the store. One that timed out counts only if it had as long as it would have now.</summary>
    public FoldResult? StoredFold(int method, int replication, FoldTask task, double? budget) =>
        store.FindFold(plan.FoldKey(scenario, method, replication, task)) is { } fold
            && (fold.Status != FitStatus.Timeout || fold.Seconds >= budget)
            ? fold
            : null;

    public FoldResult RunFold(int method, int replication, FoldTask task, double? budget, CancellationToken cancellation)
    {
        var tuning = plan.Methods[method].Tuning!;
        var trial = plan.Methods[method].Trial(task.Values);
        var key = plan.FoldKey(scenario, method, replication, task);
        var score = (double?)null;
        var record = Attempt(method, replication, key, budget, sample =>
        {
            // Scored by a figure, a candidate draws what the final fit will, so that the two agree.
            var result = tuning.Figure is null
                ? Complete(trial, sample = Folds.Split(sample.Data, DataKey(replication), tuning.Folds, task.Repeat, task.Fold),
                    key, true, cancellation)
                : Complete(trial, sample, Keys.Fit(DataKey(replication), trial.Key), false, cancellation);
            score = result is null ? null : ResultScoring.TuningScore(result, sample, tuning.Figure);
            return result is null ? null : new FitRecord(FitStatus.Ok, Chain!.Seconds);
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
        var data = DataKey(replication);
        var final = planned.Final(values);
        var key = Keys.Fit(data, planned.Entry.Key);
        return Attempt(method, replication, key, budget, sample =>
        {
            if (Complete(final, sample, planned.Tuning is null ? key : Keys.Fit(data, final.Key), false,
                cancellation) is not { } result)
            {
                return null;
            }

            if (planned.Tuning?.Parameters.Zip(values, (parameter, value) => new Metric(parameter.Name, value)) is { } tuned)
            {
                result = result with { Figures = [.. tuned.UnionBy(result.Figures, figure => figure.Name)] };
            }

            var targets = ResultScoring.Score(result, sample, keepAll: planned.KeepAll || !plan.IsSimulated);
            var warnings = Convergence.IsPoor(result.Figures) ? [.. result.Warnings, Convergence.Warning] : result.Warnings;
            warnings = sample.Warnings.Count == 0 ? warnings : [.. sample.Warnings, .. warnings];
            return new FitRecord(FitStatus.Ok, Chain!.Seconds)
            {
                Warnings = warnings,
                Targets = targets,
                Exhibits = replication == 1 ? Exhibit.Of(result, sample) : [],
            };
        }, cancellation);
    }

    private Key DataKey(int replication) => Keys.Data(plan.Layout.Scenarios[scenario].Key, replication);

    private Sample Sample(int replication, Patience patience)
    {
        if (_last.Replication != replication || _last.Sample is null)
        {
            _last = (replication, _samples(replication, patience));
        }

        return _last.Sample;
    }

    private FitRecord TimedOut(int method, double seconds) => new(FitStatus.Timeout, seconds)
    {
        Message = string.Create(
            CultureInfo.InvariantCulture,
            $"not finished within the timeout of {plan.Layout.Methods[method].Timeout?.TotalSeconds:0.#######} s"),
    };

    // The work returns null if it ran out of time.
    private FitRecord Attempt(
        int method, int replication, Key key, double? budget, Func<Sample, FitRecord?> work, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        Chain = null;
        FitRecord record;
        try
        {
            var sample = Sample(replication, new Patience(plan.Layout.Methods[method].Timeout?.TotalSeconds, cancellation));
            Chain = new ChainRun(store, key, plan.CheckpointEvery, budget);
            record = work(sample) ?? TimedOut(method, Chain.Seconds);
        }
        catch (TimeoutException) when (Chain is null && plan.IsScripted)
        {
            record = new FitRecord(FitStatus.Timeout, 0) { Message = "the generator did not finish within the timeout" };
        }
        catch (Exception error) when (error is not FitStoreException
            && !(error is OperationCanceledException && cancellation.IsCancellationRequested))
        {
            Failed?.Invoke(error);
            var cause = error is FitException ? error.Message : $"{error.GetType().Name}: {error.Message}";
            record = new FitRecord(FitStatus.Failed, Chain?.Seconds ?? 0)
            {
                Message = Chain is null ? $"the generator failed: {cause}" : cause,
            };
        }

        SpentCheckpoints.AddRange(Chain is { HasCheckpoint: true } ? [key] : []);
        return record;
    }

    private FitResult? Complete(
        Configuration configuration, Sample sample, Key stream, bool predictionOnly, CancellationToken cancellation)
    {
        var (model, parameters, _) = configuration;
        if (plan.IsScripted && model is not ScriptModel)
        {
            ResultCheck.Check(sample.Data, model.Name, model.Needs(parameters));
        }

        if (string.Join("; ", model.Check(parameters).Select(each => each.Message)
            .Concat(model.CheckData(sample.Data, parameters))) is { Length: > 0 } faults)
        {
            throw new FitException(faults);
        }

        return model is ScriptModel script
            ? Chain!.Call((patience, ready) => script.Fit(sample.Data, parameters, Context(), patience, ready), cancellation)
            : Chain!.Complete(model, () => model.Start(sample.Data, parameters, Context()), cancellation);

        FitContext Context() => new(stream.Stream()) { PredictionOnly = predictionOnly };
    }
}
