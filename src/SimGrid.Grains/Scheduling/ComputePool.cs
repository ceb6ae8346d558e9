using System.Collections.Concurrent;

namespace SimGrid.Grains;

/// <summary>
/// A silo's dedicated threads for fits. On the shared thread pool, long fits would starve grain calls and membership
/// probes, and the silo would be voted dead.
/// </summary>
internal sealed class ComputePool : IDisposable
{
    private const int StackBytes = 16 << 20;

    private readonly BlockingCollection<Action> _queue = [];
    private int _busy;

    public ComputePool(int threads)
    {
        Threads = threads;
        for (var i = 1; i <= threads; i++)
        {
            // In the background, so that a step that never returns cannot keep the process alive.
            new Thread(Work, StackBytes) { IsBackground = true, Name = $"compute {i}" }.Start();
        }
    }

    public int Threads { get; }

    public int Busy => Volatile.Read(ref _busy);

    public Task<T> Run<T>(Func<T> work)
    {
        var result = new TaskCompletionSource<T>(TaskCreationOptions.RunContinuationsAsynchronously);
        _queue.Add(() =>
        {
            try
            {
                result.SetResult(work());
            }
            catch (Exception error)
            {
                result.SetException(error);
            }
        });
        return result.Task;
    }

    public void Dispose() => _queue.CompleteAdding();

    private void Work()
    {
        foreach (var work in _queue.GetConsumingEnumerable())
        {
            Interlocked.Increment(ref _busy);
            work();
            Interlocked.Decrement(ref _busy);
        }
    }
}
