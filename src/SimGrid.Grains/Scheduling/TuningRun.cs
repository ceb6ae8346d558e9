using SimGrid.Grains.Contracts;
using SimGrid.Grains.Hosting;
using SimGrid.Grains.Monitoring;
using SimGrid.Studies.Fitting;
using SimGrid.Studies.Tuning;

namespace SimGrid.Grains.Scheduling;

/// <summary>Has the folds that a tuning asks for run side by side, a step at a time, unless the ledger has them.</summary>
internal sealed class TuningRun(OpenStudy study, FitAddress fit, TuningCourse course)
{
    private const int FoldsPerThread = 32;

    private readonly Dispatcher _dispatcher = study.Dispatcher!;
    private readonly FitRunner _runner = new(study.Plan, fit.Scenario, study);
    private double _secondsPerFold = study.BlockSeconds;

    public async Task Complete(string? trace)
    {
        using var span = Spans.Tuning(trace, study.Plan.Layout, fit);
        while (!_dispatcher.Stopping.IsCancellationRequested)
        {
            var waiting = await Calls.OnOwnThread(NextLacking);
            if (waiting.Count == 0)
            {
                return;
            }

            // Each fold is told how much of the timeout is left, so under one they are handed out no sooner than they can start.
            var window = _dispatcher.Slots.Threads * (course.SecondsLeft is null ? FoldsPerThread : 1);
            var lanes = Math.Min(window, waiting.Count);
            await Task.WhenAll(Enumerable.Range(0, lanes).Select(_ => Drain(waiting, span?.Id)));
        }
    }

    // Passes over the steps whose folds are all stored. Empty when the tuning is over.
    private Queue<FoldTask> NextLacking()
    {
        var waiting = new Queue<FoldTask>();
        while (waiting.Count == 0 && course.Ask() is { Count: > 0 } tasks)
        {
            foreach (var task in tasks.TakeWhile(_ => !course.TimedOut))
            {
                if (_runner.StoredFold(fit.Method, fit.Replication, task, course.SecondsLeft) is { } stored)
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

    private async Task Drain(Queue<FoldTask> waiting, string? trace)
    {
        while (!course.TimedOut && waiting.TryDequeue(out var task))
        {
            var key = study.Plan.FoldKey(fit.Scenario, fit.Method, fit.Replication, task);
            var order = new FoldOrder($"{key}", fit, task.Step, task.Values, task.Repeat, task.Fold, course.SecondsLeft);
            var outcome = await _dispatcher.Run(order, _secondsPerFold, trace);
            course.Tell(task, outcome.ToResult());
            _secondsPerFold = outcome.Seconds;
        }
    }
}
