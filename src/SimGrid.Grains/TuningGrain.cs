using Orleans.Concurrency;
using SimGrid.Studies;

namespace SimGrid.Grains;

[Reentrant]
internal sealed class TuningGrain(OpenStudy study, ComputePool pool) : WorkGrain<TuningCourse>, ITuningGrain
{
    private const int FoldsPerThread = 32;

    private TuningCourse? _course;

    public async Task<TuningState> Run(FitAddress fit)
    {
        var course = _course ??= study.Plan.StartTuning(fit.Method)!;
        var isOver = await Once(() => Tune(fit, course)) is not null;
        return new TuningState(isOver, new Forecast(course.Seconds, isOver ? course.Seconds : course.MostSeconds));
    }

    private async Task<TuningCourse> Tune(FitAddress fit, TuningCourse course)
    {
        // Each fold is told how much of the timeout is left, so under one they are handed out no sooner than they can start.
        var window = course.SecondsLeft is null ? FoldsPerThread * pool.Threads : pool.Threads;
        while (!study.Interruption.IsCancellationRequested && await Task.Run(course.Ask) is { Count: > 0 } tasks)
        {
            var waiting = new Queue<FoldTask>(tasks);
            await Task.WhenAll(Enumerable.Range(0, Math.Min(window, tasks.Count)).Select(_ => Drain(fit, course, waiting)));
        }

        return course;
    }

    private async Task Drain(FitAddress fit, TuningCourse course, Queue<FoldTask> waiting)
    {
        while (!course.TimedOut && !study.Interruption.IsCancellationRequested && waiting.TryDequeue(out var task))
        {
            var key = study.Plan.FoldKey(fit.Scenario, fit.Method, fit.Replication, task);
            var order = new FoldOrder(fit, task.Step, task.Values, task.Repeat, task.Fold, course.SecondsLeft);

            // Methods that need the same fold share its grain, unless a timeout makes the result one method's own.
            var grain = GrainFactory.GetGrain<IFoldGrain>(order.Budget is null ? $"{key}" : $"{key}/{fit.Method}");
            if (await Calls.Await(() => grain.Run(order)) is { Interrupted: false } outcome)
            {
                course.Tell(task, outcome.ToResult());
            }
        }
    }
}
