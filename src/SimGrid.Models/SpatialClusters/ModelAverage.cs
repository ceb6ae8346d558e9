using SimGrid.Core;
using SimGrid.Numerics;

namespace SimGrid.Models.SpatialClusters;

/// <summary>
/// The posterior restricted to some particles (Balocchi et al. 2019, section 3). Given a particle, a coefficient or a new
/// response has a t distribution; over the particles, a mixture of them, weighted by the untempered posterior.
/// The weights are those of the search, and the t distributions are at the refitted variances.
/// </summary>
internal static class ModelAverage
{
    /// <param name="found">Distinct particles.</param>
    public static FitResult Fit(ClusterPosterior posterior, Particle[] found)
    {
        Particle[] particles = [.. found.Select(posterior.Rescore).OrderByDescending(particle => particle.LogPosterior)];
        var panel = posterior.Panel;
        var top = particles[0];
        var final = WithinVariances.Refit(posterior, top);
        var all = Array.ConvertAll(particles, particle => new Conditional(final, final.Rescore(particle)));
        var odds = Array.ConvertAll(particles, particle => Math.Exp(particle.LogPosterior - top.LogPosterior));
        var weights = Array.ConvertAll(odds, each => each / odds.Sum());

        var isSearched = posterior.Parameters.Search == PartitionSearch.Particles;
        Target[] targets =
        [
            .. posterior.Spaces.Select((space, j) => ClusterTargets.Vector(
                space.Coefficient.Name, panel.Data.Regions, region => Mix(weights, each => each.Coefficient(j, region)))),
            .. top.Partitions.Select((partition, j) =>
                Target.Partition(ClusterTargets.Partitions[j], panel.Data.Regions, partition.Labels)),
            .. ClusterTargets.Predictions(
                panel,
                averaged: (region, time) => Mix(weights, each => each.Response(region, time)),
                top: (region, time) => Mix([1], each => each.Response(region, time))),
            .. isSearched ? ParticleTargets.Of(posterior, particles, weights, all) : [],
        ];
        return new FitResult(targets)
        {
            Figures = ClusterFigures.Of(posterior, final, top),
            Warnings =
            [
                .. PanelChecks.Warnings(panel, posterior.Parameters),
                .. posterior.Spaces.SelectMany(space => space.Coefficient.Warnings),
            ],
        };

        // Mixes as many of the best particles as there are shares.
        Estimate Mix(double[] shares, Func<Conditional, (double Centre, double Scale)> given)
        {
            var components = shares.Zip(all.Select(given), (share, t) => (share, t.Centre, t.Scale));
            var mixture = new StudentMixture([.. components], posterior.Freedom);
            var (lower, upper) = mixture.Interval(posterior.Parameters.Level);
            return new Estimate(mixture.Mean, new Spread(mixture.Sd, lower, upper));
        }
    }
}
