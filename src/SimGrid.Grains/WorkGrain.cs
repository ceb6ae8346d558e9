namespace SimGrid.Grains;

/// <summary>A grain that does one piece of long work, however often it is asked, and then goes away.</summary>
internal abstract class WorkGrain<TOutcome> : Grain
    where TOutcome : class
{
    private Task<TOutcome>? _work;

    /// <summary>Starts the work on the first call. Null means that it is still running.</summary>
    protected async Task<TOutcome?> Once(Func<Task<TOutcome>> start)
    {
        _work ??= start();
        if (!await _work.EndsWithin(Calls.Patience))
        {
            return null;
        }

        DeactivateOnIdle();
        return await _work.Portable();
    }
}
