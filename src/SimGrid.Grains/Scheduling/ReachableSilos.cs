using System.Diagnostics;

namespace SimGrid.Grains.Scheduling;

/// <summary>Which other silos answer a coordinator. Only those get work, whatever their heartbeats say. Thread-safe.</summary>
internal sealed class ReachableSilos
{
    // Counted from the first call that failed, so that a coordinator that was frozen itself gives nobody up.
    private static readonly TimeSpan Timeout = TimeSpan.FromSeconds(4);

    private readonly Lock _gate = new();
    private readonly Dictionary<string, long?> _failingSince = [];
    private readonly HashSet<string> _beingProbed = [];

    /// <summary>True from its answer to a probe until it is given up.</summary>
    public bool Answers(string silo)
    {
        lock (_gate)
        {
            return _failingSince.ContainsKey(silo);
        }
    }

    /// <summary>False if it answers already, or is being probed.</summary>
    public bool BeginProbe(string silo)
    {
        lock (_gate)
        {
            return !_failingSince.ContainsKey(silo) && _beingProbed.Add(silo);
        }
    }

    public void EndProbe(string silo, bool wasAnswered)
    {
        lock (_gate)
        {
            _beingProbed.Remove(silo);
            if (wasAnswered)
            {
                _failingSince[silo] = null;
            }
        }
    }

    public void NoteAnswer(string silo)
    {
        lock (_gate)
        {
            if (_failingSince.ContainsKey(silo))
            {
                _failingSince[silo] = null;
            }
        }
    }

    /// <summary>Returns whether this failure is the one that gives the silo up.</summary>
    public bool NoteFailure(string silo)
    {
        lock (_gate)
        {
            if (!_failingSince.TryGetValue(silo, out var since))
            {
                return false;
            }

            if (since is null)
            {
                _failingSince[silo] = Stopwatch.GetTimestamp();
                return false;
            }

            return Stopwatch.GetElapsedTime(since.Value) > Timeout && _failingSince.Remove(silo);
        }
    }
}
