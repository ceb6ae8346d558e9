using SimGrid.Core;

namespace SimGrid.Models.SpatialClusters;

/// <summary>The CAR-within-clusters model of Balocchi, Deshpande, George and Jensen (2019).</summary>
internal sealed class SpatialClustersModel : Model<SpatialClustersParameters>
{
    public override string Name => "spatial-clusters";

    public override int Version => 3;

    public override string Summary => "A level and a trend for each region, smooth within connected clusters that it finds.";

    public override IReadOnlyList<TargetDescription> Targets { get; } =
    [
        new(ClusterTargets.Intercept, "Each region's level at the mean time, averaged over the particles, with intervals."),
        new(ClusterTargets.Slope, "Each region's change per unit of time, averaged over the particles, with intervals."),
        new(ClusterTargets.InterceptPartition, "The top particle's clusters of intercepts."),
        new(ClusterTargets.SlopePartition, "The top particle's clusters of slopes."),
        new(Target.Prediction, "The held-out responses, averaged over the particles, with predictive intervals."),
        new(ClusterTargets.TopPrediction, "The held-out responses, from the top particle alone."),
        new(ClusterTargets.ParticleWeight, "Each distinct particle's weight in the average, best first."),
        new(ClusterTargets.ParticleLogPosterior, "Each distinct particle's log posterior."),
        new($"{ClusterTargets.OfParticles}<target>", "Each particle's own intercepts, slopes and partitions, by rank/region."),
    ];

    public override IReadOnlyList<FigureDescription> Figures => ClusterFigures.Descriptions;

    public override IEnumerable<ParameterProblem> Check(SpatialClustersParameters parameters)
    {
        if (parameters.Starts < parameters.Particles)
        {
            yield return new("starts", "each particle needs a start, so starts must be at least particles");
        }

        if (!parameters.Trend && (parameters.SlopeWithin ?? parameters.SlopeBetween) is not null)
        {
            var key = parameters.SlopeWithin is null ? "slope_between" : "slope_within";
            yield return new(key, "trend is false, so there are no slopes");
        }
    }

    public override DataRoles Needs(SpatialClustersParameters parameters) =>
        DataRoles.Region
        | (parameters.Trend ? DataRoles.Time : 0)
        | (parameters.Search == PartitionSearch.Mle ? 0 : DataRoles.Graph);

    public override IEnumerable<string> CheckData(DataSet data, SpatialClustersParameters parameters) =>
        PanelChecks.Faults(data, parameters);

    public override IChain Start(DataSet data, SpatialClustersParameters parameters, FitContext context)
    {
        DataFaults.ThrowIfAny(CheckData(data, parameters));
        var panel = new Panel(data, parameters.Trend);
        if (parameters.Search == PartitionSearch.Mle)
        {
            return new FinishedChain(RegionLeastSquares.Fit(panel, parameters));
        }

        var posterior = new ClusterPosterior(panel, parameters);
        return parameters.Search == PartitionSearch.Particles
            ? new ParticleSearch(posterior, context.Random)
            : new FinishedChain(ModelAverage.Fit(posterior, [FixedPartitions.Choose(posterior)]));
    }
}
