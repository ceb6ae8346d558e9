namespace SimGrid.Grains;

/// <summary>How grains wait for long work, and outlast lost messages.</summary>
internal static class Calls
{
    public static readonly TimeSpan Patience = TimeSpan.FromSeconds(3);

    /// <summary>Whether <paramref name="work"/> ended within <paramref name="wait"/>, in success or not.</summary>
    public static async Task<bool> EndsWithin(this Task work, TimeSpan wait)
    {
        await work.WaitAsync(wait)
            .ConfigureAwait(ConfigureAwaitOptions.ContinueOnCapturedContext | ConfigureAwaitOptions.SuppressThrowing);
        return work.IsCompleted;
    }

    /// <summary>Turns a fault of the ledger into an exception that Orleans can carry between grains.</summary>
    public static async Task<T> Portable<T>(this Task<T> work)
    {
        try
        {
            return await work;
        }
        catch (Studies.FitStoreException fault)
        {
            throw new IOException(fault.Message);
        }
    }

    /// <summary>Repeats a call until it answers with something other than "still running".</summary>
    public static async Task<T> Await<T>(Func<Task<T?>> call)
        where T : class
    {
        while (true)
        {
            if (await Persist(call) is { } answer)
            {
                return answer;
            }
        }
    }

    /// <summary>Repeats a call whose answer was lost, as happens when a laptop sleeps in the middle of it.</summary>
    public static async Task<T> Persist<T>(Func<Task<T>> call)
    {
        while (true)
        {
            try
            {
                return await call();
            }
            catch (Exception error) when (error is TimeoutException or OrleansMessageRejectionException)
            {
                await Task.Delay(100);
            }
        }
    }
}
