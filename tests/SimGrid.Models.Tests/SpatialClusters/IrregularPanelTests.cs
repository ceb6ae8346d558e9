using SimGrid.Core;
using SimGrid.Models.SpatialClusters;
using SimGrid.Numerics.Graphs;

namespace SimGrid.Models.Tests.SpatialClusters;

public sealed class IrregularPanelTests
{
    private static readonly SpatialClustersModel Model = new();
    private static readonly SpatialClustersParameters Lines = new(), Levels = new() { Trend = false };
    private static readonly DataSet Balanced = OnGraph(Graph.Lattice(2, 3));

    public static IEnumerable<object[]> Searches =>
        Enum.GetValues<PartitionSearch>().Except([PartitionSearch.Mle]).Select(search => new object[] { search });

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_missing_year_and_a_repeated_row_are_named(bool trend)
    {
        var gap = Balanced.Edit(rows => rows.Where(row => row is not (4, 2002, _))).Fit(new() { Trend = trend });
        var repeat = Balanced.Edit(rows => rows.Append((1, 2009, 0.5))).Fit(new() { Trend = trend });

        Assert.Equal(
            ["the panel is unbalanced, and each row counts once: region 'r4' has no row at time 2002, where others have 1 row"],
            gap.Warnings);
        Assert.Contains("repeated rows count as independent observations: region 'r1' has 2 rows at time 2009", repeat.Warnings);
    }

    [Fact]
    public void Regions_that_each_have_one_time_give_no_trend() => Assert.Equal(
        ["no region has rows at two times, which a trend needs; set trend to false"],
        Model.CheckData(Balanced.Edit(rows => rows.Where(row => row.Time == 2001 + (row.Region % 2))), Lines));

    [Fact]
    public void One_period_needs_no_trend_and_a_given_prior_for_the_noise()
    {
        var data = Balanced.Edit(rows => rows.Where(row => row.Time == 2004));

        Assert.EndsWith("set trend to false", Assert.Single(Model.CheckData(data, Lines)));
        Assert.EndsWith("set noise_freedom and noise_scale", Assert.Single(Model.CheckData(data, Levels)));
        AssertFinite(data.Fit(Levels with { NoiseFreedom = 5, NoiseScale = 1 }));
    }

    [Fact]
    public void Responses_on_exact_lines_are_refused() => Assert.StartsWith(
        "no region's responses vary about its own line",
        Assert.Single(Model.CheckData(Balanced.Edit(rows => rows.Select(row => row with { Response = 0.1 * row.Time })), Lines)));

    [Theory]
    [MemberData(nameof(Searches))]
    internal void A_constant_response_with_a_given_noise_prior_has_its_variances_floored(PartitionSearch search)
    {
        var data = Balanced.Edit(rows => rows.Select(row => row with { Response = 0.1 }));

        var fit = data.Fit(Lines with { Search = search, NoiseFreedom = 5, NoiseScale = 1 });

        AssertFinite(fit);
        Assert.Contains(fit.Warnings, warning => warning.StartsWith("the data give slope_within = 0,", StringComparison.Ordinal));
    }

    [Fact]
    public void Equal_residual_variances_need_given_degrees_of_freedom()
    {
        var data = Balanced.Edit(rows => rows.Select(row => row with { Response = (0.1 * row.Region) + (row.Time % 2) }));

        Assert.EndsWith("set noise_freedom", Assert.Single(Model.CheckData(data, Lines)));
        AssertFinite(data.Fit(Lines with { NoiseFreedom = 10 }));
    }

    [Fact]
    public void A_negative_variance_of_cluster_means_is_floored_with_a_warning()
    {
        var fit = Balanced.Fit(Levels with { InterceptWithin = 1000 });

        AssertFinite(fit);
        Assert.Matches("^the data give intercept_between = -.*, which was raised to 2E-05$", Assert.Single(fit.Warnings));
    }

    [Theory]
    [MemberData(nameof(Searches))]
    internal void No_cluster_spans_components_and_the_cut_off_regions_are_named(PartitionSearch search)
    {
        var fit = OnGraph(new Graph(6, [new(0, 1), new(1, 2), new(3, 4)])).Fit(Lines with { Search = search });

        AssertFinite(fit);
        int[] components = [0, 0, 0, 1, 1, 2];
        var clusters = fit.Named("slope_partition").Values.Zip(components).GroupBy(pair => pair.First, pair => pair.Second);
        Assert.All(clusters, cluster => Assert.Single(cluster.Distinct()));
        Assert.Contains(
            "the graph has 3 components, which no cluster can span; the largest leaves out regions 'r3', 'r4', 'r5'",
            fit.Warnings);
    }

    [Theory]
    [MemberData(nameof(Searches))]
    internal void A_region_seen_only_in_the_holdout_is_named_and_least_certain(PartitionSearch search)
    {
        var fit = Balanced.Edit(rows => rows.Where(row => row.Region != 2)).Fit(Lines with { Search = search });

        AssertFinite(fit);
        Assert.Equal(fit.Named("prediction").Se!.Max(), fit.Named("prediction").Se![2]);
        Assert.Contains("there are no rows for region 'r2', whose estimates rest on neighbours and the prior", fit.Warnings);
    }

    [Fact]
    public void Least_squares_names_the_regions_that_have_no_line() => Assert.Equal(
        [
            "mle needs rows in every region, and there are none for region 'r2'",
            "mle needs two times for a slope, and region 'r3' has only time 2005",
        ],
        Model.CheckData(
            Balanced.Edit(rows => rows.Where(row => row is not ((2, _, _) or (3, not 2005, _)))),
            Lines with { Search = PartitionSearch.Mle }));

    [Theory]
    [MemberData(nameof(Searches))]
    internal void A_single_region_is_fitted(PartitionSearch search) =>
        AssertFinite(OnGraph(new Graph(1, [])).Fit(Lines with { Search = search, NoiseFreedom = 5 }));

    [Fact]
    public void Levels_need_no_times_and_covariates_are_named_as_unused()
    {
        var rows = Balanced.Rows;
        var unused = new Covariate("x", rows.Time);
        var data = new DataSet
        {
            Regions = Balanced.Regions,
            Graph = Balanced.Graph,
            Rows = new() { Labels = rows.Labels, Region = rows.Region, Response = rows.Response, Covariates = [unused] },
        };

        var fit = data.Fit(Levels);

        Assert.Equal(Balanced.Fit(Levels).Named("intercept").Values, fit.Named("intercept").Values);
        Assert.Equal(["the model uses no covariates, trials or exposure, and ignores those in the data"], fit.Warnings);
    }

    [Fact]
    public void Parameters_that_cannot_go_together_are_named() => Assert.Equal(
        ["starts", "slope_between"],
        Model.Check(Levels with { Starts = 9, SlopeBetween = 1 }).Select(problem => problem.Parameter));

    private static DataSet OnGraph(Graph graph)
    {
        var rows = SmallMaps.RandomPanel(graph.NodeCount, Fits.Stream(1)).Rows;
        return SmallMaps.Data(graph, [.. rows.Region.Zip(rows.Time, rows.Response)]);
    }

    private static void AssertFinite(FitResult fit) => Assert.All(fit.Numbers(), number => Assert.True(double.IsFinite(number)));
}
