using SimGrid.Core;

namespace SimGrid.Models.Monotone;

/// <summary>Where two neighbours' surfaces are compared.</summary>
internal enum DiscrepancyDomain
{
    Intersection,
    Union,
}

/// <summary>The intercept under each region's surface.</summary>
internal enum RegionBaseline
{
    None,
    Car,
}

/// <summary>The moves that a chain makes. Both sets have the same posterior.</summary>
internal enum MonotoneAlgorithm
{
    Multiscale,
    Paper,
}

internal sealed record MonotoneParameters
{
    [Parameter("Distribution of the response, with an identity, logit or log link.")]
    public ResponseFamily Family { get; init; } = ResponseFamily.Gaussian;

    [Parameter("Whether the priors are free of the response's units and adapt to the surface, or are the paper's.")]
    public Priors Priors { get; init; } = Priors.Scaled;

    [Parameter("Pull between neighbours' surfaces. Default: 0, which makes them independent.", AtLeast = 0, SearchUpTo = 50)]
    public double? Omega { get; init; }

    [Parameter("Each support point has the prior weight 1 - 1/eta.", Above = 1)]
    public double Eta { get; init; } = 10;

    [Parameter("Above 1 the pull is stronger at high levels, and below 1 at low levels.")]
    public double P { get; init; } = 1;

    [Parameter("Power of the gap between two surfaces in their discrepancy.", AtLeast = 0)]
    public double Q { get; init; } = 1;

    [Parameter("Compare neighbours where both have covariates, or where either has; union extrapolates.")]
    public DiscrepancyDomain Domain { get; init; } = DiscrepancyDomain.Intersection;

    [Parameter("With car, each region has an intercept with an intrinsic CAR prior.")]
    public RegionBaseline Baseline { get; init; } = RegionBaseline.None;

    [Parameter("Lowest and highest level of a surface on the link scale, without its baseline. Default: from the data.")]
    public IReadOnlyList<double>? Bounds { get; init; }

    [Parameter("Every region's covariate space: [low, high], or such a pair for each covariate in turn. Default: from the data.")]
    public IReadOnlyList<double>? CovariateRange { get; init; }

    [Parameter("Most support points in a region.", AtLeast = 1, AtMost = 10_000)]
    public int MaxPoints { get; init; } = 200;

    [Parameter("With paper, only births, deaths and shifts; multiscale adds walks, splits and merges, and mixes faster.")]
    public MonotoneAlgorithm Sampler { get; init; } = MonotoneAlgorithm.Multiscale;

    [Parameter("Rounds of proposals over the regions, burn-in included. Default: until the chains converge.", AtLeast = 1)]
    public int? Iterations { get; init; }

    [Parameter("Iterations to discard. Default: a sixth of them.", AtLeast = 0)]
    public int? BurnIn { get; init; }

    [Parameter("Iterations between kept draws. Default: 100, or what keeps between 250 and 2,500 draws.", AtLeast = 1)]
    public int? Thin { get; init; }

    [Parameter("Independent chains, whose draws are pooled. Default: 4, or 1 of a fixed length.", AtLeast = 1, AtMost = 64)]
    public int? Chains { get; init; }

    [Parameter("Level of the intervals.", Above = 0, Below = 1)]
    public double Level { get; init; } = 0.95;

    [Parameter("Share of the paper's moves that add a point.", Above = 0, Below = 1)]
    public double BirthProbability { get; init; } = 0.3;

    [Parameter("Share of the paper's moves that remove a point; the rest shift one.", Above = 0, Below = 1)]
    public double DeathProbability { get; init; } = 0.3;

    [Parameter("Share of shifts that nudge one coordinate or the level; 0 gives the paper's shift.", AtLeast = 0, AtMost = 1)]
    public double NudgeShare { get; init; } = 0.7;

    [Parameter("Shape of the inverse-gamma prior on each region's Gaussian noise variance.", Above = 0)]
    public double NoiseShape { get; init; } = 1;

    [Parameter("Scale of that prior. Default: 0.001 for the standardised response.", Above = 0)]
    public double? NoiseScale { get; init; }

    [Parameter("Shape of the inverse-gamma prior on the baselines' CAR variance.", Above = 0)]
    public double BaselineShape { get; init; } = 1;

    [Parameter("Scale of that prior. Default: 0.001 for the standardised response.", Above = 0)]
    public double? BaselineScale { get; init; }

    [Parameter("Prior mean of the average baseline of connected regions. Default: from the data.")]
    public double? BaselineMean { get; init; }

    [Parameter("Prior SD of that average. Default: the range of the data on the link scale.", Above = 0)]
    public double? BaselineSd { get; init; }

    [Parameter("Where every baseline starts. Default: at the low end of its region's data.")]
    public double? BaselineStart { get; init; }

    [Parameter("Random points in each region whose levels the diagnostics follow.", AtLeast = 1, AtMost = 1000)]
    public int MonitoredPoints { get; init; } = 10;

    [Parameter("Least jump of a threshold effect, as a share of the bounds' range.", Above = 0, AtMost = 1)]
    public double ThresholdJump { get; init; } = 0.1;

    [Parameter("Greatest distance from a threshold effect, as a share of each covariate's range.", Above = 0, AtMost = 1)]
    public double ThresholdDistance { get; init; } = 0.05;

    [Parameter("Greatest difference from a threshold effect's level, as a share of the bounds' range.", Above = 0, AtMost = 1)]
    public double ThresholdTolerance { get; init; } = 0.1;

    [Parameter("Least occurrence rate of a threshold effect that is listed.", AtLeast = 0.05, AtMost = 1)]
    public double ThresholdRate { get; init; } = 0.5;

    [Parameter("Least jump of a threshold effect, in posterior SDs of the surface around it.", AtLeast = 0)]
    public double ThresholdClarity { get; init; } = 12;
}
