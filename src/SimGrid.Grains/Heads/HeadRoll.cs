using System.Diagnostics;
using SimGrid.Storage.Cluster;

namespace SimGrid.Grains.Heads;

/// <summary>A head's membership: the workers that it has heard from, and the work that each has begun. Thread-safe.</summary>
internal sealed class HeadRoll
{
    private static readonly TimeSpan Lease = TimeSpan.FromSeconds(WorkerRoll.SecondsOfLease);

    private readonly Lock _gate = new();
    private readonly Dictionary<string, Member> _members = [];
    private readonly HashSet<int> _deadlyMethods = [];

    public List<WorkerOffer> Live()
    {
        lock (_gate)
        {
            return [.. _members.Values.Where(member => member.IsLive).Select(member => member.Offer).OfType<WorkerOffer>()];
        }
    }

    /// <summary>Returns whether this is the worker's first offer.</summary>
    public bool Announce(WorkerOffer offer)
    {
        lock (_gate)
        {
            var member = MemberOf(offer.Silo);
            var isNew = member.Offer is null;
            member.Offer = offer;
            member.Silence.Restart();
            return isNew;
        }
    }

    /// <summary>Its last offer; null if it never made one.</summary>
    public WorkerOffer? Find(string silo)
    {
        lock (_gate)
        {
            return _members.GetValueOrDefault(silo)?.Offer;
        }
    }

    public void Remove(string silo)
    {
        lock (_gate)
        {
            _members.Remove(silo);
        }
    }

    /// <inheritdoc cref="IAttempts.Begin"/>
    public (int Deaths, bool Deadly) Begin(string silo, string mark, AttemptDto work)
    {
        lock (_gate)
        {
            MemberOf(silo).Marks[mark] = work;
            return (DeadIn(work).Count(), _deadlyMethods.Overlaps(work.Methods));
        }
    }

    public void Clear(string silo, string[] marks)
    {
        lock (_gate)
        {
            var own = MemberOf(silo).Marks;
            Array.ForEach(marks, mark => own.Remove(mark));
        }
    }

    /// <inheritdoc cref="IAttempts.Forgive"/>
    public void Forgive(AttemptDto work, int keep)
    {
        lock (_gate)
        {
            foreach (var member in DeadIn(work).Skip(keep).ToList())
            {
                member.Marks = member.Marks.Where(mark => !mark.Value.Overlaps(work)).ToDictionary();
            }
        }
    }

    public void MarkDeadly(int method)
    {
        lock (_gate)
        {
            _deadlyMethods.Add(method);
        }
    }

    private IEnumerable<Member> DeadIn(AttemptDto work) =>
        _members.Values.Where(member => !member.IsLive && member.Marks.Values.Any(work.Overlaps));

    // A worker may reach a new head with work before it does with an offer.
    private Member MemberOf(string silo)
    {
        if (!_members.TryGetValue(silo, out var member))
        {
            member = new Member();
            _members[silo] = member;
        }

        return member;
    }

    private sealed class Member
    {
        public WorkerOffer? Offer { get; set; }

        public Stopwatch Silence { get; } = Stopwatch.StartNew();

        public Dictionary<string, AttemptDto> Marks { get; set; } = [];

        public bool IsLive => Silence.Elapsed < Lease;
    }
}
