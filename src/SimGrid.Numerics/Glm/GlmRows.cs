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
