using SimGrid.Core;
using SimGrid.Models.CompositeQuantile;
using SimGrid.Models.Linear;
using SimGrid.Models.Monotone;
using SimGrid.Models.Monotone.Generators;
using SimGrid.Models.NetworkRegression;
using SimGrid.Models.NetworkRegression.Generators;
using SimGrid.Models.SpatialClusters;
using SimGrid.Models.VaryingCoefficients;

namespace SimGrid.Models;

/// <summary>The generators and models that ship with SimGrid.</summary>
public static class BuiltIn
{
    public static IReadOnlyList<IComponent> Components { get; } =
    [
        new LinearGenerator(),
        new OlsModel(),
        new StreetNetworkGenerator(),
        new LatticeClustersGenerator(),
        new SpatialClustersModel(),
        new MonotonePairGenerator(),
        new MonotoneThresholdGenerator(),
        new MonotoneNetworkGenerator(),
        new MonotoneClaimsGenerator(),
        new VaryingCoefficientsModel(),
        new MonotoneModel(),
        new NetworkRegressionModel(),
        new SpatiotemporalGenerator(),
        new CompositeQuantileModel(),
        new SpatiotemporalMeanModel(),
    ];
}
