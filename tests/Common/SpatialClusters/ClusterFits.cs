using SimGrid.Core;
using SimGrid.Models.SpatialClusters;

namespace SimGrid.Tests;

internal static class ClusterFits
{
    public static FitResult Fit(this DataSet data, SpatialClustersParameters parameters, int seed = 1) =>
        new SpatialClustersModel().Start(data, parameters, new(Fits.Stream(seed))).Complete();
}
