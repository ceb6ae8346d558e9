using SimGrid.Grains.Contracts;
using SimGrid.Storage.Ledgers;

namespace SimGrid.Grains.Scheduling;

/// <summary>
/// Cuts a scenario's missing fits into blocks of about a target time. Cheap methods share long runs of
/// replications, and so their data sets; a slow or untimed fit goes alone, so that methods can run side by side.
/// </summary>
internal sealed class BlockCutter(int scenario, IEnumerable<(int Method, List<ReplicationRange> Missing)> lacking)
{
    /// <summary>The cost of a method that has not been timed.</summary>
    public const double Untimed = 0;

    private const int MostFits = 4096;

    private readonly List<Backlog> _backlogs =
        [.. lacking.Select(each => new Backlog(each.Method, new Stack<ReplicationRange>(Enumerable.Reverse(each.Missing))))];

    /// <summary>Those methods that share a block however slow they are, so that their data are generated once.</summary>
    public Func<int, bool> StaysTogether { get; init; } = _ => false;

    /// <summary>The methods that have fits still to be handed out.</summary>
    public IEnumerable<int> Methods => _backlogs.Where(backlog => backlog.Gaps.Count > 0).Select(backlog => backlog.Method);

    /// <summary>The replication that the next block starts at; null if there is none.</summary>
    public int? NextReplication => _backlogs.Min(backlog => backlog.Gaps.TryPeek(out var gap) ? gap.First : (int?)null);

    /// <summary>Hands out no more of a method.</summary>
    public void Drop(int method) => _backlogs.RemoveAll(backlog => backlog.Method == method);

    /// <param name="cost">Seconds for one fit of a method, or <see cref="Untimed"/>.</param>
    public Block? Next(Func<int, double> cost, double targetSeconds)
    {
        _backlogs.RemoveAll(backlog => backlog.Gaps.Count == 0);
        if (_backlogs.Count == 0)
        {
            return null;
        }

        var first = _backlogs.Min(backlog => backlog.Gaps.Peek().First);
        var last = int.MaxValue;
        var taken = new List<Backlog>();
        var secondsPerReplication = 0.0;
        foreach (var backlog in _backlogs)
        {
            var gap = backlog.Gaps.Peek();
            var measured = cost(backlog.Method);
            var seconds = measured > Untimed ? measured : targetSeconds;
            if (gap.First > first)
            {
                // Stop where this method joins in, so that from there on they share data sets.
                last = Math.Min(last, gap.First - 1);
            }
            else if (taken.Count == 0 || secondsPerReplication + seconds <= targetSeconds || Belongs(backlog, taken[0]))
            {
                taken.Add(backlog);
                secondsPerReplication += seconds;
                last = Math.Min(last, gap.Last);
            }
        }

        var affordable = Math.Min(targetSeconds / secondsPerReplication, MostFits / taken.Count);
        var count = (int)Math.Clamp(affordable, 1, last - first + 1);
        taken.ForEach(backlog => backlog.Remove(count));
        int[] methods = [.. taken.Select(backlog => backlog.Method)];
        return new Block(scenario, first, first + count - 1, methods, count * secondsPerReplication);
    }

    private bool Belongs(Backlog one, Backlog other) => StaysTogether(one.Method) && StaysTogether(other.Method);

    /// <summary>The replications that a method lacks, with the earliest on top.</summary>
    private sealed record Backlog(int Method, Stack<ReplicationRange> Gaps)
    {
        public void Remove(int replications)
        {
            var gap = Gaps.Pop();
            if (gap.Count > replications)
            {
                Gaps.Push(gap with { First = gap.First + replications });
            }
        }
    }
}
