using SimGrid.Inputs;

namespace SimGrid.Grains.Scheduling;

/// <summary>A silo that takes a study's work.</summary>
/// <param name="Busy">Its threads that are at work on any study, when it last said.</param>
internal sealed record SiloCapacity(string Silo, int Threads, int Busy);

/// <summary>The right to give one silo one piece of work.</summary>
internal sealed record Slot(string Silo, double Seconds);

/// <summary>Bounds the work that each silo has of a study, and gives the next piece to the least loaded. Thread-safe.</summary>
internal sealed class FreeSlots(double blockSeconds)
{
    // Each thread has a block waiting, so none idles during a commit. Tiny blocks queue deeper, to share commits.
    private const int LeastPerThread = 2;
    private const int MostPerThread = 32;

    private readonly Lock _gate = new();
    private readonly Dictionary<string, Load> _silos = [];
    private readonly Queue<Waiter> _waiting = new();

    /// <summary>The threads of all silos that take work, and 1 while there is none.</summary>
    public int Threads { get; private set; } = 1;

    public int Running
    {
        get
        {
            lock (_gate)
            {
                return _silos.Values.Sum(load => Math.Min(load.Jobs, load.Threads));
            }
        }
    }

    /// <summary>From now on only these silos get work.</summary>
    public void SetCapacities(IReadOnlyList<SiloCapacity> capacities)
    {
        lock (_gate)
        {
            foreach (var (silo, load) in _silos)
            {
                load.IsOpen = false;
                if (load.Jobs == 0)
                {
                    _silos.Remove(silo);
                }
            }

            foreach (var capacity in capacities)
            {
                var load = LoadOf(capacity.Silo);
                load.IsOpen = true;
                load.Threads = capacity.Threads;
                load.Busy = capacity.Busy;
            }

            Threads = Math.Max(1, capacities.Sum(capacity => capacity.Threads));
            ServeWaiters();
        }
    }

    /// <summary>Waits for the next free slot.</summary>
    public async Task<Slot> Take(double seconds, CancellationToken stop)
    {
        stop.ThrowIfCancellationRequested();
        var taker = new TaskCompletionSource<Slot>(TaskCreationOptions.RunContinuationsAsynchronously);
        lock (_gate)
        {
            _waiting.Enqueue(new Waiter(seconds, taker));
            ServeWaiters();
        }

        return await taker.Task.WaitAsync(stop);
    }

    /// <summary>A slot for work that the silo already has, whether it has room or not.</summary>
    public Slot TakeAt(string silo, double seconds)
    {
        lock (_gate)
        {
            return Occupy(silo, seconds);
        }
    }

    /// <summary>A slot on another silo that has a thread with nothing to do; null if there is none.</summary>
    public Slot? TakeIdle(Slot instead)
    {
        lock (_gate)
        {
            foreach (var (silo, load) in _silos)
            {
                if (silo != instead.Silo && load.IsOpen && load.HasIdleThread)
                {
                    // It will not say so until its next heartbeat.
                    load.Busy++;
                    return Occupy(silo, instead.Seconds);
                }
            }

            return null;
        }
    }

    /// <param name="closed">The silo turned the work away, so it gets no more until its next heartbeat.</param>
    public void Release(Slot slot, bool closed = false)
    {
        lock (_gate)
        {
            var load = LoadOf(slot.Silo);
            load.Jobs--;
            load.Seconds -= slot.Seconds;
            if (closed)
            {
                load.IsOpen = false;
            }

            ServeWaiters();
        }
    }

    private void ServeWaiters()
    {
        while (_waiting.Count > 0 && LeastLoaded() is { } silo)
        {
            var next = _waiting.Dequeue();
            next.Taker.SetResult(Occupy(silo, next.Seconds));
        }
    }

    // Null if no silo has a free slot.
    private string? LeastLoaded()
    {
        string? leastLoaded = null;
        Load? lightest = null;
        foreach (var (silo, load) in _silos)
        {
            if (HasRoom(load) && (lightest is null || load.IsLighterThan(lightest)))
            {
                leastLoaded = silo;
                lightest = load;
            }
        }

        return leastLoaded;
    }

    private bool HasRoom(Load load)
    {
        var hasLittleQueued = load.Seconds < LeastPerThread * blockSeconds * load.Threads;
        return load.IsOpen && load.JobsPerThread < (hasLittleQueued ? MostPerThread : LeastPerThread);
    }

    private Slot Occupy(string silo, double seconds)
    {
        var load = LoadOf(silo);
        load.Jobs++;
        load.Seconds += seconds;
        return new Slot(silo, seconds);
    }

    private Load LoadOf(string silo) => _silos.GetOrAdd(silo, () => new Load());

    private sealed record Waiter(double Seconds, TaskCompletionSource<Slot> Taker);

    private sealed class Load
    {
        public bool IsOpen { get; set; }

        public int Threads { get; set; } = 1;

        /// <summary>Its threads that are at work on any study.</summary>
        public int Busy { get; set; }

        /// <summary>The slots that this study has on it.</summary>
        public int Jobs { get; set; }

        /// <summary>The time that those jobs should take.</summary>
        public double Seconds { get; set; }

        public double JobsPerThread => (double)Jobs / Threads;

        public bool HasIdleThread => Math.Max(Jobs, Busy) < Threads;

        private double BusyShare => (double)Busy / Threads;

        /// <summary>By this study's work, and between equals by all studies'.</summary>
        public bool IsLighterThan(Load other) =>
            JobsPerThread == other.JobsPerThread ? BusyShare < other.BusyShare : JobsPerThread < other.JobsPerThread;
    }
}
