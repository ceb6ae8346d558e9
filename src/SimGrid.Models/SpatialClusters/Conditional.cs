namespace SimGrid.Models.SpatialClusters;

/// <summary>The centres and scales of the t distributions given one particle.</summary>
internal sealed class Conditional
{
    private readonly double _noise;

    // Over σ²: the variances by coefficient, then region, and each region's covariance of intercept and slope.
    private readonly double[][] _variances;
    private readonly double[] _covariances;

    public Conditional(ClusterPosterior posterior, Particle particle)
    {
        _noise = posterior.NoiseVariance(particle.Score);
        (var means, _variances, _covariances) = posterior.Panel.IsCoupled
            ? new CoupledLines(posterior, particle).Moments()
            : (Gather(car => car.Means), Gather(car => car.Variances), new double[posterior.Panel.Lines.Length]);
        Means = [.. means.Zip(posterior.Spaces, (its, space) => Array.ConvertAll(its, mean => mean + space.Coefficient.Centre))];

        double[][] Gather(Func<CarCluster, Func<int[], double[]>> moment) =>
            [.. particle.Partitions.Zip(posterior.Spaces, (partition, space) => partition.Gather(moment(space.Car)))];
    }

    /// <summary>By coefficient, then region.</summary>
    public double[][] Means { get; }

    public (double Centre, double Scale) Coefficient(int coefficient, int region) =>
        (Means[coefficient][region], Math.Sqrt(_noise * _variances[coefficient][region]));

    public (double Centre, double Scale) Response(int region, double time)
    {
        var (slope, slopeVariance) = Means.Length > 1 ? (Means[1][region], _variances[1][region]) : (0, 0);
        var variance = 1 + _variances[0][region] + (time * time * slopeVariance) + (2 * time * _covariances[region]);
        return (Means[0][region] + (time * slope), Math.Sqrt(_noise * variance));
    }
}
