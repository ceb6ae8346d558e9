namespace SimGrid.Numerics.Glm;

/// <summary>
/// Coefficients, and what they imply for each row at size 1. <see cref="PenalisedGlm.Evaluate"/> fills in the rows.
/// </summary>
public sealed class GlmPoint(double[] coefficients, int rows)
{
    public double[] Coefficients => coefficients;

    public double[] Predictor { get; } = new double[rows];

    public double[] Cumulant { get; } = new double[rows];

    public double[] Mean { get; } = new double[rows];

    public double[] Variance { get; } = new double[rows];
}
