using System.Numerics.Tensors;
using SimGrid.Numerics.Dense;
using SimGrid.Numerics.Random;

namespace SimGrid.Models.CompositeQuantile;

/// <summary>The mean model's noise. Its intercept is drawn with the fixed slopes.</summary>
internal sealed class NormalNoise : Noise
{
    private readonly Hyperpriors _priors;
    private readonly double[] _errors;

    public NormalNoise(double[] response, Hyperpriors priors)
        : base(1)
    {
        _priors = priors;
        _errors = new double[response.Length];
        StartAt(response, [0.5]);
    }

    public override void Update(ReadOnlySpan<double> residuals, Span<double> weights, Span<double> scores, RandomStream random)
    {
        var intercept = Intercepts[0];
        var prior = _priors.Noise(Scales[0], random);
        var rate = prior.Scale + (Squares(residuals) / 2);
        var shape = prior.Shape + (residuals.Length / 2.0);
        Scales[0] = rate / random.Gamma(shape);

        var weight = 1 / Scales[0];
        weights.Fill(weight);
        for (var row = 0; row < residuals.Length; row++)
        {
            scores[row] = weight * (residuals[row] - intercept);
        }
    }

    public override double LogLikelihood(ReadOnlySpan<double> residuals) => -Squares(residuals) / (2 * Scales[0]);

    private double Squares(ReadOnlySpan<double> residuals)
    {
        TensorPrimitives.Subtract(residuals, Intercepts[0], _errors);
        return Vectors.Dot(_errors, _errors);
    }
}
