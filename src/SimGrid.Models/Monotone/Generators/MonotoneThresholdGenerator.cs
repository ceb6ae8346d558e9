using SimGrid.Core;
using SimGrid.Numerics.Random;

namespace SimGrid.Models.Monotone.Generators;

/// <summary>Where the covariates fall, in the order of studies 1 to 3.</summary>
internal enum ThresholdSampling
{
    MostlyAbove,
    Uniform,
    MostlyBelow,
}

internal sealed record MonotoneThresholdParameters
{
    [Parameter("Where the covariates fall: 3/4 beyond the threshold, uniformly on the square, or 1/8 beyond it.")]
    public ThresholdSampling Sampling { get; init; } = ThresholdSampling.Uniform;

    [Parameter("Observations in each region.", AtLeast = 1, AtMost = 1_000_000)]
    public int N { get; init; } = 200;

    [Parameter("Standard deviation of the noise in region 1.", AtLeast = 0)]
    public double Sigma1 { get; init; } = 0.2;

    [Parameter("Standard deviation of the noise in region 2.", AtLeast = 0)]
    public double Sigma2 { get; init; } = 0.3;
}

/// <summary>Section 3.1.2 of Rohrbeck, Costain and Frigessi. The paper only plots its surfaces, so these are ours.</summary>
internal sealed class MonotoneThresholdGenerator : Generator<MonotoneThresholdParameters>
{
    private static readonly SurfaceDesign Design = new([SurfaceDesign.UnitSquare, SurfaceDesign.UnitSquare], [(1, 2)], Surface);

    public override string Name => "monotone-threshold";

    public override int Version => 1;

    public override string Summary => "Two regions whose surfaces nearly agree below a threshold and differ beyond it.";

    public override IReadOnlyList<TargetDescription> Targets { get; } = [SurfaceDesign.SurfaceTarget];

    public override DataRoles Provides(MonotoneThresholdParameters parameters) => SurfaceDesign.Roles;

    public override Sample Generate(MonotoneThresholdParameters parameters, RandomStream random)
    {
        DesignPoint[] points = [.. Points(0, parameters, random), .. Points(1, parameters, random)];
        return Design.Gaussian(points, [parameters.Sigma1, parameters.Sigma2], random);
    }

    private static double Surface(int region, double a, double b) => region == 0
        ? (0.4 * (a + b)) + (SurfaceDesign.Beyond(a, b, 0.5) * (0.4 + (0.2 * (a + b - 1))))
        : (0.38 * (a + b)) + (SurfaceDesign.Beyond(a, b, 0.5) * (0.8 + (0.4 * (a + b - 1))));

    private static IEnumerable<DesignPoint> Points(int region, MonotoneThresholdParameters parameters, RandomStream random)
    {
        if (parameters.Sampling == ThresholdSampling.Uniform)
        {
            return Design.Uniform(region, parameters.N, random);
        }

        var above = Math.Round(parameters.N * (parameters.Sampling == ThresholdSampling.MostlyAbove ? 0.75 : 0.125));
        return Enumerable.Range(0, parameters.N).Select(row =>
        {
            // The last of the square's four quarters is the one beyond the threshold.
            var quarter = row < above ? 3 : random.Index(3);
            var (upper, right) = Math.DivRem(quarter, 2);
            return new DesignPoint(region, (right + random.Uniform()) / 2, (upper + random.Uniform()) / 2);
        });
    }
}
