using System.Runtime.InteropServices;

namespace SimGrid.Models.SpatialClusters;

/// <summary>The clusters scored so far, by their members. It forgets them all when it is full.</summary>
/// <param name="capacity">Roughly how many bytes of clusters it may hold.</param>
internal sealed class ClusterCache(int capacity)
{
    public const int DefaultCapacity = 16 << 20;

    private const int EntryBytes = 160;

    // Never enumerated, so the process's hash seed cannot reach a result.
    private readonly Dictionary<int[], Cluster> _clusters = new(new SameMembers());
    private long _bytes;

    public Cluster? Find(int[] members) => _clusters.GetValueOrDefault(members);

    public Cluster Add(Cluster cluster)
    {
        if (_bytes > capacity)
        {
            _clusters.Clear();
            _bytes = 0;
        }

        _bytes += EntryBytes + (sizeof(int) * cluster.Members.Length);
        _clusters[cluster.Members] = cluster;
        return cluster;
    }

    private sealed class SameMembers : IEqualityComparer<int[]>
    {
        public bool Equals(int[]? x, int[]? y) => x.AsSpan().SequenceEqual(y);

        public int GetHashCode(int[] members)
        {
            var hash = default(HashCode);
            hash.AddBytes(MemoryMarshal.AsBytes(members.AsSpan()));
            return hash.ToHashCode();
        }
    }
}
