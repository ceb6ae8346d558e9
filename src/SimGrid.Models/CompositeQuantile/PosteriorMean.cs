using SimGrid.Numerics.Dense;

namespace SimGrid.Models.CompositeQuantile;

/// <summary>The fit at the mean of the kept draws.</summary>
internal sealed class PosteriorMean
{
    public PosteriorMean(CellLayout layout, SpatiotemporalParameters parameters, IReadOnlyList<double[]> draws)
    {
        var mean = new double[draws[0].Length];
        foreach (var draw in draws)
        {
            Vectors.AddScaled(mean, 1.0 / draws.Count, draw);
        }

        Probabilities = (parameters as CompositeQuantileParameters)?.Probabilities ?? [0.5];
        Effects = new Effects(layout, parameters.VaryingSlopes);
        Variances = new PriorVariances(layout, parameters);
        Intercepts = new double[Probabilities.Length];
        Scales = new double[Probabilities.Length];
        Residuals = new double[layout.Response.Length];
        var next = 0;
        foreach (var part in new[] { Effects.Values, Intercepts, Scales, Variances.Values })
        {
            mean.AsSpan(next, part.Length).CopyTo(part);
            next += part.Length;
        }

        Effects.Residuals(Residuals);
    }

    public double[] Probabilities { get; }

    public Effects Effects { get; }

    public PriorVariances Variances { get; }

    public double[] Intercepts { get; }

    public double[] Scales { get; }

    /// <summary>Each response less all but its intercept, in the layout's order.</summary>
    public double[] Residuals { get; }

    /// <summary>The intercept of the level nearest the median; of two equally near, their average.</summary>
    public double Centre
    {
        get
        {
            var least = Probabilities.Min(tau => Math.Abs(tau - 0.5));
            return Intercepts.Where((_, level) => Math.Abs(Probabilities[level] - 0.5) < least + 1e-12).Average();
        }
    }
}
