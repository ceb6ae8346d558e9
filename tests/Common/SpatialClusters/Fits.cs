using SimGrid.Core;
using SimGrid.Models.SpatialClusters;
using SimGrid.Numerics.Random;

namespace SimGrid.Tests.SpatialClusters;

/// <summary>Runs the model as the runner does, and reads its results.</summary>
internal static class Fits
{
    public static FitResult Fit(this DataSet data, SpatialClustersParameters parameters, int seed = 1) =>
        new SpatialClustersModel().Start(data, parameters, Stream(seed)).Complete();

    public static RandomStream Stream(int seed) => new((UInt128)seed);

    public static FitResult Complete(this IChain chain)
    {
        while (chain.Advance())
        {
        }

        return chain.Finish();
    }

    public static Target Named(this FitResult fit, string name) => fit.Targets.Single(target => target.Name == name);

    public static double Figure(this FitResult fit, string name) =>
        fit.Figures.Single(figure => figure.Name == name).Value!.Value;

    /// <summary>Every number in a result.</summary>
    public static double[] Numbers(this FitResult fit) =>
    [
        .. fit.Targets.SelectMany(target => new[] { target.Values, target.Se, target.Lower, target.Upper })
            .SelectMany(column => column ?? []),
        .. fit.Figures.Select(figure => figure.Value!.Value),
    ];

    public static double Metric(this Target target, string name, double[]? truth) =>
        Scoring.Score(target, truth).Single(metric => metric.Name == name).Value!.Value;

    public static double Metric(this Target target, string name, Sample sample) =>
        target.Metric(name, Scoring.TruthOf(target, sample.Truth));
}
