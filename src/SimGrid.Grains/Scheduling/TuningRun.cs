using SimGrid.Grains.Contracts;
using SimGrid.Grains.Hosting;
using SimGrid.Grains.Monitoring;
using SimGrid.Studies.Fitting;
using SimGrid.Studies.Tuning;

namespace SimGrid.Grains.Scheduling;

/// <summary>Has the folds that a tuning asks for run side by side, a step at a time, unless the ledger has them.</summary>
internal sealed class TuningRun(OpenStudy study, FitAddress fit, TuningCourse course)
{
    private const int OrdersPerThread = 32;
    private const int MostFoldsInOrder = 1024;

    private readonly Dispatcher _dispatcher = study.Dispatcher!;
    private readonly FitRunner _runner = new(study.Plan, fit.Scenario, study);

    /// <exception cref="OperationCanceledException">The run is stopping.</exception>
    public async Task<TuningEnd> Complete(string? trace)
    {
        using var span = Spans.Tuning(trace, study.Plan.Layout, fit);
        while (await Calls.OnOwnThread(NextLacking) is { Count: > 0 } waiting)
        {
            // Each fold is told how much of the timeout is left, so under one they are handed out no sooner than they can start.
            var window = _dispatcher.Slots.Threads * (course.SecondsLeft is null ? OrdersPerThread : 1);
            var lanes = Math.Min(window, waiting.Count);
            await Task.WhenAll(Enumerable.Range(0, lanes).Select(_ => Drain(waiting, span?.Id)));
        }

        return await Calls.OnOwnThread(() => TuningEnd.Of(course.Outcome()));
    }

    // Passes over the steps whose folds are all stored. Empty when the tuning is over.
    private Queue<OrderedFold> NextLacking()
    {
        _dispatcher.Stopping.ThrowIfCancellationRequested();
        var waiting = new Queue<OrderedFold>();
        while (waiting.Count == 0 && course.Ask() is { Count: > 0 } tasks)
        {
            foreach (var task in tasks.TakeWhile(_ => !course.TimedOut))
            {
                var key = study.Plan.FoldKey(fit.Scenario, fit.Method, fit.Replication, task);
                if (_runner.StoredFold(key, course.SecondsLeft) is { } stored)
                {
                    course.Tell(task, stored);
                }
                else
                {
                    waiting.Enqueue(new OrderedFold($"{key}", task.Step, task.Values, task.Repeat, task.Fold));
                }
            }
        }

        return waiting;
    }

    private async Task Drain(Queue<OrderedFold> waiting, string? trace)
    {
        while (!course.TimedOut && waiting.Count > 0)
        {
            var seconds = _dispatcher.Folds.SecondsEach(fit) ?? study.WorkSeconds;
            var most = course.SecondsLeft is null ? Math.Min(MostFoldsInOrder, waiting.Count) : 1;
            var count = (int)Math.Clamp(study.WorkSeconds / Math.Max(seconds, 1e-6), 1, most);
            var order = new FoldOrder(fit, [.. Enumerable.Range(0, count).Select(_ => waiting.Dequeue())], course.SecondsLeft);
            foreach (var (fold, outcome) in order.Folds.Zip(await _dispatcher.Folds.Run(order, seconds, trace)))
            {
                course.Tell(fold.ToTask(), outcome.ToResult());
            }
        }
    }
}
