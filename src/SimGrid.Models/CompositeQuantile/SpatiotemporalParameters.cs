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
    [Parameter("Priors on standardised data with each row counted once, or the paper's priors, likelihood and chain lengths.")]
    public Priors Priors { get; init; } = Priors.Scaled;

    [Parameter("Whether each region has its own departure from each slope.")]
    public bool VaryingSlopes { get; init; } = true;

    [Parameter("Prior variance of each intercept, in the data's units. Default: vague, or the paper's 1,000.", Above = 0)]
    public double? InterceptVariance { get; init; }

    [Parameter("Likewise of each fixed slope, under normal priors.", Above = 0)]
    public double? SlopeVariance { get; init; }

    [Parameter(
        "Shape of inverse-gamma priors on the effects' variances and the noise's scale. Default: none, or the paper's 0.001.",
        Above = 0)]
    public double? PriorShape { get; init; }

    [Parameter("Scale of those priors, in the data's units. Default: none, or the paper's 0.001.", Above = 0)]
    public double? PriorScale { get; init; }

    [Parameter("Move all effects at once, or block by block as the paper does. The posterior is the same.")]
    public SpatiotemporalAlgorithm Sampler { get; init; } = SpatiotemporalAlgorithm.Joint;

    [Parameter("Sweeps of each chain, including burn_in. Default: until converged, up to 4,000 after burn_in.", AtLeast = 1)]
    public int? Iterations { get; init; }

    [Parameter("Sweeps discarded at the start. Default: half of iterations, or else 100 to 1,000 by the sampler.", AtLeast = 0)]
    public int? BurnIn { get; init; }

    [Parameter("Keep one sweep in this many. Default: all, or as many as fit in 128 MiB.", AtLeast = 1)]
    public int? Thin { get; init; }

    [Parameter("Number of chains. Default: 4 when they run until converged, or else 1.", AtLeast = 1, AtMost = 100)]
    public int? Chains { get; init; }

    [Parameter("Level of the intervals, which also decide what is selected.", Above = 0, Below = 1)]
    public double Level { get; init; } = 0.95;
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

    [Parameter("With a sandwich correction, or the composite posterior's own.")]
    public IntervalKind Intervals { get; init; } = IntervalKind.Adjusted;

    [Parameter("Random sign flips that estimate the sandwich, where it is not computed exactly.", AtLeast = 20, AtMost = 100_000)]
    public int SandwichDraws { get; init; } = 300;

    internal double[] Probabilities =>
        [.. Quantiles?.Order() ?? Enumerable.Range(1, Levels).Select(level => level / (Levels + 1.0))];
}
