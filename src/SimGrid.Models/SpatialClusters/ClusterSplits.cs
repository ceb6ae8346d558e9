using SimGrid.Numerics.Clustering;

namespace SimGrid.Models.SpatialClusters;

/// <summary>Ways to cut a cluster, from the posterior means of its members (Balocchi et al. 2019, section 3.2).</summary>
internal sealed class ClusterSplits(PartitionSpace space, SpatialClustersParameters parameters)
{
    // A split is only a proposal, so rough eigenvectors serve.
    private const int SpectralIterations = 4;

    /// <summary>The members with the lowest means and those with the highest: at least one of each.</summary>
    public (int[] Low, int[] High) Tails(Cluster cluster)
    {
        if (cluster.Tails is null)
        {
            var means = space.Car.Means(cluster.Members);
            int[] ranked = [.. Enumerable.Range(0, means.Length).OrderBy(i => means[i]).Select(i => cluster.Members[i])];
            var count = (int)Math.Ceiling(parameters.TailShare * ranked.Length);
            cluster.Tails = (ranked[..count], ranked[^count..]);
        }

        return cluster.Tails.Value;
    }

    /// <summary>The k-means, spectral and tail splits, each as the members of its connected pieces.</summary>
    public int[][][] Of(Cluster cluster) =>
        cluster.Splits ??= [.. Groupings(cluster).Select(labels => space.Pieces(cluster.Members, labels))];

    private IEnumerable<int[]> Groupings(Cluster cluster)
    {
        var members = cluster.Members;
        if (members.Length == 1)
        {
            yield break;
        }

        var means = space.Car.Means(members);
        var kMeans = new LineKMeans(means, parameters.SplitGroups);
        for (var groups = 2; groups <= kMeans.MostGroups; groups++)
        {
            yield return kMeans.Labels(groups);
        }

        var spectral = new SpectralClustering(space.Graph, members, means, parameters.SplitGroups, SpectralIterations);
        for (var groups = 2; groups <= spectral.MostGroups; groups++)
        {
            yield return spectral.Labels(groups);
        }

        var (low, high) = Tails(cluster);
        yield return Array.ConvertAll(members, region => low.Contains(region) ? 1 : 0);
        yield return Array.ConvertAll(members, region => high.Contains(region) ? 1 : 0);
        yield return Array.ConvertAll(members, TailOf);

        int TailOf(int region)
        {
            if (low.Contains(region))
            {
                return 1;
            }

            return high.Contains(region) ? 2 : 0;
        }
    }
}
