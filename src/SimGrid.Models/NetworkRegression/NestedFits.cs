using SimGrid.Numerics.Dense;
using SimGrid.Numerics.Glm;

namespace SimGrid.Models.NetworkRegression;

/// <summary>The fits of one term that use its first t = 0, ..., K coefficients and drop the others.</summary>
internal sealed class NestedFits(PenalisedGlm glm, GlmRows rows)
{
    private readonly double[] _predictor = Ranks(glm);
    private readonly double[] _cumulant = Ranks(glm);
    private readonly double[] _mean = Ranks(glm);
    private readonly double[] _variance = Ranks(glm);

    /// <summary>For each t, the penalised log likelihood.</summary>
    public double[] Objectives(double[] coefficients)
    {
        var objectives = Ranks(glm);
        for (var row = 0; row < glm.Design.Rows; row++)
        {
            if (rows.Size[row] > 0)
            {
                Evaluate(row, coefficients, coefficients.Length);
                Vectors.AddScaled(objectives, rows.Response[row], _predictor);
                Vectors.AddScaled(objectives, -rows.Size[row], _cumulant);
            }
        }

        var roughness = 0.0;
        for (var i = 0; i < coefficients.Length; i++)
        {
            var across = Vectors.Dot(glm.Penalty.Row(i)[..i], coefficients.AsSpan(0, i));
            roughness += coefficients[i] * ((2 * across) + (glm.Penalty[i, i] * coefficients[i]));
            objectives[i + 1] -= roughness / 2;
        }

        return objectives;
    }

    /// <summary>
    /// The Newton step on the weighted sum of the objectives, for as many coefficients as there are weights after the first.
    /// Entry (i, k) of the Hessian sums over t > max(i, k) alone, so one matrix product gives them all. Null if it is singular.
    /// </summary>
    public double[]? NewtonStep(double[] coefficients, double[] weights)
    {
        var count = weights.Length - 1;
        var gradient = new double[count];
        var hessian = OfLikelihood(coefficients, weights, gradient);
        AddPenalty(coefficients, weights, gradient, hessian);
        if (Cholesky.TryFactor(hessian) is not { } factor)
        {
            return null;
        }

        factor.Solve(gradient);
        return gradient;
    }

    private static double[] Ranks(PenalisedGlm glm) => new double[glm.Design.Columns + 1];

    // Adds the likelihood's part to the gradient, and returns a matrix whose lower triangle is its part of the Hessian.
    private Matrix OfLikelihood(double[] coefficients, double[] weights, double[] gradient)
    {
        var count = gradient.Length;
        var weighted = new Matrix(glm.Design.Rows, count);
        for (var row = 0; row < glm.Design.Rows; row++)
        {
            var response = rows.Response[row];
            var size = rows.Size[row];
            if (size > 0)
            {
                Evaluate(row, coefficients, count);
                Span<double> x = glm.Design.Row(row);
                Span<double> scaled = weighted.Row(row);
                var score = 0.0;
                var curvature = 0.0;
                for (var t = count; t > 0; t--)
                {
                    if (weights[t] > 0)
                    {
                        score += weights[t] * (response - (size * _mean[t]));
                        curvature += weights[t] * size * _variance[t];
                    }

                    gradient[t - 1] += x[t - 1] * score;
                    scaled[t - 1] = x[t - 1] * curvature;
                }
            }
        }

        var design = count == glm.Design.Columns ? glm.Design : glm.Design.Leading(glm.Design.Rows, count);
        return Products.TransposeTimes(weighted, design);
    }

    private void AddPenalty(double[] coefficients, double[] weights, double[] gradient, Matrix hessian)
    {
        var tail = 0.0;
        for (var i = gradient.Length - 1; i >= 0; i--)
        {
            tail += weights[i + 1];
            for (var k = 0; k <= i; k++)
            {
                var precision = tail * glm.Penalty[i, k];
                hessian[i, k] += precision;
                hessian[k, i] = hessian[i, k];
                gradient[i] -= precision * coefficients[k];
                if (k < i)
                {
                    gradient[k] -= precision * coefficients[i];
                }
            }
        }
    }

    private void Evaluate(int row, double[] coefficients, int count)
    {
        var x = glm.Design.Row(row);
        var sum = glm.Offset[row];
        _predictor[0] = sum;
        for (var i = 0; i < count; i++)
        {
            sum += x[i] * coefficients[i];
            _predictor[i + 1] = sum;
        }

        var used = ..(count + 1);
        glm.Link.Evaluate(_predictor.AsSpan(used), _cumulant.AsSpan(used), _mean.AsSpan(used), _variance.AsSpan(used));
    }
}
