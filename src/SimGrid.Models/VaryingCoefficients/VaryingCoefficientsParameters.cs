using SimGrid.Core;

namespace SimGrid.Models.VaryingCoefficients;

internal sealed record VaryingCoefficientsParameters
{
    public const double DefaultScale = 0.001;

    private const int UsualDraws = 2000;

    [Parameter("Distribution of the response, with its canonical link.")]
    public ResponseFamily Family { get; init; } = ResponseFamily.Gaussian;

    [Parameter("Whether the default priors are set on standardised data, or in the data's own units.")]
    public Priors Priors { get; init; } = Priors.Scaled;

    [Parameter("Iterations of each chain, including burn_in.", AtLeast = 1)]
    public int Iterations { get; init; } = 100_000;

    [Parameter("Iterations discarded at the start. Default: a tenth of iterations.", AtLeast = 0)]
    public int? BurnIn { get; init; }

    [Parameter("Keep one iteration in this many. Default: so that each chain keeps about 2,000.", AtLeast = 1)]
    public int? Thin { get; init; }

    [Parameter("Number of chains.", AtLeast = 1, AtMost = 100)]
    public int Chains { get; init; } = 1;

    [Parameter("Level of the intervals.", Above = 0, Below = 1)]
    public double Level { get; init; } = 0.95;

    [Parameter("Shape of the inverse-gamma prior on each coefficient's CAR variance.", Above = 0)]
    public double CarShape { get; init; } = 1;

    [Parameter("Scale of that prior. Default: 0.001 for standardised data.", Above = 0)]
    public double? CarScale { get; init; }

    [Parameter("Shape of the inverse-gamma prior on each region's Gaussian noise variance.", Above = 0)]
    public double NoiseShape { get; init; } = 1;

    [Parameter("Scale of that prior. Default: 0.001 for the standardised response.", Above = 0)]
    public double? NoiseScale { get; init; }

    [Parameter("SD of a normal prior about 0 on a coefficient's mean over connected regions. Default: a flat prior.", Above = 0)]
    public double? MeanSd { get; init; }

    /// <summary>The prior precision of a coefficient's mean: 0 for the flat prior.</summary>
    internal double MeanPrecision => MeanSd is { } sd ? 1 / (sd * sd) : 0;

    internal int Discarded => BurnIn ?? (Iterations / 10);

    internal int Spacing => Thin ?? Math.Max(1, (Iterations - Discarded) / UsualDraws);

    /// <summary>The draws that each chain keeps.</summary>
    internal int Kept => (Iterations - Discarded) / Spacing;
}
