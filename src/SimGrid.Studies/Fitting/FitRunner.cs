using System.Diagnostics;
using System.Globalization;
using SimGrid.Core;
using SimGrid.Studies.Fitting;

namespace SimGrid.Studies;

/// <summary>
/// Runs the fits of one scenario on the calling thread: the one loop that steps every model. Whatever a generator or
/// model does wrong comes back as a failed record; only cancellation is thrown.
/// </summary>
public sealed class FitRunner(Plan plan, int scenario)
{
    private readonly Func<int, Sample> _samples = plan.Samples(scenario);
    private (int Replication, Sample? Sample) _last;

    /// <summary>Told of each exception that fails a fit, for whoever wants its stack.</summary>
    public Action<Exception>? Failed { get; init; }

    public FitRecord Run(int method, int replication, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        var started = Stopwatch.GetTimestamp();
        var stage = "the generator failed: ";
        try
        {
            var sample = Sample(replication);
            (stage, started) = ("", Stopwatch.GetTimestamp());
            return Fit(plan.Methods[method], sample, plan.Layout.FitKey(scenario, method, replication), started, cancellation);
        }
        catch (Exception error) when (error is not OperationCanceledException || !cancellation.IsCancellationRequested)
        {
            Failed?.Invoke(error);
            var cause = error is FitException ? error.Message : $"{error.GetType().Name}: {error.Message}";
            return new FitRecord(FitStatus.Failed, Seconds(started)) { Message = stage + cause };
        }
    }

    /// <summary>A replication's data; null if its generator fails, which <see cref="Run"/> reports.</summary>
    public Sample? TrySample(int replication)
    {
        try
        {
            return Sample(replication);
        }
        catch (Exception)
        {
            return null;
        }
    }

    private static double Seconds(long started) => (double)(Stopwatch.GetTimestamp() - started) / Stopwatch.Frequency;

    private Sample Sample(int replication)
    {
        if (_last.Replication != replication || _last.Sample is null)
        {
            _last = (replication, _samples(replication));
        }

        return _last.Sample;
    }

    private FitRecord Fit(PlannedMethod method, Sample sample, Key key, long started, CancellationToken cancellation)
    {
        // A user's file was checked when the study was planned.
        if (plan.IsSimulated
            && string.Join("; ", method.Model.CheckData(sample.Data, method.Parameters)) is { Length: > 0 } faults)
        {
            return new FitRecord(FitStatus.Failed, Seconds(started)) { Message = faults };
        }

        var limit = method.Entry.Timeout?.TotalSeconds;
        var chain = method.Model.Start(sample.Data, method.Parameters, new FitContext(key.Stream()));
        while (InTime() && chain.Advance())
        {
            cancellation.ThrowIfCancellationRequested();
        }

        if (!InTime())
        {
            var message = string.Create(CultureInfo.InvariantCulture, $"not finished within the timeout of {limit:0.#######} s");
            return new FitRecord(FitStatus.Timeout, Seconds(started)) { Message = message };
        }

        var result = chain.Finish();
        var targets = Score(result, sample, keepAll: method.KeepAll || !plan.IsSimulated);
        return new FitRecord(FitStatus.Ok, Seconds(started)) { Warnings = result.Warnings, Targets = targets };

        bool InTime() => limit is null || Seconds(started) <= limit;
    }

    private static List<ScoredTarget> Score(FitResult result, Sample sample, bool keepAll)
    {
        var scored = new List<ScoredTarget>(result.Targets.Count + 1);
        foreach (var target in result.Targets)
        {
            ResultCheck.Check(target);
            if (target.Values.Length == 0)
            {
                continue;
            }

            var truth = Scoring.TruthOf(target, sample.Truth);
            ResultCheck.Check(target, truth, "truth");
            var metrics = Scoring.Score(target, truth);
            scored.Add(keepAll || target.Values.Length <= Limits.StoredElements
                ? new ScoredTarget(target.Name, target.Elements is null, metrics, target, truth)
                : new ScoredTarget(target.Name, false, metrics));
        }

        if (result.Figures.Count > 0)
        {
            scored.Add(new ScoredTarget(FitResult.FiguresTarget, false, result.Figures));
        }

        ResultCheck.Check(scored);
        return scored;
    }
}
