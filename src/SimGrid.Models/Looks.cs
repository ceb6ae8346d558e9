using SimGrid.Core;

namespace SimGrid.Models;

/// <summary>
/// When a sampler that was given no <c>iterations</c> stops. It looks at its chains after lengths that are fixed in advance, each
/// twice the last, so the same streams always give the same draws.
/// </summary>
/// <param name="First">The iterations of each chain at the first look.</param>
/// <param name="Doublings">How often that may double.</param>
internal readonly record struct Looks(int First, int Doublings)
{
    public int Cap => First << Doublings;

    /// <summary>Whether chains of this length are looked at.</summary>
    public bool IsDue(int iterations) => iterations % First == 0 && int.IsPow2(iterations / First);

    /// <summary>At a look: whether the monitored quantities have converged, or the chains have reached the cap.</summary>
    public bool IsEnough(int iterations, IEnumerable<NamedDraws> monitored) =>
        iterations >= Cap || !Convergence.IsPoor(new FitResult([]).WithDiagnostics(monitored).Figures);
}
