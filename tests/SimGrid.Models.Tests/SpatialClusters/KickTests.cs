using SimGrid.Core;
using SimGrid.Models.SpatialClusters;

namespace SimGrid.Models.Tests.SpatialClusters;

public sealed class KickTests
{
    private static readonly SpatialClustersParameters OneClimb = new() { Trend = false, Particles = 1, Starts = 1, Kicks = 6 };

    [Fact]
    public void A_kick_lands_on_connected_clusters_with_the_dense_score()
    {
        var random = Fits.Stream(1);
        var moved = 0;
        for (var trial = 0; trial < 40; trial++)
        {
            var posterior = SmallMaps.IrregularPanel(14, trend: true, random).Posterior(new());
            PartitionMoves[] moves = [.. posterior.Spaces.Select(space => new PartitionMoves(space, posterior.Parameters))];
            var start = posterior.RandomParticle(random);

            var landed = new PatchKick(posterior, moves, random).From(start);

            Assert.True(landed.SameAs(posterior.FromLabels(landed.Labels())));
            Assert.Equal(new DensePosterior(posterior, landed.Labels()).LogPosterior, landed.LogPosterior, 1e-8);
            moved += landed.SameAs(start) ? 0 : 1;
        }

        Assert.InRange(moved, 20, 40);
    }

    [Fact]
    public void Kicks_never_lose_to_the_same_search_without_them_and_mostly_gain()
    {
        double[] gains = [.. Enumerable.Range(1, 8).Select(seed => Gain(Rugged(seed), seed))];

        Assert.All(gains, gain => Assert.True(gain >= 0));
        Assert.InRange(gains.Count(gain => gain > 0.1), 4, 8);
    }

    [Fact]
    public void A_search_restored_between_kicks_that_gain_ends_the_same()
    {
        var seed = Enumerable.Range(1, 8).First(seed => Gain(Rugged(seed), seed) > 0.1);
        var data = Rugged(seed);

        Assert.Equal(Start().Complete().Numbers(), Fits.CompleteWithRestarts(Start, steps: 23).Numbers());

        IChain Start() => new SpatialClustersModel().Start(data, OneClimb, new(Fits.Stream(seed)));
    }

    [Theory]
    [InlineData(0, 1, 0)]
    [InlineData(30, 1000, 40)]
    [InlineData(30, 40, 120)]
    [InlineData(30, 41, 40)]
    public void The_budget_ends_when_it_is_spent_or_a_third_of_it_gains_nothing(int kicks, int gainEvery, int expected)
    {
        var budget = new KickBudget(kicks);
        budget.Grant(clusters: 4);
        var spent = 0;
        while (budget.IsOpen)
        {
            spent++;
            budget.Spend(gained: spent % gainEvery == 0);
        }

        budget.Grant(clusters: 100);

        Assert.Equal(expected, spent);
        Assert.False(budget.IsOpen);
    }

    // The variation within clusters is as large as that between them, so a climb has many places to stop.
    private static DataSet Rugged(int seed) =>
        new LatticeClustersGenerator().Generate(new() { Side = 10, Separation = 1, CarVariance = 2 }, Fits.Stream(seed)).Data;

    private static double Gain(DataSet data, int seed) =>
        data.Fit(OneClimb, seed).Figure("log_posterior") - data.Fit(OneClimb with { Kicks = 0 }, seed).Figure("log_posterior");
}
