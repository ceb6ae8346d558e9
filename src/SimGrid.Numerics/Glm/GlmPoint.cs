namespace SimGrid.Numerics.Glm;

/// <summary>Each row's response and its trials or exposure. A weight multiplies both, so a row left out has two zeros.</summary>
public sealed record GlmRows(double[] Response, double[] Size)
{
    public static GlmRows Empty(int count) => new(new double[count], new double[count]);

    /// <summary>The slope of a row's log likelihood in its predictor.</summary>
    public double Score(GlmPoint point, int row) => Response[row] - (Size[row] * point.Mean[row]);

    public double LogLikelihood(GlmPoint point, int row) =>
        (Response[row] * point.Predictor[row]) - (Size[row] * point.Cumulant[row]);
}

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

/// <summary>The data and the penalty together leave some combination of coefficients undetermined.</summary>
public sealed class SingularFitException() : Exception("The penalised information matrix is not positive definite.");
