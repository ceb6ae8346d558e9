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

    private const int BurnInBeforeLooks = 300;
    private const double PaperPenalty = 0.1;
    private const double PaperMeanSd = 5;

    [Parameter("Priors on standardised data, with penalties and zones chosen by their evidence; or the paper's.")]
    public Priors Priors { get; init; } = Priors.Scaled;

    [Parameter("Distribution of the response. The negative binomial's dispersion is estimated.")]
    public NetworkFamily Family { get; init; } = NetworkFamily.Poisson;

    [Parameter("With scaled priors, whether Poisson and binomial counts get overdispersion if the data show it.")]
    public bool Overdispersion { get; init; } = true;

    [Parameter("Whether regions may be either hot, and follow the regression, or have a background rate.")]
    public bool HotZones { get; init; } = true;

    [Parameter("Covariates with a constant effect on the background rate. Default: chosen from the data; none for paper.")]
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

    [Parameter(
        "Roughness penalty of the regression's predictor. Default: one for each effect, from the data; 0.1 for paper.",
        AtLeast = 0)]
    public double? Lambda { get; init; }

    [Parameter("Roughness penalty of the log odds of being hot. Default: as for lambda.", AtLeast = 0)]
    public double? LambdaZone { get; init; }

    [Parameter("The prior precision: lambda times the Laplacian, or exp(lambda times each eigenvalue).")]
    public NetworkKernel Kernel { get; init; } = NetworkKernel.Laplacian;

    [Parameter(
        "With hot zones, the prior SD of each effect's constant part, on the link's scale. Default: 5.",
        Above = 0)]
    public double? MeanSd { get; init; }

    [Parameter("Paper priors: prior probability that a covariate's rank is above 0 (alpha 0).", Above = 0, AtMost = 1)]
    public double Inclusion { get; init; } = 1;

    [Parameter("Paper priors: prior probability that a rank above 0 is above 1 (alpha 1).", Above = 0, AtMost = 1)]
    public double Expansion { get; init; } = 0.99;

    [Parameter("Paper priors: prior mean of a rank. Default: set by variance_share.", Above = 0)]
    public double? MeanRank { get; init; }

    [Parameter("Paper priors: mean_rank defaults to the first with this share of inverse eigenvalues.", Above = 0, Below = 1)]
    public double VarianceShare { get; init; } = 0.9;

    [Parameter("Paper priors: the chosen rank is the first whose cumulative probability reaches kappa / (1 + kappa).", Above = 0)]
    public double Kappa { get; init; } = 1;

    [Parameter("Paper priors: choose the regression's ranks from rows weighted by being hot, or from all alike.")]
    public RankRows RankRows { get; init; } = RankRows.Hot;

    [Parameter("Paper priors: weigh a rank by the joint density at its coefficients, or with them integrated out.")]
    public RankEvidence RankEvidence { get; init; } = RankEvidence.Joint;

    [Parameter("Paper priors: the most cycles of rank selection.", AtLeast = 1)]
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
        "Sweeps of each chain, including burn_in. Default: until converged; 2,500 or 12,500 with the paper's priors or sampler.",
        AtLeast = 1)]
    public int? Iterations { get; init; }

    [Parameter("Sweeps discarded at the start. Default: a fifth of iterations, or 300 if run until converged.", AtLeast = 0)]
    public int? BurnIn { get; init; }

    [Parameter(
        "Keep one sweep in this many. Default: 10 for the paper's sampler, or what keeps about 8,000 of given iterations.",
        AtLeast = 1)]
    public int? Thin { get; init; }

    [Parameter("Level of the intervals.", Above = 0, Below = 1)]
    public double Level { get; init; } = 0.95;

    /// <summary>The draws that each chain has kept at a look.</summary>
    internal static Looks KeptAtLooks => new(First: 500, Doublings: 4);

    /// <summary>The family of the mean and its link, which for the negative binomial are the Poisson's.</summary>
    internal ResponseFamily Response => Family switch
    {
        NetworkFamily.Gaussian => ResponseFamily.Gaussian,
        NetworkFamily.Binomial => ResponseFamily.Binomial,
        _ => ResponseFamily.Poisson,
    };

    internal bool HasLangevinSettings => Metric is not null || StepSize is not null;

    internal bool UsesPaperSampler => Sampler is null ? HasLangevinSettings : Sampler == NetworkAlgorithm.Paper;

    internal bool LooksForOverdispersion => Priors == Priors.Scaled && Overdispersion
        && Family is NetworkFamily.Poisson or NetworkFamily.Binomial;

    internal double PaperLambda => Lambda ?? PaperPenalty;

    internal double PaperLambdaZone => LambdaZone ?? PaperPenalty;

    internal double PaperConstantSd => MeanSd ?? PaperMeanSd;

    internal bool RunsUntilConverged => Priors == Priors.Scaled && Iterations is null && !UsesPaperSampler;

    /// <summary>Of each chain, at least until the first look.</summary>
    internal int Sweeps => RunsUntilConverged
        ? Discarded + (KeptAtLooks.First * Thinning)
        : Iterations ?? (UsesPaperSampler || BurnIn is not null || Thin is not null ? PaperSweeps : HamiltonianSweeps);

    internal int Discarded => BurnIn ?? (RunsUntilConverged ? BurnInBeforeLooks : Sweeps / 5);

    internal int Thinning => Thin ?? DefaultThinning;

    private int DefaultThinning => this switch
    {
        { UsesPaperSampler: true } => PaperThin,
        { RunsUntilConverged: true } => 1,
        _ => Math.Max(1, (Sweeps - Discarded) / WantedOfChain),
    };

    private int WantedOfChain => Math.Max(LeastWantedOfChain, WantedDraws / Chains);

    /// <summary>The rank that the settings give a term of the regression (0 is the intercept), or null to choose it.</summary>
    internal int? FixedRank(int term) => (term == 0 ? InterceptRank : SlopeRank) ?? Rank ?? Ranks?.ElementAtOrDefault(term);

    internal int? FixedZoneRank(int term) => ZoneRanks?.ElementAtOrDefault(term) ?? FixedRank(term);
}
