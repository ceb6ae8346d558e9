using SimGrid.Numerics.Dense;
using SimGrid.Numerics.Graphs;

namespace SimGrid.Models.CompositeQuantile;

/// <summary>The fit at the mean of the kept draws.</summary>
internal sealed class PosteriorMean
{
    public PosteriorMean(CellLayout layout, SpatiotemporalParameters parameters, IReadOnlyList<double[]> draws)
    {
        Probabilities = (parameters as CompositeQuantileParameters)?.Probabilities ?? [0.5];
        Effects = new Effects(layout, parameters.VaryingSlopes);
        Variances = new PriorVariances(layout, parameters);
        Intercepts = new double[Probabilities.Length];
        Scales = new double[Probabilities.Length];
        Residuals = new double[layout.Response.Length];
        var ridges = new RidgeMoves(layout, new IcarField(layout.Space), Variances.Hyperpriors.InterceptVariance);
        Values = new double[draws[0].Length];
        foreach (var draw in draws)
        {
            // A period with no rows has such heavy tails that its draws have no stable mean. Their conditional means do.
            Take(draw);
            ridges.MovePeriods(Effects, Intercepts, Variances, random: null);
            Vectors.AddScaled(Values, 1.0 / draws.Count, [.. Effects.Values, .. Intercepts, .. Scales, .. Variances.Values]);
        }

        Take(Values);
        Effects.Residuals(Residuals);
        for (var row = 0; row < Residuals.Length; row++)
        {
            Residuals[row] += layout.Observed[row] - layout.Response[row];
        }

        if (parameters.Priors == Priors.Scaled)
        {
            TakeTypicalVariances(draws);
        }
    }

    /// <summary>In the order of a draw.</summary>
    public double[] Values { get; }

    public double[] Probabilities { get; }

    public Effects Effects { get; }

    public PriorVariances Variances { get; }

    public double[] Intercepts { get; }

    public double[] Scales { get; }

    /// <summary>Each response less all but its intercept, in the layout's order.</summary>
    public double[] Residuals { get; }

    public double[] SortedResiduals => field ??= [.. Residuals.Order()];

    /// <summary>The intercept of the level nearest the median; of two equally near, their average.</summary>
    public double CentreOf(double[] draw)
    {
        var least = Probabilities.Min(tau => Math.Abs(tau - 0.5));
        var central = Enumerable.Range(0, Probabilities.Length)
            .Where(level => Math.Abs(Probabilities[level] - 0.5) < least + 1e-12);
        return central.Average(level => draw[Effects.Values.Length + level]);
    }

    // The mean of a variance is set by its few largest draws, so it differs from run to run. The geometric mean does not.
    private void TakeTypicalVariances(IReadOnlyList<double[]> draws)
    {
        var first = Values.Length - Variances.Values.Length;
        for (var group = 0; group < Variances.Values.Length; group++)
        {
            Variances.Values[group] = Math.Exp(draws.Average(draw => Math.Log(draw[first + group])));
        }
    }

    private void Take(double[] draw)
    {
        var next = 0;
        foreach (var part in new[] { Effects.Values, Intercepts, Scales, Variances.Values })
        {
            draw.AsSpan(next, part.Length).CopyTo(part);
            next += part.Length;
        }
    }
}
