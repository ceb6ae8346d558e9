namespace SimGrid.Models.NetworkRegression.Scaled;

/// <summary>
/// The prior of one effect. Beyond the constant, the coefficient of an eigenvector with eigenvalue ξ has a precision in
/// proportion to ξ raised to a power: 1 gives an intrinsic CAR field, 2 one like a thin-plate spline, and 3 a smoother one.
/// </summary>
/// <param name="LogSd">Of the effect over the regions, on the link's scale. For a Gaussian response it is in noise SDs.</param>
internal readonly record struct EffectShape(int Rank, int Power = 1, double LogSd = -1)
{
    /// <summary>The data do not choose the SD.</summary>
    public bool HasFixedSd { get; init; }
}
