using SimGrid.Core;

namespace SimGrid.Models.CompositeQuantile;

internal enum Shrinkage
{
    Horseshoe,
    Normal,
}

internal enum IntervalKind
{
    Adjusted,
    Posterior,
}

internal enum SpatiotemporalAlgorithm
{
    Joint,
    Paper,
}

/// <summary>The parameters of the mean model, which the quantile model has too.</summary>
internal record SpatiotemporalParameters
{
    private const int GibbsSweeps = 4000;
    private const int JointSweeps = 1300;
    private const int JointBurnIn = 300;

    [Parameter("Whether each region has its own departure from each slope.")]
    public bool VaryingSlopes { get; init; } = true;

    [Parameter("Prior variance of each intercept.", Above = 0)]
    public double InterceptVariance { get; init; } = 1000;

    [Parameter("Prior variance of each fixed slope, under normal priors.", Above = 0)]
    public double SlopeVariance { get; init; } = 1000;

    [Parameter("Shape of the inverse-gamma priors on the variances of the effects and the scale of the noise.", Above = 0)]
    public double PriorShape { get; init; } = 0.001;

    [Parameter("Scale of those priors.", Above = 0)]
    public double PriorScale { get; init; } = 0.001;

    [Parameter("Move all effects at once, or block by block as the paper does. The posterior is the same.")]
    public SpatiotemporalAlgorithm Sampler { get; init; } = SpatiotemporalAlgorithm.Joint;

    [Parameter(
        "Sweeps of each chain, including burn_in. Default: 1,300, or 4,000 block by block or if burn_in or thin is given.",
        AtLeast = 1)]
    public int? Iterations { get; init; }

    [Parameter("Sweeps discarded at the start. Default: half of iterations, or 300 of the 1,300.", AtLeast = 0)]
    public int? BurnIn { get; init; }

    [Parameter("Keep one sweep in this many. Default: all, or as many as fit in 128 MiB.", AtLeast = 1)]
    public int? Thin { get; init; }

    [Parameter("Number of chains.", AtLeast = 1, AtMost = 100)]
    public int Chains { get; init; } = 1;

    [Parameter("Level of the intervals, which also decide what is selected.", Above = 0, Below = 1)]
    public double Level { get; init; } = 0.95;

    /// <param name="hasBasis">Whether the effects move all at once, which needs fewer sweeps.</param>
    internal (int Sweeps, int Discarded) Length(bool hasBasis)
    {
        if (hasBasis && this is { Iterations: null, BurnIn: null, Thin: null })
        {
            return (JointSweeps, JointBurnIn);
        }

        var sweeps = Iterations ?? GibbsSweeps;
        return (sweeps, BurnIn ?? (sweeps / 2));
    }
}

internal sealed record CompositeQuantileParameters : SpatiotemporalParameters
{
    public const int DefaultLevels = 9;

    [Parameter("Number of quantile levels, at l / (levels + 1).", AtLeast = 1, AtMost = 99)]
    public int Levels { get; init; } = DefaultLevels;

    [Parameter("The quantile levels themselves, in place of levels.", Above = 0, Below = 1)]
    public IReadOnlyList<double>? Quantiles { get; init; }

    [Parameter("The priors of the fixed and the varying slopes.")]
    public Shrinkage Shrinkage { get; init; } = Shrinkage.Horseshoe;

    [Parameter("With a sandwich correction, or the composite posterior's own, which are too narrow.")]
    public IntervalKind Intervals { get; init; } = IntervalKind.Adjusted;

    [Parameter("Random sign flips from which the sandwich is estimated.", AtLeast = 20, AtMost = 100_000)]
    public int SandwichDraws { get; init; } = 300;

    internal double[] Probabilities =>
        [.. Quantiles?.Order() ?? Enumerable.Range(1, Levels).Select(level => level / (Levels + 1.0))];
}
