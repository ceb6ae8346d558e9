using System.Diagnostics;
using SimGrid.Grains.Contracts;

namespace SimGrid.Grains.Scheduling;

/// <summary>What each method's fits have cost so far, and from that the time left.</summary>
/// <param name="spreads">Whether one fit can keep all threads busy, as a tuned one does.</param>
internal sealed class CostEstimates(long[] toDo, bool spreads)
{
    private const int BlocksPerThreadToTrustTheClock = 20;

    private readonly Stopwatch _clock = Stopwatch.StartNew();
    private readonly long[] _fits = new long[toDo.Length];
    private readonly long[] _setAside = new long[toDo.Length];
    private readonly double[] _seconds = new double[toDo.Length];
    private readonly Dictionary<Block, Forecast> _running = new(ReferenceEqualityComparer.Instance);
    private long _blocks;

    public TimeSpan Elapsed => _clock.Elapsed;

    public long Fits { get; private set; }

    public long Failed { get; private set; }

    public long SetAside => _setAside.Sum();

    /// <summary>Mean seconds for a fit of each method; 0 where none has run.</summary>
    public double[] Costs => [.. _seconds.Zip(_fits, (seconds, fits) => fits == 0 ? 0 : seconds / fits)];

    /// <summary>Null while a method has no time to go by, since one method's cost says nothing of another's.</summary>
    public double? SecondsLeft(int threads)
    {
        var running = _running.ToLookup(each => each.Key.Methods[0], each => each.Value);
        var secondsOfWork = _running.Values.Sum(forecast => forecast.Total - forecast.Spent);
        long fitsLeft = _running.Count;
        foreach (var (method, cost) in Costs.Index())
        {
            var waiting = toDo[method] - _setAside[method] - _fits[method] - running[method].Count();
            if (waiting <= 0)
            {
                continue;
            }

            if (cost == 0 && !running.Contains(method))
            {
                return null;
            }

            secondsOfWork += waiting * (cost > 0 ? cost : running[method].Average(forecast => forecast.Total));
            fitsLeft += waiting;
        }

        var busy = BusyThreads(threads);
        var sideBySide = spreads ? busy : Math.Min(busy, Math.Max(1, fitsLeft));
        var left = secondsOfWork / sideBySide;
        return double.IsFinite(left) ? left : null;
    }

    /// <summary>Takes fits that will not be run out of the time left.</summary>
    public void Spare(int method, int fits) => _setAside[method] += fits;

    /// <param name="outcome">Null while the block is running.</param>
    public void Update(Block block, BlockOutcome? outcome, Forecast? forecast)
    {
        _running.Remove(block);
        if (outcome is not null)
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
        else if (block.Methods.Length == 1 && forecast is { Total: > 0 })
        {
            _running[block] = forecast;
        }
    }

    // After many blocks the clock tells how much of the threads' time goes to fits; before, running fits distort it.
    private double BusyThreads(int threads) => _blocks >= BlocksPerThreadToTrustTheClock * threads
        ? Math.Min(threads, _seconds.Sum() / _clock.Elapsed.TotalSeconds)
        : threads;
}
