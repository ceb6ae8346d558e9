using System.Diagnostics;

namespace SimGrid.Grains.Scheduling;

/// <summary>
/// A silo's dedicated threads for fits. On the shared thread pool, long fits would starve grain calls, and the
/// silo would be given up. A free thread serves the study that has the fewest threads, and among those the
/// one that has had the least time.
/// </summary>
internal sealed class ComputePool : IDisposable
{
    private const int StackBytes = 16 << 20;

    private readonly List<Share> _waiting = [];
    private double _leastSeconds;
    private bool _closed;

    public ComputePool(int threads)
    {
        Threads = threads;
        for (var i = 1; i <= threads; i++)
        {
            // In the background, so that a step that never returns cannot keep the process alive.
            new Thread(Serve, StackBytes) { IsBackground = true, Name = $"compute {i}" }.Start();
        }
    }

    public int Threads { get; }

    public int Busy { get; private set; }

    /// <param name="work">Must not throw.</param>
    public void Add(Share share, Action work)
    {
        lock (_waiting)
        {
            share.Queue.AddLast(work);
            if (share.Queue.Count == 1)
            {
                // A study saves up no time while it has nothing to run.
                share.Seconds = Math.Max(share.Seconds, _leastSeconds);
                _waiting.Add(share);
            }

            Monitor.Pulse(_waiting);
        }
    }

    /// <summary>False if a thread has already taken the work.</summary>
    public bool Remove(Share share, Action work)
    {
        lock (_waiting)
        {
            var removed = share.Queue.Remove(work);
            _waiting.RemoveAll(each => each.Queue.Count == 0);
            return removed;
        }
    }

    public void Dispose()
    {
        lock (_waiting)
        {
            _closed = true;
            Monitor.PulseAll(_waiting);
        }
    }

    private void Serve()
    {
        while (Take() is { } turn)
        {
            var started = Stopwatch.GetTimestamp();
            turn.Work();
            lock (_waiting)
            {
                Busy--;
                turn.Share.Running--;
                turn.Share.Seconds += Stopwatch.GetElapsedTime(started).TotalSeconds;
            }
        }
    }

    // Null once the pool is closed and has nothing left to do.
    private Turn? Take()
    {
        lock (_waiting)
        {
            while (_waiting.Count == 0 && !_closed)
            {
                Monitor.Wait(_waiting);
            }

            if (_waiting.MinBy(each => (each.Running, each.Seconds)) is not { } share)
            {
                return null;
            }

            var work = share.Queue.First!.Value;
            _leastSeconds = _waiting.Min(each => each.Seconds);
            Remove(share, work);
            Busy++;
            share.Running++;
            return new Turn(share, work);
        }
    }

    private sealed record Turn(Share Share, Action Work);

    /// <summary>One study's queue and its use of the pool. Only the pool touches it.</summary>
    internal sealed class Share
    {
        public LinkedList<Action> Queue { get; } = [];

        public int Running { get; set; }

        public double Seconds { get; set; }
    }
}
