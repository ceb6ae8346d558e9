using SimGrid.Core;
using SimGrid.Models.SpatialClusters;

namespace SimGrid.Models.Tests.SpatialClusters;

public sealed class ParticleSearchTests
{
    [Theory]
    [InlineData(false, PartitionPrior.EwensPitman)]
    [InlineData(false, PartitionPrior.Uniform)]
    [InlineData(true, PartitionPrior.EwensPitman)]
    [InlineData(true, PartitionPrior.Uniform)]
    [Trait("Tier", "Slow")]
    internal void The_top_particle_is_the_mode_found_by_enumeration(bool trend, PartitionPrior prior)
    {
        for (var seed = 0; seed < 60; seed++)
        {
            var random = Fits.Stream(seed);
            var data = SmallMaps.RandomPanel((trend ? 4 : 5) + random.Index(4), random);
            var settings = SmallMaps.RandomSettings(trend, prior, random);
            var mode = data.Posterior(settings).EveryLogPosterior().Max();

            Assert.Equal(mode, data.Fit(settings, seed).Figure("log_posterior"), 1e-8);
        }
    }

    [Fact]
    public void No_move_of_one_region_improves_a_particle_unless_another_holds_the_place()
    {
        var posterior = SmallMaps.RandomPanel(40, Fits.Stream(1)).Posterior(new() { SlopePrior = PartitionPrior.Uniform });
        var search = new ParticleSearch(posterior, Fits.Stream(2));
        search.Complete();

        var neighbours =
            from particle in search.Particles
            from j in Enumerable.Range(0, 2)
            from region in Enumerable.Range(0, 40)
            from label in particle.Partitions[j].Labels.Distinct().Append(-1)
            select (Before: particle, After: posterior.FromLabels(particle.Labels().Select((labels, k) =>
                labels.Select((old, each) => k == j && each == region ? label : old).ToArray())));

        Assert.Equal(10, search.Particles.Length);
        Assert.All(neighbours, pair => Assert.True(
            pair.After.LogPosterior <= pair.Before.LogPosterior + 1e-8 || search.Particles.Any(pair.After.SameAs)));
    }

    [Theory]
    [InlineData(1, 1)]
    [InlineData(100, 10)]
    public void Copies_of_a_dominant_mode_part_only_for_enough_entropy(double entropy, int distinct)
    {
        // A tiny concentration puts every other partition far below the single cluster.
        var data = new LatticeClustersGenerator().Generate(new() { Separation = 0, Side = 10 }, Fits.Stream(1)).Data;
        var settings = new SpatialClustersParameters { Trend = false, Concentration = 1e-6, Scramble = 0, Entropy = entropy };
        var search = new ParticleSearch(data.Posterior(settings), Fits.Stream(1));

        search.Complete();

        Assert.Equal(distinct, search.Particles.Length);
    }

    [Fact]
    public void A_map_with_fewer_partitions_than_particles_yields_each_once()
    {
        var data = SmallMaps.Data(new(2, [new(0, 1)]), [(0, 1, 1), (0, 2, 2), (1, 1, 4), (1, 2, 2)]);
        var posterior = data.Posterior(new() { Trend = false });
        var search = new ParticleSearch(posterior, Fits.Stream(1));

        search.Complete();

        Assert.Equal(posterior.EveryLogPosterior().OrderDescending(), search.Particles.Select(particle => particle.LogPosterior));
    }

    [Theory]
    [InlineData(1, 37)]
    [InlineData(4, 101)]
    public void A_chain_restored_again_and_again_passes_through_the_same_states(int particles, int interval)
    {
        var data = SmallMaps.RandomPanel(20, Fits.Stream(3));
        var settings = new SpatialClustersParameters { Particles = particles, Starts = 6, SlopePrior = PartitionPrior.Uniform };
        IChain steady = Start(), broken = Start();
        for (var step = 0; steady.Advance(); step++)
        {
            Assert.True(broken.Advance());
            if (step % interval == 0)
            {
                var saved = broken.Saved();
                Assert.Equal(steady.Saved(), saved);
                broken = Start();
                broken.Restore(new BinaryReader(new MemoryStream(saved)));
            }
        }

        Assert.False(broken.Advance());
        var finished = Start();
        finished.Restore(new BinaryReader(new MemoryStream(broken.Saved())));
        Assert.False(finished.Advance());
        Assert.Equal(steady.Finish().Numbers(), finished.Finish().Numbers());

        IChain Start() => new SpatialClustersModel().Start(data, settings, new(Fits.Stream(4)));
    }

    [Fact]
    public void The_size_of_the_cache_changes_no_bit()
    {
        var panel = new Panel(SmallMaps.RandomPanel(30, Fits.Stream(5)), trend: true);

        Assert.Equal(Fit(ClusterCache.DefaultCapacity).Numbers(), Fit(0).Numbers());

        FitResult Fit(int cacheBytes) => new ParticleSearch(new(panel, new(), cacheBytes), Fits.Stream(6)).Complete();
    }
}
