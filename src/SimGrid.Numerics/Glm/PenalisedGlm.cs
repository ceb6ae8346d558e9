using System.Numerics.Tensors;
using SimGrid.Numerics.Dense;

namespace SimGrid.Numerics.Glm;

/// <summary>A generalised linear model with the objective log likelihood - θ'Pθ / 2. It serves one thread at a time.</summary>
public sealed class PenalisedGlm(CanonicalLink link, Matrix design, Matrix penalty, double[] offset)
{
    private readonly double[] _byRow = new double[design.Rows];
    private readonly double[] _byColumn = new double[design.Columns];

    public CanonicalLink Link => link;

    public Matrix Design => design;

    public Matrix Penalty => penalty;

    public double[] Offset => offset;

    public GlmPoint At(double[] coefficients)
    {
        var point = new GlmPoint(coefficients, design.Rows);
        Evaluate(point);
        return point;
    }

    /// <summary>Brings a point's rows into line with its coefficients.</summary>
    public void Evaluate(GlmPoint point)
    {
        Products.Times(design, point.Coefficients, point.Predictor);
        TensorPrimitives.Add(point.Predictor, offset, point.Predictor);
        link.Evaluate(point.Predictor, point.Cumulant, point.Mean, point.Variance);
    }

    /// <summary>θ'Pθ.</summary>
    public double Roughness(GlmPoint point)
    {
        Products.Times(penalty, point.Coefficients, _byColumn);
        return Vectors.Dot(point.Coefficients, _byColumn);
    }

    public double Objective(GlmPoint point, GlmRows rows) =>
        Vectors.Dot(rows.Response, point.Predictor) - Vectors.Dot(rows.Size, point.Cumulant) - (Roughness(point) / 2);

    public void Gradient(GlmPoint point, GlmRows rows, Span<double> gradient)
    {
        TensorPrimitives.Multiply(rows.Size, point.Mean, _byRow);
        TensorPrimitives.Subtract(rows.Response, _byRow, _byRow);
        Products.TransposeTimes(design, _byRow, gradient);
        Products.Times(penalty, point.Coefficients, _byColumn);
        Vectors.AddScaled(gradient, -1, _byColumn);
    }

    /// <summary>The factor of X'WX + P at the point's working weights, or null if it is singular.</summary>
    public Cholesky? Information(GlmPoint point, GlmRows rows)
    {
        TensorPrimitives.Multiply(rows.Size, point.Variance, _byRow);
        return Information(_byRow);
    }

    /// <summary>The factor of X'WX + P, or null if it is singular.</summary>
    public Cholesky? Information(ReadOnlySpan<double> weights)
    {
        var information = Products.Gram(design, weights);
        Vectors.AddScaled(information.Values, 1, penalty.Values);
        return Cholesky.TryFactor(information);
    }
}
