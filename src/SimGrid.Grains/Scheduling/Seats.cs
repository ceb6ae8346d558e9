using SimGrid.Storage.Cluster;

namespace SimGrid.Grains.Scheduling;

/// <summary>A silo that takes a study's work.</summary>
/// <param name="Busy">Its threads that are at work on any study, when it last said.</param>
internal sealed record SiloRoom(string Silo, int Threads, int Busy)
{
    public static List<SiloRoom> For(long run, IEnumerable<WorkerOffer> workers) =>
        [.. workers.Where(each => each.Runs.Contains(run)).Select(each => new SiloRoom(each.Silo, each.Threads, each.Busy))];
}

/// <summary>The right to give one silo one piece of work.</summary>
internal sealed record Seat(string Silo, double Seconds);

/// <summary>Bounds the work that each silo has of a study, and gives the next piece to the least loaded. Thread-safe.</summary>
internal sealed class Seats(double blockSeconds)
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
    public void Offer(IReadOnlyList<SiloRoom> rooms)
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

            foreach (var room in rooms)
            {
                var load = LoadOf(room.Silo);
                load.IsOpen = true;
                load.Threads = room.Threads;
                load.Busy = room.Busy;
            }

            Threads = Math.Max(1, rooms.Sum(room => room.Threads));
            Admit();
        }
    }

    /// <summary>Waits its turn for room.</summary>
    public async Task<Seat> Take(double seconds, CancellationToken stop)
    {
        stop.ThrowIfCancellationRequested();
        var taker = new TaskCompletionSource<Seat>(TaskCreationOptions.RunContinuationsAsynchronously);
        lock (_gate)
        {
            _waiting.Enqueue(new Waiter(seconds, taker));
            Admit();
        }

        return await taker.Task.WaitAsync(stop);
    }

    /// <summary>A seat for work that the silo already has, whether it has room or not.</summary>
    public Seat TakeAt(string silo, double seconds)
    {
        lock (_gate)
        {
            return Sit(silo, seconds);
        }
    }

    /// <summary>A seat on another silo that has a thread with nothing to do; null if there is none.</summary>
    public Seat? TakeIdle(Seat instead)
    {
        lock (_gate)
        {
            foreach (var (silo, load) in _silos)
            {
                if (silo != instead.Silo && load.IsOpen && load.HasIdleThread)
                {
                    // It will not say so until its next offer.
                    load.Busy++;
                    return Sit(silo, instead.Seconds);
                }
            }

            return null;
        }
    }

    /// <param name="closed">The silo turned the work away, so it gets no more until it offers again.</param>
    public void Leave(Seat seat, bool closed = false)
    {
        lock (_gate)
        {
            var load = LoadOf(seat.Silo);
            load.Jobs--;
            load.Seconds -= seat.Seconds;
            if (closed)
            {
                load.IsOpen = false;
            }

            Admit();
        }
    }

    private void Admit()
    {
        while (_waiting.Count > 0 && Roomiest() is { } silo)
        {
            var next = _waiting.Dequeue();
            next.Taker.SetResult(Sit(silo, next.Seconds));
        }
    }

    // Null if no silo has room.
    private string? Roomiest()
    {
        string? roomiest = null;
        Load? lightest = null;
        foreach (var (silo, load) in _silos)
        {
            if (HasRoom(load) && (lightest is null || load.IsLighterThan(lightest)))
            {
                roomiest = silo;
                lightest = load;
            }
        }

        return roomiest;
    }

    private bool HasRoom(Load load)
    {
        var hasLittleQueued = load.Seconds < LeastPerThread * blockSeconds * load.Threads;
        return load.IsOpen && load.JobsPerThread < (hasLittleQueued ? MostPerThread : LeastPerThread);
    }

    private Seat Sit(string silo, double seconds)
    {
        var load = LoadOf(silo);
        load.Jobs++;
        load.Seconds += seconds;
        return new Seat(silo, seconds);
    }

    private Load LoadOf(string silo)
    {
        if (!_silos.TryGetValue(silo, out var load))
        {
            load = new Load();
            _silos[silo] = load;
        }

        return load;
    }

    private sealed record Waiter(double Seconds, TaskCompletionSource<Seat> Taker);

    private sealed class Load
    {
        public bool IsOpen { get; set; }

        public int Threads { get; set; } = 1;

        /// <summary>Its threads that are at work on any study.</summary>
        public int Busy { get; set; }

        /// <summary>The seats that this study has on it.</summary>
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
