namespace SimGrid.Models;

/// <summary>Where a sweep stands in the burn-in, in which a sampler may tune itself. The default is after it.</summary>
/// <param name="Sweep">Counted from 1.</param>
internal readonly record struct WarmUp(int Sweep, int Length)
{
    // A metric is estimated in each window, and the sweeps after the last one settle the step size.
    private static readonly double[] Bounds = [0.08, 0.16, 0.35, 0.7];

    public bool IsOn => Sweep > 0 && Sweep <= Length;

    /// <summary>The first sweeps are in no window, as they may still be far from the posterior.</summary>
    public bool IsInWindow => Sweep > Bound(0) && Sweep <= Bound(Bounds.Length - 1);

    public bool EndsWindow => IsInWindow && (Sweep == Bound(1) || Sweep == Bound(2) || Sweep == Bound(3));

    public bool EndsLastWindow => IsInWindow && Sweep == Bound(3);

    private int Bound(int index) => (int)(Bounds[index] * Length);
}
