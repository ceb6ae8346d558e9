using SimGrid.Core;
using SimGrid.Numerics;

namespace SimGrid.Models.SpatialClusters;

/// <summary>
/// The posterior restricted to some particles (Balocchi et al. 2019, section 3). Given a particle, a coefficient or a new
/// response has a t distribution; over the particles, a mixture of them, weighted by the untempered posterior.
/// </summary>
internal static class ModelAverage
{
    /// <param name="particles">Distinct, and best first.</param>
    public static FitResult Fit(ClusterPosterior posterior, Particle[] particles)
    {
        var panel = posterior.Panel;
        var top = particles[0];
        var all = Array.ConvertAll(particles, particle => new Conditional(posterior, particle));
        var odds = Array.ConvertAll(particles, particle => Math.Exp(particle.LogPosterior - top.LogPosterior));
        var weights = Array.ConvertAll(odds, each => each / odds.Sum());

        string[] partitionNames = [ClusterTargets.InterceptPartition, ClusterTargets.SlopePartition];
        Target[] targets =
        [
            .. posterior.Spaces.Select((space, j) => ClusterTargets.Vector(
                space.Coefficient.Name, panel.Data.Regions, region => Mix(weights, each => each.Coefficient(j, region)))),
            .. top.Partitions.Select((partition, j) => Target.Partition(partitionNames[j], panel.Data.Regions, partition.Labels)),
            .. ClusterTargets.Predictions(
                panel,
                averaged: (region, time) => Mix(weights, each => each.Response(region, time)),
                top: (region, time) => Mix([1], each => each.Response(region, time))),
        ];
        return new FitResult(targets)
        {
            Figures =
            [
                new(ClusterTargets.LogPosterior, top.LogPosterior),
                new(ClusterTargets.LogMarginalLikelihood, posterior.LogMarginalLikelihood(top.Score)),
            ],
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

    // The centres and scales of the t distributions given one particle.
    private sealed class Conditional(ClusterPosterior posterior, Particle particle)
    {
        private readonly double _noise = posterior.NoiseVariance(particle.Score);

        private readonly double[][] _means =
            [.. particle.Partitions.Zip(posterior.Spaces, (partition, space) => partition.Gather(space.Car.Means))];

        private readonly double[][] _variances =
            [.. particle.Partitions.Zip(posterior.Spaces, (partition, space) => partition.Gather(space.Car.Variances))];

        public (double Centre, double Scale) Coefficient(int coefficient, int region) =>
            (_means[coefficient][region], Math.Sqrt(_noise * _variances[coefficient][region]));

        // Given σ², the intercept, the slope and the new noise are independent.
        public (double Centre, double Scale) Response(int region, double time)
        {
            var slope = posterior.Panel.Trend ? _means[1][region] : 0;
            var slopeVariance = posterior.Panel.Trend ? _variances[1][region] : 0;
            var variance = 1 + _variances[0][region] + (time * time * slopeVariance);
            return (_means[0][region] + (time * slope), Math.Sqrt(_noise * variance));
        }
    }
}
