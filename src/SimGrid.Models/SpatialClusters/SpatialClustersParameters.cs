using SimGrid.Core;

namespace SimGrid.Models.SpatialClusters;

/// <summary>How the partitions are chosen.</summary>
internal enum PartitionSearch
{
    Particles,
    Kmeans,
    Spectral,
    One,
    Singletons,

    /// <summary>No partitions and no prior: least squares in each region.</summary>
    Mle,
}

/// <summary>A prior on the partitions whose clusters are connected.</summary>
internal enum PartitionPrior
{
    EwensPitman,
    Uniform,
}

/// <summary>Where the estimates and intervals get a1 and b1, the variances within clusters.</summary>
internal enum Smoothing
{
    /// <summary>Raised as far as the marginal likelihood rises, given the top particle.</summary>
    Refitted,

    /// <summary>As the search does, from the paper's appendix A.</summary>
    Heuristic,
}

internal sealed record SpatialClustersParameters
{
    [Parameter("How the partitions are chosen; mle is least squares in each region.")]
    public PartitionSearch Search { get; init; } = PartitionSearch.Particles;

    [Parameter("Whether clusters' means are centred on the regions' mean, or on zero as in the paper.")]
    public Priors Priors { get; init; } = Priors.Scaled;

    [Parameter("Give each region a slope in time, with a partition of its own.")]
    public bool Trend { get; init; } = true;

    [Parameter("Number of particles (L).", AtLeast = 1, AtMost = 1000)]
    public int Particles { get; init; } = 10;

    [Parameter("Weight of the entropy that keeps particles apart (lambda).", Above = 0)]
    public double Entropy { get; init; } = 100;

    [Parameter("Spatial dependence within a cluster.", AtLeast = 0, Below = 1)]
    public double Rho { get; init; } = 0.9;

    [Parameter("Guess at the number of clusters, which sets the prior variances (K). Default: floor(log regions).", AtLeast = 1)]
    public int? ExpectedClusters { get; init; }

    [Parameter("Concentration of the Ewens-Pitman prior (eta).", Above = 0)]
    public double Concentration { get; init; } = 1;

    [Parameter("Prior on the partition of the intercepts.")]
    public PartitionPrior InterceptPrior { get; init; } = PartitionPrior.EwensPitman;

    [Parameter("Prior on the partition of the slopes.")]
    public PartitionPrior SlopePrior { get; init; } = PartitionPrior.EwensPitman;

    [Parameter("Level of the intervals.", Above = 0, Below = 1)]
    public double Level { get; init; } = 0.95;

    [Parameter("Whether the estimates refit a1 and b1 by marginal likelihood after the search, or keep the paper's heuristic.")]
    public Smoothing Smoothing { get; init; } = Smoothing.Refitted;

    [Parameter("Most kicks of the best particle, for each of its clusters. The paper's search has 0.", AtLeast = 0)]
    public int Kicks { get; init; } = 30;

    [Parameter("Starts to climb from; at least particles. Default: particles, or 500 / regions if more.", AtLeast = 1)]
    public int? Starts { get; init; }

    [Parameter("Share of regions reassigned at random in a start: 0 in the first, rising to this.", AtLeast = 0, AtMost = 1)]
    public double Scramble { get; init; } = 1;

    [Parameter("Most k-means groups in a particle's start. Default: floor(log regions).", AtLeast = 1, AtMost = 100)]
    public int? StartGroups { get; init; }

    [Parameter("Most groups into which a move splits a cluster.", AtLeast = 2, AtMost = 100)]
    public int SplitGroups { get; init; } = 5;

    [Parameter("Share of a cluster, at each end, that island moves and tail splits remove.", Above = 0, AtMost = 0.5)]
    public double TailShare { get; init; } = 0.05;

    [Parameter("Most groups that the kmeans and spectral searches try.", AtLeast = 1, AtMost = 100)]
    public int MaxGroups { get; init; } = 10;

    [Parameter("CAR variance of intercepts in a cluster, over the noise variance (a1). Default: from the data.", Above = 0)]
    public double? InterceptWithin { get; init; }

    [Parameter("Variance of a cluster's mean intercept about 0, over the noise's (a2). Default: from the data.", Above = 0)]
    public double? InterceptBetween { get; init; }

    [Parameter("CAR variance of slopes in a cluster, over the noise variance (b1). Default: from the data.", Above = 0)]
    public double? SlopeWithin { get; init; }

    [Parameter("Variance of a cluster's mean slope about 0, over the noise's (b2). Default: from the data.", Above = 0)]
    public double? SlopeBetween { get; init; }

    [Parameter("Degrees of freedom of the noise variance's prior (nu). Default: from the data.", Above = 2, AtMost = 1e7)]
    public double? NoiseFreedom { get; init; }

    [Parameter("Scale of the noise variance's prior, itself a variance. Default: from the data.", Above = 0)]
    public double? NoiseScale { get; init; }
}
