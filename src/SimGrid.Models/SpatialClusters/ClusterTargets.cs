using SimGrid.Core;

namespace SimGrid.Models.SpatialClusters;

/// <summary>The names of the family's targets, and how estimates become targets.</summary>
internal static class ClusterTargets
{
    public const string Intercept = "intercept";
    public const string Slope = "slope";
    public const string InterceptPartition = "intercept_partition";
    public const string SlopePartition = "slope_partition";
    public const string TopPrediction = "top_prediction";
    public const string ParticleWeight = "particle_weight";
    public const string ParticleLogPosterior = "particle_log_posterior";

    /// <summary>Starts the name of a target that is given for each particle. The runner and the report know it too.</summary>
    public const string OfParticles = "particles/";

    /// <summary>In the order of <see cref="Particle.Partitions"/>.</summary>
    public static IReadOnlyList<string> Partitions { get; } = [InterceptPartition, SlopePartition];

    public static Target Vector(string name, IReadOnlyList<string> elements, Func<int, Estimate> estimate)
    {
        Estimate[] estimates = [.. Enumerable.Range(0, elements.Count).Select(estimate)];
        var target = Target.Vector(name, elements, Array.ConvertAll(estimates, each => each.Value));
        if (estimates.Any(each => each.Spread is null))
        {
            return target;
        }

        return target with
        {
            Se = Array.ConvertAll(estimates, each => each.Spread!.Value.Se),
            Lower = Array.ConvertAll(estimates, each => each.Spread!.Value.Lower),
            Upper = Array.ConvertAll(estimates, each => each.Spread!.Value.Upper),
        };
    }

    /// <summary>Both predictions of the held-out rows, each from a row's region and centred time.</summary>
    public static Target[] Predictions(Panel panel, Func<int, double, Estimate> averaged, Func<int, double, Estimate> top)
    {
        if (panel.Data.Holdout is not { Count: > 0 } rows)
        {
            return [];
        }

        return [Predict(Target.Prediction, averaged), Predict(TopPrediction, top) with { TruthName = Target.Prediction }];

        Target Predict(string name, Func<int, double, Estimate> at) =>
            Vector(name, rows.Labels, row => at(rows.Region[row], panel.CentredTime(rows, row)));
    }
}
