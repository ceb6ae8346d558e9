using SimGrid.Core;
using SimGrid.Numerics.Random;

namespace SimGrid.Models.Monotone.Generators;

/// <summary>The pairs of true surfaces, in the order of studies 1 to 5.</summary>
internal enum PairShape
{
    SmoothSame,
    StepsSame,
    SmoothSimilar,
    JumpSimilar,
    Different,
}

internal sealed record MonotonePairParameters
{
    [Parameter("The pair of true surfaces.")]
    public PairShape Shape { get; init; } = PairShape.SmoothSame;

    [Parameter("Observations in region 1.", AtLeast = 1, AtMost = 1_000_000)]
    public int N1 { get; init; } = 1000;

    [Parameter("Observations in region 2.", AtLeast = 1, AtMost = 1_000_000)]
    public int N2 { get; init; } = 100;

    [Parameter("Standard deviation of the noise in region 1.", AtLeast = 0)]
    public double Sigma1 { get; init; } = 0.05;

    [Parameter("Standard deviation of the noise in region 2.", AtLeast = 0)]
    public double Sigma2 { get; init; } = 0.05;
}

/// <summary>Section 3.1.1 of Rohrbeck, Costain and Frigessi. The paper only plots its surfaces, so these are ours.</summary>
internal sealed class MonotonePairGenerator : Generator<MonotonePairParameters>
{
    private static readonly Dictionary<PairShape, SurfaceDesign> Designs = Enum.GetValues<PairShape>().ToDictionary(
        shape => shape,
        shape => new SurfaceDesign(
            [SurfaceDesign.UnitSquare, SurfaceDesign.UnitSquare], [(1, 2)], (region, a, b) => Surface(shape, region, a, b)));

    public override string Name => "monotone-pair";

    public override int Version => 1;

    public override string Summary => "Two regions with monotone surfaces, one with many observations and one with few.";

    public override IReadOnlyList<TargetDescription> Targets { get; } = [SurfaceDesign.SurfaceTarget];

    public override DataRoles Provides(MonotonePairParameters parameters) => SurfaceDesign.Roles;

    public override Sample Generate(MonotonePairParameters parameters, RandomStream random)
    {
        var design = Designs[parameters.Shape];
        return design.Gaussian(
            [.. design.Uniform(0, parameters.N1, random), .. design.Uniform(1, parameters.N2, random)],
            [parameters.Sigma1, parameters.Sigma2],
            random);
    }

    internal static double Surface(PairShape shape, int region, double a, double b) => (shape, region) switch
    {
        (PairShape.SmoothSame, _) => 2 / (1 + Math.Exp(-10 * (a + b - 1))),
        (PairShape.StepsSame, _) => (a > 0.3 ? 0.5 : 0) + (b > 0.6 ? 0.5 : 0) + (a > 0.6 && b > 0.4 ? 1 : 0),
        (PairShape.SmoothSimilar, 0) => 2 * Math.Sqrt(a * b),
        (PairShape.SmoothSimilar, _) => 1.9 * Math.Pow(a * b, 0.55),
        (PairShape.JumpSimilar, _) => ((region == 0 ? 0.5 : 0.45) * (a + b)) + SurfaceDesign.Beyond(a, b, 0.5),
        (_, 0) => (1.5 * a * a) + (0.5 * b),
        _ => (0.5 * a) + (1.5 * Math.Sqrt(b)),
    };
}
