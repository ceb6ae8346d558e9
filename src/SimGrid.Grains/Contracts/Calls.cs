using SimGrid.Storage;
using SimGrid.Studies.Fitting;

namespace SimGrid.Grains.Contracts;

/// <summary>How grains wait for long work, and outlast lost messages.</summary>
internal static class Calls
{
    public static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(3);

    /// <summary>Whether <paramref name="work"/> ended within <paramref name="wait"/>, in success or not.</summary>
    public static async Task<bool> EndsWithin(this Task work, TimeSpan wait)
    {
        await work.WaitAsync(wait)
            .ConfigureAwait(ConfigureAwaitOptions.ContinueOnCapturedContext | ConfigureAwaitOptions.SuppressThrowing);
        return work.IsCompleted;
    }

    /// <inheritdoc cref="OnOwnThread{T}"/>
    public static Task OnOwnThread(Action work) => OnOwnThread(() =>
    {
        work();
        return true;
    });

    /// <summary>Runs what may wait long for the ledger on a thread of its own, where it cannot starve the silo.</summary>
    public static async Task<T> OnOwnThread<T>(Func<T> work)
    {
        try
        {
            return await Task.Factory.StartNew(work, default, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        }
        catch (FitStoreException fault)
        {
            // Orleans can carry this one between grains.
            throw new IOException(fault.Message);
        }
    }

    /// <summary>
    /// Repeats a call within a silo whose answer was lost, as happens when a laptop sleeps in the middle of it.
    /// </summary>
    public static Task<T> Retry<T>(Func<Task<T>> call, CancellationToken stop = default) =>
        new RetryPolicy(error => error is TimeoutException or OrleansMessageRejectionException, TimeSpan.FromMilliseconds(100))
            .ExecuteAsync(call, stop);

    /// <summary>Whether a call failed because the other silo is away, cut off or closing.</summary>
    public static bool IsUnanswered(Exception error) =>
        error is TimeoutException or OrleansException or OperationCanceledException;
}
