using SimGrid.Models.SpatialClusters;

namespace SimGrid.Models.Tests.SpatialClusters;

public sealed class ClusterPosteriorTests
{
    [Theory]
    [InlineData(false, PartitionPrior.EwensPitman)]
    [InlineData(false, PartitionPrior.Uniform)]
    [InlineData(true, PartitionPrior.EwensPitman)]
    [InlineData(true, PartitionPrior.Uniform)]
    internal void Log_posterior_equals_that_of_a_dense_regression(bool trend, PartitionPrior prior)
    {
        var random = Fits.Stream(1);
        for (var trial = 0; trial < 30; trial++)
        {
            var posterior = SmallMaps.IrregularPanel(14, trend, random).Posterior(SmallMaps.RandomSettings(trend, prior, random));
            var particle = posterior.RandomParticle(random);

            Assert.Equal(new DensePosterior(posterior, particle.Labels()).LogPosterior, particle.LogPosterior, 1e-8);
        }
    }

    [Fact]
    public void A_response_far_from_zero_costs_no_digits()
    {
        // Under a flat prior on the clusters' means, a shift of the response changes no score.
        var settings = new SpatialClustersParameters { InterceptWithin = 0.3, InterceptBetween = 1e30 };
        var data = SmallMaps.RandomPanel(14, Fits.Stream(2));
        var shifted = data.Edit(rows => rows.Select(row => (row.Region, row.Time + 1e9, row.Response + 1e7)));
        var near = data.Posterior(settings).RandomParticle(Fits.Stream(3));

        Assert.Equal(near.LogPosterior, shifted.Posterior(settings).FromLabels(near.Labels()).LogPosterior, 1e-6);
    }

    [Fact]
    public void Given_hyperparameters_replace_those_from_the_data()
    {
        var posterior = SmallMaps.RandomPanel(8, Fits.Stream(4)).Posterior(new()
        {
            InterceptWithin = 1,
            InterceptBetween = 2,
            SlopeWithin = 3,
            SlopeBetween = 4,
            NoiseFreedom = 5,
            NoiseScale = 6,
        });

        Assert.Equal([1, 2, 3, 4, 5, 6], posterior.Hyperparameters());
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Every_move_gives_connected_clusters_and_changes_the_score_as_it_says(bool trend)
    {
        var random = Fits.Stream(5);
        var tried = 0;
        for (var trial = 0; trial < 20; trial++)
        {
            var posterior = SmallMaps.IrregularPanel(25, trend, random).Posterior(new() { Trend = trend });
            var particle = posterior.RandomParticle(random);
            var donor = posterior.RandomParticle(random);
            var j = trend ? 1 : 0;
            var moves = new PartitionMoves(posterior.Spaces[j], posterior.Parameters);
            var partition = particle.Partitions[j];
            var all = Enumerable.Range(0, 25)
                .SelectMany(region => moves.Island(partition, region)
                    .Concat(moves.OfRegion(partition, region))
                    .Concat(moves.Borrow(partition, donor.Partitions[j], region)))
                .Concat(partition.Clusters.SelectMany(cluster => moves.Merges(partition, cluster)))
                .Concat(partition.Clusters.SelectMany(cluster => moves.OfCluster(partition, cluster)));
            foreach (var move in all)
            {
                var after = posterior.After(particle, j, move);
                Assert.Equal(Enumerable.Range(0, 25), after.Partitions[j].Clusters.SelectMany(each => each.Members).Order());
                Assert.True(after.SameAs(posterior.FromLabels(after.Labels())));
                Assert.Equal(after.LogPosterior, posterior.LogPosterior(particle.Score + move.Change), 1e-9);
                tried++;
            }
        }

        Assert.True(tried > 1000);
    }
}
