namespace SimGrid.Models.Monotone;

/// <summary>How many chains a fit runs, for how long, and which of their iterations are draws.</summary>
/// <param name="Looks">A fixed length is a single look.</param>
/// <param name="BurnIn">Up to the first look, as is <paramref name="Thin"/>. Both double with the length.</param>
internal readonly record struct MonotoneLength(int Chains, Looks Looks, int BurnIn, int Thin)
{
    private const int FixedIterations = 3_000_000;
    private const int SeveralChains = 4;

    // A quarter of a chain is burn-in at every look, and 600 draws are kept of the rest.
    private const int FirstLook = 128_000;
    private const int Doublings = 7;
    private const int FirstThin = 160;

    public bool IsFixed => Looks.Doublings == 0;

    /// <param name="isFold">A fold of cross-validation keeps no draws to judge, so it runs as long as the third look.</param>
    public static MonotoneLength Of(MonotoneParameters parameters, bool isFold = false)
    {
        if (parameters is { Priors: Priors.Scaled, Iterations: null, BurnIn: null, Thin: null })
        {
            var (times, doublings) = isFold ? (4, 0) : (1, Doublings);
            return new(parameters.Chains ?? SeveralChains, new(times * FirstLook, doublings), FirstLook / 4, times * FirstThin);
        }

        // The paper keeps every 1000th of 2,500,000 iterations in a final fit, and every 100th of 25,000 in a fold.
        var iterations = parameters.Iterations ?? FixedIterations;
        var burnIn = parameters.BurnIn ?? (iterations / 6);
        var thin = parameters.Thin ?? Math.Max((iterations - burnIn) / 2500, Math.Clamp((iterations - burnIn) / 250, 1, 100));
        return new(parameters.Chains ?? 1, new(iterations, Doublings: 0), burnIn, thin);
    }
}
