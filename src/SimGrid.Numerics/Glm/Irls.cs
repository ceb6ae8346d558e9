using SimGrid.Numerics.Dense;

namespace SimGrid.Numerics.Glm;

/// <summary>Penalised iteratively reweighted least squares, with step halving.</summary>
public static class Irls
{
    public const int MostHalvings = 40;

    private const int MostSteps = 100;
    private const double Rounding = 1e-14;

    /// <summary>One Newton step. It never lowers the objective by more than rounding.</summary>
    /// <exception cref="SingularFitException">The coefficients are not determined.</exception>
    public static IrlsStep Step(PenalisedGlm glm, GlmRows rows, GlmPoint from) =>
        Step(glm, rows, from, glm.Information(from, rows) ?? throw new SingularFitException());

    /// <summary>A step with the information of another point, which costs O(nD) and not O(nD²).</summary>
    public static IrlsStep Step(PenalisedGlm glm, GlmRows rows, GlmPoint from, Cholesky information)
    {
        var direction = new double[from.Coefficients.Length];
        glm.Gradient(from, rows, direction);
        information.SolveLower(direction);
        var decrement = Vectors.Dot(direction, direction);
        information.SolveUpper(direction);

        var before = glm.Objective(from, rows);
        var promise = decrement / (1 + Math.Abs(before));
        var to = new GlmPoint(new double[direction.Length], glm.Design.Rows);
        for (var halvings = 0; halvings < MostHalvings; halvings++)
        {
            from.Coefficients.CopyTo(to.Coefficients, 0);
            Vectors.AddScaled(to.Coefficients, Math.ScaleB(1, -halvings), direction);
            glm.Evaluate(to);
            if (glm.Objective(to, rows) >= before - (Rounding * Math.Abs(before)))
            {
                return new IrlsStep(from, to, information, promise);
            }
        }

        return new IrlsStep(from, from, information, promise);
    }

    /// <summary>
    /// The steps to the mode, taken as they are asked for. The last is the first to promise less than the tolerance.
    /// </summary>
    public static IEnumerable<IrlsStep> Climb(PenalisedGlm glm, GlmRows rows, GlmPoint start, double tolerance)
    {
        for (var count = 0; count < MostSteps; count++)
        {
            var step = Step(glm, rows, start);
            yield return step;
            if (step.Promise < tolerance || step.To == start)
            {
                break;
            }

            start = step.To;
        }
    }
}
