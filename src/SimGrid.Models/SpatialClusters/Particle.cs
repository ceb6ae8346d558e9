namespace SimGrid.Models.SpatialClusters;

/// <summary>The partition of the intercepts, then that of the slopes if there is a trend.</summary>
internal sealed class Particle(Partition[] partitions, ClusterScore score, double logPosterior)
{
    public Partition[] Partitions => partitions;

    public ClusterScore Score => score;

    public double LogPosterior => logPosterior;

    public bool SameAs(Particle other) =>
        logPosterior == other.LogPosterior
        && partitions.Zip(other.Partitions).All(pair => pair.First.Labels.AsSpan().SequenceEqual(pair.Second.Labels));
}
