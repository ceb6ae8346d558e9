using System.Collections.Concurrent;
using SimGrid.Grains.Scheduling;
using SimGrid.Storage.Cluster;
using SimGrid.Storage.Folders;

namespace SimGrid.Grains.Cluster;

/// <summary>The rules of both kinds of cluster: who is a member, who gets work, and which work has crashed workers.</summary>
/// <param name="head">Null if the cluster has a database, where a newcomer must suit the workers that came before it.</param>
public sealed class Membership(IMemberStore store, WorkerStatus? head = null) : IAttempts
{
    /// <summary>A worker that has been silent for this long gets no new work, although it is still a member.</summary>
    private static readonly TimeSpan LateAfter = TimeSpan.FromSeconds(3);

    // For each worker whose heartbeats come through this object and that has been admitted, its host.
    private readonly ConcurrentDictionary<string, string> _admitted = [];

    /// <summary>The members in the order in which they joined. One that takes no new work has no gateway.</summary>
    public List<WorkerStatus> Live() =>
        store.Live().ConvertAll(member => member.Silence < LateAfter ? member.Status : member.Status with { Gateway = null });

    internal List<WorkerStatus> Ready() => Live().FindAll(worker => worker.Gateway is not null);

    /// <summary>The threads that take work for a run. A worker of another build is listed until it has been refused.</summary>
    internal List<SiloCapacity> Capacities(long run) => Ready()
        .FindAll(each => each.Runs.Contains(run) && each.Build == Machine.ThisBuild)
        .ConvertAll(each => new SiloCapacity(each.Silo, each.Threads, each.Busy));

    /// <summary>Records a heartbeat. Returns the decision on a worker that joins with it, and null for a member.</summary>
    internal Admission? Heartbeat(WorkerStatus worker)
    {
        if (store.Save(worker))
        {
            _admitted.TryRemove(worker.Silo, out _);
        }

        if (_admitted.ContainsKey(worker.Silo))
        {
            return null;
        }

        // The worker is saved first, so that of two which join at once exactly one sees the other before it.
        var admission = Admission.Of(worker, head is null ? [.. Live().TakeWhile(each => each.Silo != worker.Silo)] : [head]);
        if (admission.Refusal is null)
        {
            _admitted[worker.Silo] = worker.Host;
        }
        else
        {
            store.Remove(worker.Silo);
        }

        return admission;
    }

    /// <summary>Null if the worker was not admitted here, or has left.</summary>
    internal string? HostOf(string silo) => _admitted.GetValueOrDefault(silo);

    internal void Leave(string silo)
    {
        _admitted.TryRemove(silo, out _);
        store.Remove(silo);
    }

    public CrashRecord Begin(Attempt attempt)
    {
        var abandoned = store.Add(attempt);
        var hasCrashingMethod = abandoned.Exists(each => each.Silo == Attempt.NoSilo && SharesMethod(each, attempt));
        return new CrashRecord(CrashesIn(attempt, abandoned).Count(), hasCrashingMethod);
    }

    internal void EndAttempts(long run, string silo, string[] ids) => store.RemoveAttempts(run, silo, ids);

    public void ForgetCrashes(Attempt attempt, int keep)
    {
        foreach (var crash in CrashesIn(attempt, store.Abandoned(attempt.Run, attempt.Subject)).Skip(keep))
        {
            store.RemoveAttempts(attempt.Run, crash.Key, [.. crash.Select(each => each.Id)]);
        }
    }

    public void AddCrashingMethod(long run, int method) =>
        store.Add(new Attempt(run, Attempt.NoSilo, Id: $"{method}", Subject: "", First: 0, Last: 0, [method]));

    /// <summary>A group for each worker that was dropped while it ran some of the attempt's fits.</summary>
    private static IEnumerable<IGrouping<string, Attempt>> CrashesIn(Attempt attempt, List<Attempt> abandoned) => abandoned
        .Where(each => each.Silo != Attempt.NoSilo && SharesMethod(each, attempt))
        .Where(each => each.First <= attempt.Last && each.Last >= attempt.First)
        .GroupBy(each => each.Silo)
        .OrderBy(crash => crash.Key, StringComparer.Ordinal);

    private static bool SharesMethod(Attempt one, Attempt other) => one.Methods.Any(other.Methods.Contains);
}
