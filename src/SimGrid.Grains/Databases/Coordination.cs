using System.Diagnostics;
using SimGrid.Grains.Cluster;
using SimGrid.Storage.Cluster;

namespace SimGrid.Grains.Databases;

/// <summary>
/// The studies that one worker coordinates. It takes over any that has lost its coordinator, with no client watching.
/// </summary>
internal sealed class Coordination(Worker worker, WorkerSilo silo, DatabaseStore store) : IDisposable
{
    // A little less than the lease, after which another worker takes over.
    private static readonly TimeSpan StepDownAfter = TimeSpan.FromSeconds(IMemberStore.LeaseSeconds - 2);

    // When the database has been away, every lease has run out, and the workers need a moment to renew theirs.
    private static readonly TimeSpan RejoinTime = TimeSpan.FromSeconds(2);

    private readonly ClusterStudies _studies = new(store.Control);
    private readonly Dictionary<long, Coordinator> _own = [];
    private readonly Stopwatch _sinceHeard = Stopwatch.StartNew();
    private readonly Stopwatch _sinceMissed = new();

    public void Update(List<ClusterStudy> running)
    {
        _sinceHeard.Restart();
        Drop(run => running.Find(study => study.Run == run)?.Coordinator != silo.Name);

        // One a round, so that many studies spread over the workers.
        if (running.Find(NeedsCoordinator) is { } unclaimed && _studies.Claim(unclaimed.Run, silo.Name))
        {
            worker.Log($"Coordinating {unclaimed.Name}.");
            _own[unclaimed.Run] = new Coordinator(worker, silo, store.Ledgers, unclaimed);
        }
    }

    /// <summary>The database did not answer.</summary>
    public void Miss()
    {
        _sinceMissed.Restart();
        Drop(_ => _sinceHeard.Elapsed > StepDownAfter);
    }

    public void Dispose() => Drop(_ => true);

    // And those that have ended.
    private void Drop(Func<long, bool> isLost)
    {
        foreach (var (run, coordinator) in _own.Where(each => each.Value.HasEnded || isLost(each.Key)).ToList())
        {
            _own.Remove(run);
            coordinator.Dispose();
        }
    }

    private bool NeedsCoordinator(ClusterStudy study)
    {
        var areRejoining = _sinceMissed.IsRunning && _sinceMissed.Elapsed < RejoinTime;
        var isFreeOrOurs = study.Coordinator is null ? !areRejoining : study.Coordinator == silo.Name;
        var isOpenHere = silo.Studies.Find(study.Run) is { Interruption.IsCancellationRequested: false };
        return isFreeOrOurs && isOpenHere && !_own.ContainsKey(study.Run);
    }
}
