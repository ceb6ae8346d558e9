using System.Diagnostics;

namespace SimGrid.Grains;

/// <summary>What each method's fits have cost so far, and from that the time left.</summary>
internal sealed class Pace(long[] toDo, int threads)
{
    private const int BlocksPerThreadToTrustTheClock = 20;

    private readonly Stopwatch _clock = Stopwatch.StartNew();
    private readonly long[] _fits = new long[toDo.Length];
    private readonly double[] _seconds = new double[toDo.Length];
    private long _blocks;

    public long Fits { get; private set; }

    public long Failed { get; private set; }

    /// <summary>Mean seconds for a fit of each method; 0 where none has run.</summary>
    public double[] Costs => [.. _seconds.Zip(_fits, (seconds, fits) => fits == 0 ? 0 : seconds / fits)];

    public double? SecondsLeft
    {
        get
        {
            // The first fits also pay for compiling their code, and one method's cost says nothing of another's.
            if (_clock.Elapsed.TotalSeconds < 1 || toDo.Where((all, method) => all > 0 && _fits[method] == 0).Any())
            {
                return null;
            }

            long[] left = [.. toDo.Zip(_fits, (all, done) => Math.Max(0, all - done))];
            var work = left.Zip(Costs, (fits, cost) => fits * cost).Sum();

            // After many blocks the clock tells how much of the threads' time goes to fits; before, running fits distort it.
            var busyThreads = _blocks >= BlocksPerThreadToTrustTheClock * threads
                ? _seconds.Sum() / _clock.Elapsed.TotalSeconds
                : threads;
            return work / Math.Min(busyThreads, Math.Max(1, left.Sum()));
        }
    }

    public void Add(Block block, BlockOutcome outcome)
    {
        foreach (var (place, method) in block.Methods.Index())
        {
            _fits[method] += outcome.Fits[place];
            _seconds[method] += outcome.Seconds[place];
            Fits += outcome.Fits[place];
        }

        Failed += outcome.Failed;
        _blocks++;
    }
}
