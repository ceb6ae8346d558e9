using MathNet.Numerics.LinearAlgebra;
using SimGrid.Core;
using SimGrid.Models.SpatialClusters;

namespace SimGrid.Models.Tests.SpatialClusters;

public sealed class LatticeClustersTests
{
    private static readonly SpatialClustersParameters Levels = new() { Trend = false };

    [Fact]
    public void The_clusters_have_the_papers_sizes_and_means()
    {
        var sample = Generate(new() { Separation = 3, CarVariance = 0 });

        var clusters = Labels(sample).Zip(sample.Truth[0].Values).CountBy(pair => pair).OrderBy(cluster => cluster.Key.First);

        Assert.Equal([(188, -3), (100, 3), (12, 0), (100, 0)], clusters.Select(cluster => (cluster.Value, cluster.Key.Second)));
    }

    [Fact]
    public void Every_side_gives_four_connected_clusters() => Assert.All(Enumerable.Range(10, 35), side =>
    {
        var sample = Generate(new() { Side = side, Periods = 2 });
        Assert.Equal(4, Labels(sample).Max());
        Assert.Equal(4, sample.Data.Posterior(Levels).FromLabels([Labels(sample)]).Partitions[0].Clusters.Length);
    });

    [Fact]
    public void Intercepts_and_noise_have_their_stated_variances()
    {
        var settings = new LatticeClustersParameters { Side = 30, Sigma = 2 };
        var sample = Generate(settings);
        var means = Generate(settings with { CarVariance = 0 }).Truth[0].Values;
        var rows = sample.Data.Rows;
        var intercepts = sample.Truth[0].Values;
        var field = Vector<double>.Build.Dense(900, region => intercepts[region] - means[region]);

        // Both sums are chi-square.
        var laplacian = DensePosterior.Laplacian(sample.Data.Graph!, Labels(sample));
        var roughness = (0.95 * field * (laplacian * field)) + (0.05 * field * field);
        var noise = rows.Response.Select((y, row) => y - intercepts[rows.Region[row]]).Sum(error => error * error);
        Assert.Equal(900, roughness / 0.2, 3 * Math.Sqrt(2 * 900));
        Assert.Equal(rows.Count, noise / 4, 3 * Math.Sqrt(2 * rows.Count));
    }

    [Fact]
    public void Without_separation_the_intercepts_are_zero_and_the_search_finds_one_cluster()
    {
        var sample = Generate(new() { Separation = 0 });

        Assert.All(sample.Truth[0].Values, intercept => Assert.Equal(0, intercept));
        Assert.Equal(1, sample.Data.Fit(Levels).Named("intercept_partition").Metric("clusters", sample));
    }

    [Theory]
    [InlineData(2, 1, 0.95)]
    [InlineData(3, 100, 0.99)]
    [InlineData(5, 100, 0.99)]
    public void Particles_recover_separated_clusters_and_beat_the_region_means(double separation, double entropy, double rand)
    {
        var sample = Generate(new() { Separation = separation });

        var fit = sample.Data.Fit(Levels with { Entropy = entropy });

        Assert.InRange(fit.Named("intercept_partition").Metric("rand", sample), rand, 1);
        Assert.InRange(fit.Named("intercept").Metric("rmse", sample), 0, Math.Sqrt(1.0 / 12));
    }

    [Theory]
    [InlineData(PartitionSearch.One, 0.345, 0.346)]
    [InlineData(PartitionSearch.Singletons, 0.654, 0.655)]
    [InlineData(PartitionSearch.Kmeans, 0.99, 1)]
    [InlineData(PartitionSearch.Spectral, 0.8, 1)]
    internal void Competitors_reach_their_rand_index_on_well_separated_clusters(PartitionSearch search, double low, double high)
    {
        var sample = Generate(new() { Separation = 5 });

        var fit = sample.Data.Fit(Levels with { Search = search });

        Assert.InRange(fit.Named("intercept_partition").Metric("rand", sample), low, high);
    }

    // The figures are from version 1 of the model, which had neither kicks nor refitting.
    [Theory]
    [InlineData(false, -1473.7052354691864, -1.344654653309163, -21.244612667021507, 23.007606349953733)]
    [InlineData(true, -1117.37898087464, -1.347341704301443, -21.728119276574954, 24.103940822877675)]
    public void The_papers_algorithm_keeps_its_numbers(bool trend, double logPosterior, double first, double lower, double upper)
    {
        var data = Generate(new() { Side = 10, Separation = 1 }).Data;

        var paper = new SpatialClustersParameters { Priors = Priors.Paper, Kicks = 0, Smoothing = Smoothing.Heuristic };
        var fit = data.Fit(paper with { Trend = trend, Particles = 4, Starts = 6 });

        var intercept = fit.Named("intercept");
        Assert.Equal(logPosterior, fit.Figure("log_posterior"), 1e-9);
        Assert.Equal(first, intercept.Values[0], 1e-9);
        Assert.Equal(lower, intercept.Lower!.Sum(), 1e-9);
        Assert.Equal(upper, intercept.Upper!.Sum(), 1e-9);
    }

    private static Sample Generate(LatticeClustersParameters settings) =>
        new LatticeClustersGenerator().Generate(settings, Fits.Stream(1));

    private static int[] Labels(Sample sample) => Array.ConvertAll(sample.Truth[1].Values, label => (int)label);
}
