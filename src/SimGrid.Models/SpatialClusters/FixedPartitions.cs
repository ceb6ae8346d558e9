using SimGrid.Numerics.Clustering;

namespace SimGrid.Models.SpatialClusters;

/// <summary>The competitors, which choose partitions without the posterior (Balocchi et al. 2019, section 4).</summary>
internal static class FixedPartitions
{
    private const int SpectralIterations = 60;

    public static Particle Choose(ClusterPosterior posterior) =>
        posterior.FromLabels(posterior.Spaces.Select(space => Labels(space, posterior.Parameters)));

    private static int[] Labels(PartitionSpace space, SpatialClustersParameters parameters)
    {
        int[] regions = [.. Enumerable.Range(0, space.Graph.NodeCount)];
        return parameters.Search switch
        {
            PartitionSearch.One => new int[regions.Length],
            PartitionSearch.Singletons => regions,
            PartitionSearch.Kmeans => AtElbow(new LineKMeans(space.RoughEstimates(), parameters.MaxGroups)),
            PartitionSearch.Spectral => TightestSpectral(space, regions, parameters.MaxGroups),
            _ => throw new ArgumentOutOfRangeException(nameof(parameters)),
        };
    }

    // The elbow is where the sum of squares lies farthest below the chord from the fewest groups to the most.
    private static int[] AtElbow(LineKMeans kMeans)
    {
        var most = kMeans.MostGroups;
        if (most <= 2)
        {
            return kMeans.Labels(most);
        }

        var fall = (kMeans.WithinSquares(1) - kMeans.WithinSquares(most)) / (most - 1);
        var elbow = Enumerable.Range(2, most - 2).MinBy(k => kMeans.WithinSquares(k) + (k * fall));
        return kMeans.Labels(elbow);
    }

    private static int[] TightestSpectral(PartitionSpace space, int[] regions, int mostGroups)
    {
        var values = space.RoughEstimates();
        var spectral = new SpectralClustering(space.Graph, regions, values, mostGroups, SpectralIterations);
        return Enumerable.Range(1, spectral.MostGroups).Select(spectral.Labels).MinBy(labels => WithinSquares(values, labels))!;
    }

    private static double WithinSquares(double[] values, int[] labels) =>
        labels.Zip(values).GroupBy(pair => pair.First, pair => pair.Second).Sum(group =>
        {
            var mean = group.Average();
            return group.Sum(value => (value - mean) * (value - mean));
        });
}
