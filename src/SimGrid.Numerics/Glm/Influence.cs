namespace SimGrid.Numerics.Glm;

/// <summary>How much each row holds its own fit in place, from one Newton step away from the mode.</summary>
public sealed class Influence
{
    private readonly double[] _spreads;

    /// <param name="weights">The curvature of each row's log likelihood in its predictor.</param>
    /// <exception cref="SingularFitException">The coefficients are not determined.</exception>
    public Influence(PenalisedGlm glm, double[] weights)
    {
        var information = glm.Information(weights) ?? throw new SingularFitException();
        _spreads = information.QuadraticForms(glm.Design);
        Leverages = [.. weights.Zip(_spreads, (weight, spread) => weight * spread)];
    }

    public double[] Leverages { get; }

    public static Influence At(PenalisedGlm glm, GlmRows rows, GlmPoint mode) =>
        new(glm, [.. rows.Size.Zip(mode.Variance, (size, variance) => size * variance)]);

    /// <summary>Whether some row is fitted by itself alone, so that nothing predicts it once it is left out.</summary>
    public bool IsSaturated => Leverages.Any(leverage => leverage > 1 - 1e-9);

    /// <summary>The change in a row's predictor when it is left out, given the slope of its log likelihood.</summary>
    public double Shift(int row, double score) => -score * _spreads[row] / (1 - Leverages[row]);

    /// <summary>The leave-one-out proxy of Upton and Carvalho: Σ r² / (1 - h)², with Pearson residuals r.</summary>
    public double Loop(GlmRows rows, GlmPoint mode)
    {
        var sum = 0.0;
        for (var row = 0; row < Leverages.Length; row++)
        {
            var residual = rows.Score(mode, row) / (1 - Leverages[row]);
            if (residual != 0)
            {
                sum += residual * residual / (rows.Size[row] * mode.Variance[row]);
            }
        }

        return sum;
    }
}
