using System.Collections.Concurrent;
using SimGrid.Grains.Contracts;

namespace SimGrid.Grains.Scheduling;

/// <summary>
/// Runs each fold once, however many methods ask for it meanwhile, and keeps what folds have cost. Thread-safe.
/// </summary>
internal sealed class SharedFolds(Dispatcher dispatcher)
{
    private readonly ConcurrentDictionary<string, Task<FoldOutcome>> _running = [];
    private readonly ConcurrentDictionary<(int Scenario, int Method), double> _seconds = [];
    private long _count;

    /// <summary>Those that have been run.</summary>
    public long Count => Interlocked.Read(ref _count);

    /// <summary>The time that the latest folds of this scenario and method took; null if none has run.</summary>
    public double? SecondsEach(FitAddress fit) =>
        _seconds.TryGetValue((fit.Scenario, fit.Method), out var seconds) ? seconds : null;

    public async Task<FoldOutcome[]> Run(FoldOrder order, double secondsEach, string? trace)
    {
        var own = new List<(OrderedFold Fold, TaskCompletionSource<FoldOutcome> Outcome)>();
        var outcomes = Array.ConvertAll(order.Folds, Claim);
        try
        {
            if (own.Count > 0)
            {
                var results = await RunOwn(order with { Folds = [.. own.Select(each => each.Fold)] }, secondsEach, trace);
                own.Zip(results).ToList().ForEach(each => each.First.Outcome.SetResult(each.Second));
            }
        }
        catch (Exception error)
        {
            own.ForEach(each => each.Outcome.TrySetException(error));
        }

        own.ForEach(each => _running.TryRemove(order.NameOf(each.Fold), out _));
        return await Task.WhenAll(outcomes);

        Task<FoldOutcome> Claim(OrderedFold fold)
        {
            var outcome = new TaskCompletionSource<FoldOutcome>(TaskCreationOptions.RunContinuationsAsynchronously);
            var running = _running.GetOrAdd(order.NameOf(fold), outcome.Task);
            if (running == outcome.Task)
            {
                own.Add((fold, outcome));
            }

            return running;
        }
    }

    private async Task<FoldOutcome[]> RunOwn(FoldOrder order, double secondsEach, string? trace)
    {
        var slot = await dispatcher.TakeSlot(order, secondsEach * order.Folds.Length);
        var results = (await dispatcher.Run(order, slot, trace, _ => { })).Folds!;
        Interlocked.Add(ref _count, results.Length);

        // A fold that failed at once says nothing of the others.
        if (Array.FindAll(results, result => result is { Score: not null, Seconds: > 0 }) is [_, ..] timed)
        {
            _seconds[(order.Fit.Scenario, order.Fit.Method)] = timed.Average(result => result.Seconds);
        }

        return results;
    }
}
