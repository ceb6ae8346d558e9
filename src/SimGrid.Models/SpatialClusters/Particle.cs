namespace SimGrid.Models.SpatialClusters;

/// <summary>The partition of the intercepts, then that of the slopes if there is a trend.</summary>
internal sealed class Particle(Partition[] partitions, ClusterScore score, double logPosterior)
{
    /// <summary>A gain in log posterior below this is not worth more search.</summary>
    public const double LeastGain = 1e-9;

    public Partition[] Partitions => partitions;

    public ClusterScore Score => score;

    public double LogPosterior => logPosterior;

    /// <summary>In all of its partitions.</summary>
    public int ClusterCount => partitions.Sum(partition => partition.Clusters.Length);

    public bool SameAs(Particle other) =>
        logPosterior == other.LogPosterior
        && partitions.Zip(other.Partitions).All(pair => pair.First.Labels.AsSpan().SequenceEqual(pair.Second.Labels));
}
