namespace SimGrid.Models.SpatialClusters;

/// <summary>The centres and scales of the t distributions given one particle.</summary>
internal sealed class Conditional(ClusterPosterior posterior, Particle particle)
{
    private readonly double _noise = posterior.NoiseVariance(particle.Score);

    private readonly double[][] _variances =
        [.. particle.Partitions.Zip(posterior.Spaces, (partition, space) => partition.Gather(space.Car.Variances))];

    /// <summary>By coefficient, then region.</summary>
    public double[][] Means { get; } =
        [.. particle.Partitions.Zip(posterior.Spaces, (partition, space) => partition.Gather(space.Car.Means))];

    public (double Centre, double Scale) Coefficient(int coefficient, int region) =>
        (Means[coefficient][region], Math.Sqrt(_noise * _variances[coefficient][region]));

    // Given σ², the intercept, the slope and the new noise are independent.
    public (double Centre, double Scale) Response(int region, double time)
    {
        var slope = posterior.Panel.Trend ? Means[1][region] : 0;
        var slopeVariance = posterior.Panel.Trend ? _variances[1][region] : 0;
        var variance = 1 + _variances[0][region] + (time * time * slopeVariance);
        return (Means[0][region] + (time * slope), Math.Sqrt(_noise * variance));
    }
}
