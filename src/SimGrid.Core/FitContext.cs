using SimGrid.Numerics.Random;

namespace SimGrid.Core;

/// <summary>What the runner gives a fit beside its data and parameters.</summary>
/// <param name="Random">The fit's only source of randomness.</param>
public sealed record FitContext(RandomStream Random)
{
    /// <summary>
    /// True in a fold of cross-validation, where only the values of <c>prediction</c> are read. The model may skip its
    /// other targets, intervals and diagnostics.
    /// </summary>
    public bool PredictionOnly { get; init; }
}
