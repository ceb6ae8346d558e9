using MathNet.Numerics;
using SimGrid.Numerics.Graphs;

namespace SimGrid.Models.SpatialClusters;

/// <summary>The connected partitions of one coefficient. It makes and scores their clusters, for all particles.</summary>
internal sealed class PartitionSpace(Graph graph, Coefficient coefficient, SpatialClustersParameters parameters, int cacheBytes)
{
    private readonly ConnectedParts _parts = new(graph);
    private readonly ClusterCache _cache = new(cacheBytes);

    public Graph Graph => graph;

    public Coefficient Coefficient => coefficient;

    public CarCluster Car { get; } = new(new SubgraphCholesky(graph), coefficient, parameters.Rho, coefficient.Within);

    /// <summary>The cluster of regions, in increasing order, that are known to be connected.</summary>
    public Cluster Connected(int[] members)
    {
        if (_cache.Find(members) is { } known)
        {
            return known;
        }

        var (logDeterminant, squares, grandMean) = Car.Score(members);
        var logPrior = coefficient.Prior == PartitionPrior.Uniform
            ? 0
            : Math.Log(parameters.Concentration) + SpecialFunctions.FactorialLn(members.Length - 1);
        return _cache.Add(new Cluster(members, new ClusterScore(logDeterminant, squares, logPrior), grandMean));
    }

    /// <summary>A cluster for each connected part of some regions, in increasing order.</summary>
    public Cluster[] Parts(int[] regions) =>
        _cache.Find(regions) is { } known ? [known] : Array.ConvertAll(_parts.Split(regions), Connected);

    /// <summary>The connected parts of the groups of regions that share a label.</summary>
    public int[][] Pieces(int[] regions, int[] labels)
    {
        var groups = Enumerable.Range(0, regions.Length).GroupBy(i => labels[i], i => regions[i]);
        return [.. groups.SelectMany(group => _parts.Split([.. group]))];
    }

    /// <summary>The partition into the connected parts of groups, given a label for each region.</summary>
    public Partition FromLabels(int[] labels) => new(Pieces([.. Enumerable.Range(0, labels.Length)], labels).Select(Connected));

    /// <summary>The score that a partition would have with another variance within clusters.</summary>
    public ClusterScore ScoreAt(Partition partition, double within)
    {
        var car = Car.WithWithin(within);
        ClusterScore sum = default;
        foreach (var cluster in partition.Clusters)
        {
            var (logDeterminant, squares, _) = car.Score(cluster.Members);
            sum += new ClusterScore(logDeterminant, squares, cluster.Score.LogPrior);
        }

        return sum;
    }

    /// <summary>
    /// Values to group the regions by: the least-squares estimates, and for a region that has none, its posterior mean
    /// with no clusters. They only propose partitions, and never enter the likelihood.
    /// </summary>
    public double[] RoughEstimates()
    {
        var smoothed = FromLabels(new int[graph.NodeCount]).Gather(Car.Means);
        return [.. smoothed.Select((mean, region) => coefficient.Information[region] > 0 ? coefficient.Estimates[region] : mean)];
    }
}
