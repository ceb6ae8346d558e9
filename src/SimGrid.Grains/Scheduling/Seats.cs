namespace SimGrid.Grains.Scheduling;

/// <summary>A silo that takes a study's work.</summary>
/// <param name="Busy">Its threads that are at work on any study, when it last said.</param>
internal sealed record SiloRoom(string Silo, int Threads, int Busy);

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
    private readonly Queue<(double Seconds, TaskCompletionSource<Seat> Taker)> _waiting = new();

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
            _waiting.Enqueue((seconds, taker));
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
            var (silo, load) = _silos.FirstOrDefault(each =>
                each.Key != instead.Silo && each.Value.IsOpen && Math.Max(each.Value.Jobs, each.Value.Busy) < each.Value.Threads);
            load?.Busy += 1;
            return load is null ? null : Sit(silo, instead.Seconds);
        }
    }

    /// <param name="closed">The silo turned the work away, so it gets no more until it offers again.</param>
    public void Leave(Seat seat, bool closed = false)
    {
        lock (_gate)
        {
            var load = LoadOf(seat.Silo);
            load.Jobs = load.Jobs - 1;
            load.Seconds = load.Seconds - seat.Seconds;
            load.IsOpen = load.IsOpen && !closed;
            Admit();
        }
    }

    private void Admit()
    {
        while (_waiting.Count > 0 && Roomiest() is { } silo)
        {
            var (seconds, taker) = _waiting.Dequeue();
            taker.SetResult(Sit(silo, seconds));
        }
    }

    private string? Roomiest()
    {
        var best = (string?)null;
        var least = (Own: double.MaxValue, All: 0.0);
        foreach (var (silo, load) in _silos)
        {
            var use = (Own: (double)load.Jobs / load.Threads, All: (double)load.Busy / load.Threads);
            if (load.IsOpen && use.CompareTo(least) < 0
                && (use.Own < LeastPerThread || (use.Own < MostPerThread && load.Seconds < 2 * blockSeconds * load.Threads)))
            {
                best = silo;
                least = use;
            }
        }

        return best;
    }

    private Seat Sit(string silo, double seconds)
    {
        var load = LoadOf(silo);
        load.Jobs = load.Jobs + 1;
        load.Seconds = load.Seconds + seconds;
        return new Seat(silo, seconds);
    }

    private Load LoadOf(string silo) => _silos.GetValueOrDefault(silo) ?? (_silos[silo] = new Load());

    private sealed class Load
    {
        public bool IsOpen { get; set; }

        public int Threads { get; set; } = 1;

        public int Busy { get; set; }

        public int Jobs { get; set; }

        public double Seconds { get; set; }
    }
}
