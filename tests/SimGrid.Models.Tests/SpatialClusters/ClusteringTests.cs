using SimGrid.Numerics.Clustering;
using SimGrid.Numerics.Graphs;
using SimGrid.Numerics.Random;

namespace SimGrid.Models.Tests.SpatialClusters;

public sealed class ClusteringTests
{
    [Fact]
    public void K_means_on_a_line_is_as_tight_as_the_best_of_all_assignments()
    {
        var random = Fits.Stream(1);
        for (var trial = 0; trial < 30; trial++)
        {
            double[] values = [.. Enumerable.Range(0, 7).Select(_ => 1e6 + Math.Round(random.Normal(), 1))];
            var kMeans = new LineKMeans(values, 3);
            for (var groups = 1; groups <= 3; groups++)
            {
                var least = Enumerable.Range(0, (int)Math.Pow(groups, values.Length))
                    .Min(code => WithinSquares(values, i => code / (int)Math.Pow(groups, i) % groups));
                var labels = kMeans.Labels(groups);
                Assert.Equal(least, WithinSquares(values, i => labels[i]), 1e-9);
                Assert.Equal(least, kMeans.WithinSquares(groups), 1e-9);
            }
        }
    }

    [Fact]
    public void K_means_on_a_line_makes_no_more_groups_than_there_are_values() =>
        Assert.Equal(2, new LineKMeans([3, 1, 3, 1, 1], 5).MostGroups);

    [Fact]
    public void K_means_ends_with_each_point_nearest_its_own_mean()
    {
        var random = Fits.Stream(2);
        double[][] points = [.. Enumerable.Range(0, 60).Select(_ => new[] { random.Normal(), random.Normal() })];

        var labels = KMeans.Labels(points, 4);

        var groups = labels.Zip(points).ToLookup(pair => pair.First, pair => pair.Second);
        Assert.Equal(4, groups.Count);
        Assert.Equal(labels, points.Select(point => groups
            .MinBy(group => double.Hypot(point[0] - group.Average(p => p[0]), point[1] - group.Average(p => p[1])))!.Key));
    }

    [Fact]
    public void Spectral_clustering_cuts_at_a_jump_in_the_values_and_not_in_the_middle()
    {
        int[] nodes = [.. Enumerable.Range(0, 100).Where(node => node >= 20)];
        var values = Array.ConvertAll(nodes, node => node % 10 < 2 ? 5.0 : 0);

        var labels = new SpectralClustering(Graph.Lattice(10, 10), nodes, values, 2, iterations: 30).Labels(2);

        Assert.Equal(values.Select(value => value == values[0]), labels.Select(label => label == labels[0]));
    }

    private static double WithinSquares(double[] values, Func<int, int> label) => Enumerable.Range(0, values.Length)
        .GroupBy(label, i => values[i])
        .Sum(group => group.Sum(a => group.Sum(b => (a - b) * (a - b))) / (2 * group.Count()));
}
