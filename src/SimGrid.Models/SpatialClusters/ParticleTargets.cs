using SimGrid.Core;
using static System.FormattableString;

namespace SimGrid.Models.SpatialClusters;

/// <summary>Every particle by itself, as in figures 4 and 6 of Balocchi et al. (2019). Ranks and clusters count from 1.</summary>
internal static class ParticleTargets
{
    /// <param name="particles">Best first, as are their weights and conditionals.</param>
    public static IEnumerable<Target> Of(ClusterPosterior search, Particle[] particles, double[] weights, Conditional[] given)
    {
        var ranks = new NumberedLabels(particles.Length);
        yield return Target.Vector(ClusterTargets.ParticleWeight, ranks, weights);
        yield return Target.Vector(ClusterTargets.ParticleLogPosterior, ranks, [.. particles.Select(each => each.LogPosterior)]);

        var regions = search.Panel.Data.Regions;
        string[] elements = [.. ranks.SelectMany(rank => regions.Select(region => Invariant($"{rank}/{region}")))];
        foreach (var (j, space) in search.Spaces.Index())
        {
            double[] means = [.. given.SelectMany(each => each.Means[j])];
            yield return Target.Vector(ClusterTargets.OfParticles + space.Coefficient.Name, elements, means);

            double[] clusters = [.. particles.SelectMany(each => each.Partitions[j].Labels).Select(label => label + 1.0)];
            yield return Target.Vector(ClusterTargets.OfParticles + ClusterTargets.Partitions[j], elements, clusters);
        }
    }
}
