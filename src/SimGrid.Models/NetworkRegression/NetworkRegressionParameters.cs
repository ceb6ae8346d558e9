using SimGrid.Core;

namespace SimGrid.Models.NetworkRegression;

internal enum NetworkFamily
{
    Gaussian,
    Binomial,
    Poisson,
    NegativeBinomial,
}

internal enum NetworkAlgorithm
{
    Hamiltonian,
    Paper,
}

internal enum NetworkKernel
{
    Laplacian,
    Diffusion,
}

internal enum NetworkInference
{
    Em,
    Gibbs,
}

internal enum LangevinMetric
{
    Fixed,
    Position,
}

internal enum RankEvidence
{
    Joint,
    Marginal,
}

internal enum RankRows
{
    Hot,
    All,
}

internal sealed record NetworkRegressionParameters
{
    private const int PaperSweeps = 12_500;
    private const int PaperThin = 10;
    private const int HamiltonianSweeps = 2500;

    // Hamiltonian draws tend to alternate about the mean, so keeping every second one would lose half their worth.
    private const int WantedDraws = 8000;
    private const int LeastWantedOfChain = 1000;

    [Parameter("Distribution of the response. The negative binomial's dispersion is estimated.")]
    public NetworkFamily Family { get; init; } = NetworkFamily.Poisson;

    [Parameter("Whether each region is either hot, and follows the regression, or has a background rate.")]
    public bool HotZones { get; init; } = true;

    [Parameter("Covariates with a constant effect on the background rate, which always has an intercept.")]
    public IReadOnlyList<string>? Background { get; init; }

    [Parameter("Eigenvectors in each effect, intercept first; 0 drops a covariate. Default: auto.", AtLeast = 0)]
    public IReadOnlyList<int>? Ranks { get; init; }

    [Parameter("One rank for all effects, in place of ranks.", AtLeast = 1)]
    public int? Rank { get; init; }

    [Parameter("Fixes the intercept's rank, whatever ranks and rank say.", AtLeast = 1)]
    public int? InterceptRank { get; init; }

    [Parameter("Fixes every covariate's rank, whatever ranks and rank say; 0 leaves the intercept alone.", AtLeast = 0)]
    public int? SlopeRank { get; init; }

    [Parameter("Ranks for the odds of being hot, intercept first. Default: as the other rank settings say.", AtLeast = 0)]
    public IReadOnlyList<int>? ZoneRanks { get; init; }

    [Parameter("The largest rank that auto considers (K).", AtLeast = 1)]
    public int MaxRank { get; init; } = 200;

    [Parameter("Roughness penalty of the regression.", AtLeast = 0)]
    public double Lambda { get; init; } = 0.1;

    [Parameter("Roughness penalty of the log odds of being hot.", AtLeast = 0)]
    public double LambdaZone { get; init; } = 0.1;

    [Parameter("The prior precision: lambda times the Laplacian, or exp(lambda times each eigenvalue).")]
    public NetworkKernel Kernel { get; init; } = NetworkKernel.Laplacian;

    [Parameter("With hot zones, the prior SD of each effect's constant part, on the scale of the link.", Above = 0)]
    public double MeanSd { get; init; } = 5;

    [Parameter("Prior probability that a covariate's rank is above 0 (alpha 0).", Above = 0, AtMost = 1)]
    public double Inclusion { get; init; } = 1;

    [Parameter("Prior probability that a rank above 0 is above 1 (alpha 1).", Above = 0, AtMost = 1)]
    public double Expansion { get; init; } = 0.99;

    [Parameter("Prior mean of a rank. Default: set by variance_share.", Above = 0)]
    public double? MeanRank { get; init; }

    [Parameter("The default mean_rank is the first to hold this share of the inverse eigenvalues.", Above = 0, Below = 1)]
    public double VarianceShare { get; init; } = 0.9;

    [Parameter("The chosen rank is the first whose cumulative probability reaches kappa / (1 + kappa).", Above = 0)]
    public double Kappa { get; init; } = 1;

    [Parameter("With hot zones, choose the regression's ranks from rows weighted by being hot, or from all alike.")]
    public RankRows RankRows { get; init; } = RankRows.Hot;

    [Parameter("Weigh a rank by the joint density at its coefficients, or with them integrated out.")]
    public RankEvidence RankEvidence { get; init; } = RankEvidence.Joint;

    [Parameter("The most cycles of rank selection.", AtLeast = 1)]
    public int MaxCycles { get; init; } = 10;

    [Parameter("EM stops when an iteration gains less log posterior than this for each row.", Above = 0)]
    public double Tolerance { get; init; } = 1e-8;

    [Parameter("The most iterations of one run of EM.", AtLeast = 1)]
    public int MaxEmIterations { get; init; } = 500;

    [Parameter("Report the posterior mode, or sample the posterior from there.")]
    public NetworkInference Inference { get; init; } = NetworkInference.Em;

    [Parameter("Hamiltonian Monte Carlo, or the paper's Langevin steps. Default: the first, unless metric or step_size is set.")]
    public NetworkAlgorithm? Sampler { get; init; }

    [Parameter("The Langevin proposal's metric: the information at the mode (the default), or at the current position.")]
    public LangevinMetric? Metric { get; init; }

    [Parameter("Size of the Langevin step (epsilon). Default: adapted during burn_in.", Above = 0)]
    public double? StepSize { get; init; }

    [Parameter("Number of chains.", AtLeast = 1, AtMost = 100)]
    public int Chains { get; init; } = 4;

    [Parameter(
        "Sweeps of each chain, including burn_in. Default: 2,500, or 12,500 for paper or if burn_in or thin is given.",
        AtLeast = 1)]
    public int? Iterations { get; init; }

    [Parameter("Sweeps discarded at the start. Default: a fifth of iterations.", AtLeast = 0)]
    public int? BurnIn { get; init; }

    [Parameter("Keep one sweep in this many. Default: 10 for paper, and otherwise about 8,000 are kept in all.", AtLeast = 1)]
    public int? Thin { get; init; }

    [Parameter("Level of the intervals.", Above = 0, Below = 1)]
    public double Level { get; init; } = 0.95;

    /// <summary>The family of the mean and its link, which for the negative binomial are the Poisson's.</summary>
    internal ResponseFamily Response => Family switch
    {
        NetworkFamily.Gaussian => ResponseFamily.Gaussian,
        NetworkFamily.Binomial => ResponseFamily.Binomial,
        _ => ResponseFamily.Poisson,
    };

    internal bool HasLangevinSettings => Metric is not null || StepSize is not null;

    internal bool UsesPaperSampler => Sampler is null ? HasLangevinSettings : Sampler == NetworkAlgorithm.Paper;

    internal int Sweeps =>
        Iterations ?? (UsesPaperSampler || BurnIn is not null || Thin is not null ? PaperSweeps : HamiltonianSweeps);

    internal int Discarded => BurnIn ?? (Sweeps / 5);

    internal int Thinning => Thin ?? (UsesPaperSampler ? PaperThin : Math.Max(1, (Sweeps - Discarded) / WantedOfChain));

    /// <summary>The draws that each chain keeps.</summary>
    internal int Kept => (Sweeps - Discarded) / Thinning;

    private int WantedOfChain => Math.Max(LeastWantedOfChain, WantedDraws / Chains);

    /// <summary>The rank that the settings give a term of the regression (0 is the intercept), or null to choose it.</summary>
    internal int? FixedRank(int term) => (term == 0 ? InterceptRank : SlopeRank) ?? Rank ?? Ranks?.ElementAtOrDefault(term);

    internal int? FixedZoneRank(int term) => ZoneRanks?.ElementAtOrDefault(term) ?? FixedRank(term);
}
