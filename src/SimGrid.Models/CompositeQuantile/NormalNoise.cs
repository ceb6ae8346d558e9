using SimGrid.Numerics.Random;

namespace SimGrid.Models.CompositeQuantile;

/// <summary>The mean model's noise. Its intercept is drawn with the fixed slopes.</summary>
internal sealed class NormalNoise : Noise
{
    private readonly SpatiotemporalParameters _parameters;

    public NormalNoise(double[] response, SpatiotemporalParameters parameters)
        : base(1)
    {
        _parameters = parameters;
        StartAt(response, [0.5]);
    }

    public override void Update(ReadOnlySpan<double> residuals, Span<double> weights, Span<double> scores, RandomStream random)
    {
        var intercept = Intercepts[0];
        var squares = 0.0;
        foreach (var residual in residuals)
        {
            squares += (residual - intercept) * (residual - intercept);
        }

        var rate = _parameters.PriorScale + (squares / 2);
        var shape = _parameters.PriorShape + (residuals.Length / 2.0);
        Scales[0] = rate / random.Gamma(shape);

        var weight = 1 / Scales[0];
        weights.Fill(weight);
        for (var row = 0; row < residuals.Length; row++)
        {
            scores[row] = weight * (residuals[row] - intercept);
        }
    }
}
