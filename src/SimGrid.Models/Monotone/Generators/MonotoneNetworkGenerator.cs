using SimGrid.Core;
using SimGrid.Numerics.Random;

namespace SimGrid.Models.Monotone.Generators;

/// <summary>Networks 1 and 2.</summary>
internal enum RegionNetwork
{
    Chain,
    Hub,
}

internal sealed record MonotoneNetworkParameters
{
    [Parameter("chain: five regions in a row. hub: region 2 borders the others, and covariate spaces differ.")]
    public RegionNetwork Network { get; init; } = RegionNetwork.Chain;

    [Parameter(
        "Observations in each of the five regions. Default: 300 each for chain; 100, 500, 200, 300 and 200 for hub.",
        AtLeast = 1,
        AtMost = 1_000_000)]
    public IReadOnlyList<int>? Sizes { get; init; }

    [Parameter("Binomial trials of each observation (A).", AtLeast = 1)]
    public int Trials { get; init; } = 100;
}

/// <summary>Section 3.2 of Rohrbeck, Costain and Frigessi. The surfaces and the hub's borders are ours.</summary>
internal sealed class MonotoneNetworkGenerator : Generator<MonotoneNetworkParameters>
{
    private const int Regions = 5;

    private static readonly SurfaceDesign Chain =
        new([.. Enumerable.Repeat(SurfaceDesign.UnitSquare, Regions)], [(1, 2), (2, 3), (3, 4), (4, 5)], ChainSurface);

    private static readonly SurfaceDesign Hub = new(
        [Strip(0, 0.7), Strip(0.2, 1), Strip(0, 0.7), Strip(0.1, 0.9), Strip(0, 0.7)],
        [(1, 2), (2, 3), (2, 4), (2, 5), (3, 4), (4, 5)],
        HubSurface);

    public override string Name => "monotone-network";

    public override int Version => 1;

    public override string Summary => "Five regions with binomial responses whose logits are similar monotone surfaces.";

    public override IReadOnlyList<TargetDescription> Targets { get; } =
    [
        SurfaceDesign.SurfaceTarget,
        new("extrapolation/<region>", "For hub: the true logit at the unit square's cells outside the region's space."),
    ];

    public override IEnumerable<ParameterProblem> Check(MonotoneNetworkParameters parameters) =>
        parameters.Sizes is { Count: not Regions } ? [new("sizes", "sizes needs five numbers, one for each region")] : [];

    public override DataRoles Provides(MonotoneNetworkParameters parameters) => SurfaceDesign.Roles | DataRoles.Trials;

    public override Sample Generate(MonotoneNetworkParameters parameters, RandomStream random)
    {
        var design = parameters.Network == RegionNetwork.Chain ? Chain : Hub;
        var sizes = parameters.Sizes ?? (design == Chain ? [300, 300, 300, 300, 300] : [100, 500, 200, 300, 200]);
        var points = sizes.SelectMany((size, region) => design.Uniform(region, size, random));
        return design.Binomial([.. points.Select(point => point with { Trials = parameters.Trials })], random);
    }

    private static Box Strip(double from, double to) => new([from, 0], [to, 1]);

    // The upper levels grow along the chain, while the lower ones stay alike.
    private static double ChainSurface(int region, double a, double b)
    {
        var position = region / (Regions - 1.0);
        return (0.6 * (a + b)) + (position * a * b) + ((0.3 + (0.5 * position)) * SurfaceDesign.Beyond(a, b, 0.6));
    }

    private static double HubSurface(int region, double a, double b)
    {
        var tilt = 0.05 * (region - 2);
        return ((1 + tilt) * a) + ((1 - tilt) * b * b) + ((0.8 + tilt) * SurfaceDesign.Beyond(a, b, 0.5));
    }
}
