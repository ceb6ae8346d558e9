using SimGrid.Models.SpatialClusters;
using SimGrid.Numerics.Random;

namespace SimGrid.Models.Tests.SpatialClusters;

public sealed class UnitsTests
{
    public static IEnumerable<object[]> Searches => Enum.GetValues<PartitionSearch>().Select(search => new object[] { search });

    [Theory]
    [MemberData(nameof(Searches))]
    internal void A_fit_follows_the_units_and_origins_of_the_response_and_the_time(PartitionSearch search)
    {
        var random = Fits.Stream(1);
        for (var trial = 0; trial < 6; trial++)
        {
            var isBalanced = search == PartitionSearch.Mle || trial % 2 == 0;
            var data = isBalanced ? SmallMaps.RandomPanel(14, random) : SmallMaps.UnbalancedPanel(14, random);
            var (scale, shift, tick) = (Math.Exp(3 * random.Normal()), 1000 * random.Normal(), Math.Exp(random.Normal()));
            var moved = data.Edit(rows => rows.Reverse()
                .Select(row => (row.Region, tick * (row.Time - 1990), shift + (scale * row.Response))));

            var (before, after) = (data.Fit(new() { Search = search }), moved.Fit(new() { Search = search }));

            AssertMoved("intercept", value => (value - shift) / scale);
            AssertMoved("slope", value => value * tick / scale);
            foreach (var partition in before.Targets.Where(target => ClusterTargets.Partitions.Contains(target.Name)))
            {
                Assert.Equal(partition.Values, after.Named(partition.Name).Values);
            }

            void AssertMoved(string name, Func<double, double> back)
            {
                Near.Equal(before.Named(name).Values, [.. after.Named(name).Values.Select(back)], 1e-4);
                Near.Equal(before.Named(name).Lower!, [.. after.Named(name).Lower!.Select(back)], 1e-4);
            }
        }
    }

    [Fact]
    public void A_written_variance_of_clusters_means_and_the_papers_are_about_zero()
    {
        var data = SmallMaps.RandomPanel(8, Fits.Stream(2));

        Assert.Equal([data.Rows.Response.Average(), 0], Centres(new() { SlopeBetween = 1 }), (a, b) => Math.Abs(a - b) < 1e-12);
        Assert.Equal([0, 0], Centres(new() { Priors = Priors.Paper }));

        double[] Centres(SpatialClustersParameters parameters) =>
            [.. data.Posterior(parameters).Spaces.Select(space => space.Coefficient.Centre)];
    }
}
