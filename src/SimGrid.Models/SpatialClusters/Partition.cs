namespace SimGrid.Models.SpatialClusters;

/// <summary>Replaces some clusters of a partition with others that cover the same regions.</summary>
internal readonly record struct Move(Cluster[] Removed, Cluster[] Added)
{
    public ClusterScore Change => ClusterScore.Sum(Added) - ClusterScore.Sum(Removed);
}

/// <summary>
/// An immutable partition into connected clusters. They are held in order of first member, so that its labels and the
/// bits of its score do not depend on the moves that led to it.
/// </summary>
internal sealed class Partition
{
    public Partition(IEnumerable<Cluster> clusters)
    {
        Clusters = [.. clusters.OrderBy(cluster => cluster.Members[0])];
        Score = ClusterScore.Sum(Clusters);
        Labels = new int[Clusters.Sum(cluster => cluster.Members.Length)];
        for (var label = 0; label < Clusters.Length; label++)
        {
            foreach (var region in Clusters[label].Members)
            {
                Labels[region] = label;
            }
        }
    }

    public Cluster[] Clusters { get; }

    /// <summary>Each region's index into <see cref="Clusters"/>.</summary>
    public int[] Labels { get; }

    public ClusterScore Score { get; }

    public Cluster ClusterOf(int region) => Clusters[Labels[region]];

    public Partition After(Move move) => new(Clusters.Where(cluster => !move.Removed.Contains(cluster)).Concat(move.Added));

    /// <summary>A value for each region, from a function that gives those of a cluster's members.</summary>
    public double[] Gather(Func<int[], double[]> ofMembers)
    {
        var values = new double[Labels.Length];
        foreach (var cluster in Clusters)
        {
            foreach (var (region, value) in cluster.Members.Zip(ofMembers(cluster.Members)))
            {
                values[region] = value;
            }
        }

        return values;
    }
}
