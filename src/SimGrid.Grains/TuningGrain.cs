using Orleans.Concurrency;
using SimGrid.Grains.Contracts;
using SimGrid.Grains.Hosting;
using SimGrid.Grains.Monitoring;
using SimGrid.Grains.Scheduling;
using SimGrid.Studies.Fitting;
using SimGrid.Studies.Tuning;

namespace SimGrid.Grains;

[Reentrant]
internal sealed class TuningGrain(OpenStudies studies) : PinnedGrain, ITuningGrain
{
    private const int FoldsPerThread = 32;

    private TuningCourse? _course;
    private Task? _tuning;

    public async Task<TuningState> Run(FitAddress fit, string? trace)
    {
        var study = studies.Get(Key.Run);
        var course = _course ??= study.Plan.StartTuning(fit.Method)!;
        var isOver = await (_tuning ??= Tune(study, study.Dispatcher!, fit, course, trace)).EndsWithin(Calls.Patience);
        if (isOver)
        {
            DeactivateOnIdle();
            await _tuning;
        }

        return new TuningState(isOver, new Forecast(course.Seconds, isOver ? course.Seconds : course.MostSeconds));
    }

    private static async Task Tune(OpenStudy study, Dispatcher dispatcher, FitAddress fit, TuningCourse course, string? trace)
    {
        using var span = Spans.Tuning(trace, study.Plan.Layout, fit);
        var store = new FitRunner(study.Plan, fit.Scenario, study);
        var seconds = study.BlockSeconds;
        while (!dispatcher.Stopping.IsCancellationRequested && await Calls.Aside(Lacking) is { Count: > 0 } waiting)
        {
            // Each fold is told how much of the timeout is left, so under one they are handed out no sooner than they can start.
            var window = dispatcher.Seats.Threads * (course.SecondsLeft is null ? FoldsPerThread : 1);
            await Task.WhenAll(Enumerable.Range(0, Math.Min(window, waiting.Count)).Select(_ => Drain(waiting)));
        }

        // Passes over the steps whose folds are all stored.
        Queue<FoldTask> Lacking()
        {
            var waiting = new Queue<FoldTask>();
            while (waiting.Count == 0 && course.Ask() is { Count: > 0 } tasks)
            {
                foreach (var task in tasks.TakeWhile(_ => !course.TimedOut))
                {
                    if (store.StoredFold(fit.Method, fit.Replication, task, course.SecondsLeft) is { } stored)
                    {
                        course.Tell(task, stored);
                    }
                    else
                    {
                        waiting.Enqueue(task);
                    }
                }
            }

            return waiting;
        }

        async Task Drain(Queue<FoldTask> waiting)
        {
            while (!course.TimedOut && waiting.TryDequeue(out var task))
            {
                var key = study.Plan.FoldKey(fit.Scenario, fit.Method, fit.Replication, task);
                var order = new FoldOrder($"{key}", fit, task.Step, task.Values, task.Repeat, task.Fold, course.SecondsLeft);
                var outcome = await dispatcher.Run(order, seconds, span?.Id);
                course.Tell(task, outcome.ToResult());
                seconds = outcome.Seconds;
            }
        }
    }
}
