using System.Diagnostics;
using SimGrid.Storage.Cluster;

namespace SimGrid.Grains.Heads;

/// <summary>A head's workers and their attempts. A new head learns of the workers from their heartbeats. Thread-safe.</summary>
internal sealed class MemoryMembers : IMemberStore
{
    private readonly Lock _gate = new();
    private readonly OrderedDictionary<string, (WorkerStatus Status, long Heard)> _workers = [];
    private readonly Dictionary<string, Dictionary<(long Run, string Id), Attempt>> _attemptsBySilo = [];

    public bool Save(WorkerStatus status)
    {
        lock (_gate)
        {
            if (IsDropped(status.Silo))
            {
                _workers.Remove(status.Silo);
            }

            var joins = !_workers.ContainsKey(status.Silo);
            _workers[status.Silo] = (status, Stopwatch.GetTimestamp());
            return joins;
        }
    }

    public List<Member> Live()
    {
        lock (_gate)
        {
            var live = _workers.Values.Where(worker => !IsDropped(worker.Status.Silo));
            return [.. live.Select(worker => new Member(worker.Status, Stopwatch.GetElapsedTime(worker.Heard)))];
        }
    }

    public void Remove(string silo)
    {
        lock (_gate)
        {
            _workers.Remove(silo);
            _attemptsBySilo.Remove(silo);
        }
    }

    public List<Attempt> Add(Attempt attempt)
    {
        lock (_gate)
        {
            var abandoned = Abandoned(attempt.Run, attempt.Subject);
            _attemptsBySilo.TryAdd(attempt.Silo, []);
            _attemptsBySilo[attempt.Silo][(attempt.Run, attempt.Id)] = attempt;
            return abandoned;
        }
    }

    public List<Attempt> Abandoned(long run, string subject)
    {
        lock (_gate)
        {
            return
            [
                .. _attemptsBySilo
                    .Where(each => each.Key == Attempt.NoSilo || IsDropped(each.Key))
                    .SelectMany(each => each.Value.Values)
                    .Where(attempt => attempt.Run == run && (attempt.Subject == subject || attempt.Silo == Attempt.NoSilo)),
            ];
        }
    }

    public void RemoveAttempts(long run, string silo, string[] ids)
    {
        lock (_gate)
        {
            Array.ForEach(ids, id => _attemptsBySilo.GetValueOrDefault(silo)?.Remove((run, id)));
        }
    }

    private bool IsDropped(string silo) =>
        _workers.TryGetValue(silo, out var worker)
        && Stopwatch.GetElapsedTime(worker.Heard).TotalSeconds >= IMemberStore.LeaseSeconds;
}
