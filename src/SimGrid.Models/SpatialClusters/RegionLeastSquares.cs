using SimGrid.Core;
using SimGrid.Numerics;

namespace SimGrid.Models.SpatialClusters;

/// <summary>Each region's own line, with t intervals from the residual variance pooled over regions.</summary>
internal static class RegionLeastSquares
{
    public static FitResult Fit(Panel panel, SpatialClustersParameters parameters)
    {
        var lines = panel.Lines;
        var regions = panel.Data.Regions;
        var freedom = lines.Sum(line => line.Freedom);
        List<Target> targets = [ClusterTargets.Vector(ClusterTargets.Intercept, regions, region => At(region, 0, noise: 0))];
        if (panel.Trend)
        {
            targets.Add(ClusterTargets.Vector(
                ClusterTargets.Slope, regions, region => WithSpread(lines[region].Slope, 1 / lines[region].TimeSquares)));
        }

        targets.AddRange(ClusterTargets.Predictions(panel, Response, Response));
        string[] noIntervals = freedom > 0 ? [] : ["no region has more rows than coefficients, so there are no intervals"];
        return new FitResult(targets) { Warnings = [.. PanelChecks.Warnings(panel, parameters), .. noIntervals] };

        Estimate Response(int region, double time) => At(region, time, noise: 1);

        Estimate At(int region, double time, double noise)
        {
            var line = lines[region];
            var lag = time - line.MeanTime;
            var leverage = (1.0 / line.Count) + (panel.Trend ? lag * lag / line.TimeSquares : 0);
            return WithSpread(line.Mean + (line.Slope * lag), noise + leverage);
        }

        Estimate WithSpread(double value, double relativeVariance)
        {
            if (freedom == 0)
            {
                return new Estimate(value);
            }

            var se = Math.Sqrt(relativeVariance * panel.Residual / freedom);
            var margin = se * Quantiles.CentralStudentT(parameters.Level, freedom);
            return new Estimate(value, new Spread(se, value - margin, value + margin));
        }
    }
}
