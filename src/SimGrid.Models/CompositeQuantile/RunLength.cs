namespace SimGrid.Models.CompositeQuantile;

/// <summary>How many chains a fit runs, and for how many sweeps.</summary>
/// <param name="Looks">At the sweeps after burn-in. A fixed length is a single look.</param>
internal readonly record struct RunLength(int Chains, int BurnIn, Looks Looks)
{
    private const int PaperSweeps = 4000;
    private const int JointSweeps = 1000;
    private const int JointBurnIn = 300;
    private const int ExactBurnIn = 100;
    private const int BlockBurnIn = 1000;
    private const int SeveralChains = 4;

    private static readonly Looks UntilConverged = new(First: 500, Doublings: 3);

    /// <param name="hasBasis">Whether the effects move all at once, which needs fewer sweeps.</param>
    public static RunLength Of(SpatiotemporalParameters parameters, bool hasBasis)
    {
        if (parameters is { Priors: Priors.Scaled, Iterations: null })
        {
            // The mean model draws its effects exactly, and has no metric to learn.
            var allAtOnce = parameters is CompositeQuantileParameters ? JointBurnIn : ExactBurnIn;
            var burnIn = parameters.BurnIn ?? (hasBasis ? allAtOnce : BlockBurnIn);
            return new(parameters.Chains ?? SeveralChains, burnIn, UntilConverged);
        }

        if (hasBasis && parameters is { Iterations: null, BurnIn: null, Thin: null })
        {
            return new(parameters.Chains ?? 1, JointBurnIn, new(JointSweeps, Doublings: 0));
        }

        var sweeps = parameters.Iterations ?? PaperSweeps;
        var discarded = parameters.BurnIn ?? (sweeps / 2);
        return new(parameters.Chains ?? 1, discarded, new(sweeps - discarded, Doublings: 0));
    }
}
