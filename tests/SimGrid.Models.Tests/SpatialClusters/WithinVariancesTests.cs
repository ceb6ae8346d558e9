using SimGrid.Core;
using SimGrid.Models.SpatialClusters;

namespace SimGrid.Models.Tests.SpatialClusters;

public sealed class WithinVariancesTests
{
    private static readonly SpatialClustersParameters Levels = new() { Trend = false };

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void No_variances_from_the_searchs_upwards_have_a_higher_dense_likelihood(bool trend)
    {
        double[] factors = [0.01, 0.3, 0.99, 1, 1.01, 3, 100];
        var random = Fits.Stream(1);
        var wasRaised = new List<bool>();
        for (var trial = 0; trial < 10; trial++)
        {
            var settings = SmallMaps.RandomSettings(trend, PartitionPrior.Uniform, random);
            var search = SmallMaps.IrregularPanel(12, trend, random).Posterior(settings);
            var particle = search.RandomParticle(random);

            var final = WithinVariances.Refit(search, particle);

            var chosen = Within(final);
            var least = Within(search);
            var rivals =
                from a in factors
                from b in trend ? factors : [1]
                select chosen.Zip([a, b], (variance, factor) => variance * factor).Zip(least, Math.Max).ToArray();
            var highest = rivals.Max(rival => new DensePosterior(search.WithWithin(rival), particle.Labels()).LogPosterior);
            Assert.Equal(highest, new DensePosterior(final, particle.Labels()).LogPosterior, 1e-7);
            Assert.All(chosen.Zip(least), pair => Assert.True(pair.First >= pair.Second));
            wasRaised.AddRange(chosen.Zip(least, (after, before) => after > before));
        }

        Assert.Contains(true, wasRaised);
        Assert.Contains(false, wasRaised);
    }

    [Fact]
    public void The_higher_of_two_hills_is_found()
    {
        var top = LogScaleSearch.Maximise(x => Math.Max(Hill(x, 0.02), 0.1 + Hill(x, 700)), least: 1e-3, most: 1e4);

        Assert.Equal(700, top, 0.01);

        static double Hill(double x, double place) => -0.1 * Math.Pow(Math.Log(x / place), 2);
    }

    [Fact]
    public void Only_the_variance_that_was_not_given_is_refitted()
    {
        var data = SmallMaps.RandomPanel(30, Fits.Stream(2));
        var settings = new SpatialClustersParameters { Search = PartitionSearch.One, ExpectedClusters = 50 };
        var search = data.Posterior(settings with { InterceptWithin = 1e-3 });

        var before = search.Hyperparameters();
        var after = WithinVariances.Refit(search, FixedPartitions.Choose(search)).Hyperparameters();

        Assert.Equal([false, false, true, false, false, false], before.Zip(after, (old, now) => old != now));
        Assert.True(data.Fit(settings).Figure("final_intercept_within") > 1e-2);
        Assert.Equal(1e-3, data.Fit(settings with { SlopeWithin = 1e-3 }).Figure("final_slope_within"));
    }

    [Fact]
    public void Refitting_changes_the_estimates_and_nothing_of_the_search()
    {
        var data = new LatticeClustersGenerator().Generate(new() { Side = 10 }, Fits.Stream(3)).Data;

        var refitted = data.Fit(Levels with { Particles = 3, Starts = 3 });
        var paper = data.Fit(Levels with { Particles = 3, Starts = 3, Smoothing = Smoothing.Heuristic });

        string[] figures = ["log_posterior", "log_marginal_likelihood", "intercept_within", "intercept_between"];
        Assert.Equal(figures.Select(paper.Figure), figures.Select(refitted.Figure));
        Assert.Equal(paper.Named("particle_weight").Values, refitted.Named("particle_weight").Values);
        Assert.Equal(paper.Named("intercept_partition").Values, refitted.Named("intercept_partition").Values);
        Assert.Equal(paper.Figure("log_marginal_likelihood"), paper.Figure("final_log_marginal_likelihood"));
        Assert.True(refitted.Figure("final_log_marginal_likelihood") > refitted.Figure("log_marginal_likelihood"));
        Assert.NotEqual(paper.Named("intercept").Values, refitted.Named("intercept").Values);
    }

    // The regions of a fit are dependent, so the Monte Carlo SE is from the spread between fits.
    [Theory]
    [InlineData(Smoothing.Refitted, true)]
    [InlineData(Smoothing.Heuristic, false)]
    internal void Only_refitted_intervals_cover_at_their_level_when_the_clusters_are_clear(Smoothing smoothing, bool covers)
    {
        var ofIntercepts = new List<double>();
        var ofSlopes = new List<double>();
        for (var seed = 1; seed <= 12; seed++)
        {
            var (data, intercepts, slopes) = LatticeWithSlopes(seed);
            var fit = data.Fit(new() { Search = PartitionSearch.Kmeans, Smoothing = smoothing });
            ofIntercepts.Add(fit.Named("intercept").Metric("coverage", intercepts));
            ofSlopes.Add(fit.Named("slope").Metric("coverage", slopes));
        }

        Assert.All(
            [MeanAndSe(ofIntercepts), MeanAndSe(ofSlopes)],
            coverage => Assert.Equal(covers, Math.Abs(coverage.Mean - 0.95) <= 3 * coverage.Se));
    }

    // The search's choice of partition costs a point or two, so the claim is a band and not the level itself.
    [Fact]
    [Trait("Tier", "Slow")]
    public void Intervals_cover_from_92_to_98_percent_after_a_search_among_close_clusters()
    {
        var coverages = new List<double>();
        for (var seed = 1; seed <= 16; seed++)
        {
            var sample = new LatticeClustersGenerator().Generate(new() { Separation = 2 }, Fits.Stream(seed));
            var fit = sample.Data.Fit(Levels with { Particles = 1, Kicks = 3 }, seed);
            coverages.Add(fit.Named("intercept").Metric("coverage", sample));
        }

        var (coverage, se) = MeanAndSe(coverages);
        Assert.InRange(coverage, 0.92 + (3 * se), 0.98 - (3 * se));
    }

    private static double[] Within(ClusterPosterior posterior) => [.. posterior.Spaces.Select(space => space.Coefficient.Within)];

    private static (double Mean, double Se) MeanAndSe(List<double> values)
    {
        var mean = values.Average();
        var variance = values.Sum(value => (value - mean) * (value - mean)) / (values.Count - 1);
        return (mean, Math.Sqrt(variance / values.Count));
    }

    // The slopes are a second draw of the intercepts' design, scaled so that the data say as much of them.
    private static (DataSet Data, double[] Intercepts, double[] Slopes) LatticeWithSlopes(int seed)
    {
        var random = Fits.Stream(seed);
        var design = new LatticeClustersParameters { Separation = 5 };
        var sample = new LatticeClustersGenerator().Generate(design, random);
        var second = new LatticeClustersGenerator().Generate(design, random);
        var slopes = Array.ConvertAll(second.Truth[0].Values, value => 0.3 * value);
        var data = sample.Data.Edit(rows =>
            rows.Select(row => (row.Region, row.Time, row.Response + (slopes[row.Region] * (row.Time - 6.5)))));
        return (data with { Holdout = null }, sample.Truth[0].Values, slopes);
    }
}
