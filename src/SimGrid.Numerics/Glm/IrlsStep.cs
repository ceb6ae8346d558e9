using SimGrid.Numerics.Dense;

namespace SimGrid.Numerics.Glm;

/// <param name="Promise">Twice the gain of a full step on a quadratic, relative to the objective.</param>
public sealed record IrlsStep(GlmPoint From, GlmPoint To, Cholesky Information, double Promise)
{
    /// <summary>The largest change of a predictor. It vanishes at a finite mode, and stays near 1 under separation.</summary>
    public double Stride => From.Predictor.Zip(To.Predictor, (before, after) => Math.Abs(after - before)).Max();
}
