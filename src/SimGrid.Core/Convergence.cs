using SimGrid.Numerics.Chains;

namespace SimGrid.Core;

/// <summary>The figures that every sampler reports, and the one rule by which they are poor.</summary>
public static class Convergence
{
    private const double LargestRhat = 1.05;
    private const double LeastEss = 100;

    /// <summary>The warning that the runner gives a fit with poor figures.</summary>
    public const string Warning =
        "the chain may not have converged (rhat above 1.05, or ess or ess_tail below 100); run it longer";

    /// <summary>Describes the figures of <see cref="WithDiagnostics"/>.</summary>
    public static IReadOnlyList<FigureDescription> Figures { get; } =
    [
        new("rhat", "The largest rank-normalised split R-hat among the monitored quantities."),
        new("ess", "Their smallest bulk effective sample size.", HigherIsBetter: true),
        new("ess_tail", "Their smallest tail effective sample size.", HigherIsBetter: true),
    ];

    /// <summary>
    /// Adds the worst of each figure to a result, and the trace and name of the quantity that mixed worst. The figures are null
    /// if no quantity varies over enough draws. Unless the result has <see cref="FitResult.Draws"/>, these become them.
    /// </summary>
    /// <param name="result">The fit.</param>
    /// <param name="quantities">The monitored quantities.</param>
    public static FitResult WithDiagnostics(this FitResult result, IEnumerable<NamedDraws> quantities)
    {
        double? rhat = null;
        double? bulk = null;
        double? tail = null;
        NamedDraws? worst = null;
        var worstFault = double.MinValue;
        foreach (var quantity in quantities)
        {
            if (ChainDiagnostics.Of(quantity.Chains) is not { } diagnostics)
            {
                continue;
            }

            var fault = Fault(diagnostics);
            if (fault > worstFault)
            {
                worstFault = fault;
                worst = quantity;
            }

            rhat = Math.Max(rhat ?? double.MinValue, diagnostics.Rhat);
            bulk = Math.Min(bulk ?? double.PositiveInfinity, diagnostics.BulkEss);
            tail = Math.Min(tail ?? double.PositiveInfinity, diagnostics.TailEss);
        }

        return result with
        {
            Figures = [.. result.Figures, new("rhat", rhat), new("ess", bulk), new("ess_tail", tail)],
            Trace = worst?.Chains ?? result.Trace,
            TraceName = worst?.Name ?? result.TraceName,
            Draws = result.Draws.Any() ? result.Draws : quantities,
        };
    }

    /// <summary>As <see cref="WithDiagnostics"/>, for quantities that are known by their number alone.</summary>
    /// <param name="result">The fit.</param>
    /// <param name="quantities">For each monitored quantity, the kept draws of each chain.</param>
    public static FitResult WithConvergence(this FitResult result, IEnumerable<IReadOnlyList<double[]>> quantities)
    {
        List<NamedDraws> numbered = [.. quantities.Select((chains, index) => new NamedDraws($"monitored[{index + 1}]", chains))];
        return result.WithDiagnostics(numbered);
    }

    /// <summary>The <see cref="Warning"/> with the worst quantity's name, or null if the figures are good.</summary>
    public static string? WarningOf(FitResult result)
    {
        if (!IsPoor(result.Figures))
        {
            return null;
        }

        return result.TraceName is { } name ? $"{Warning}. The worst quantity is {name}" : Warning;
    }

    /// <summary>Whether a fit's figures show poor mixing, or were reported but could not be computed.</summary>
    public static bool IsPoor(IReadOnlyList<Metric> figures) => figures.Any(IsPoorFigure);

    private static bool IsPoorFigure(Metric figure) => figure.Name switch
    {
        "rhat" => figure.Value is null or > LargestRhat,
        "ess" or "ess_tail" => figure.Value < LeastEss,
        _ => false,
    };

    // Above 1 where a figure is poor, and the larger the poorer.
    private static double Fault(ChainDiagnostics diagnostics)
    {
        var ofRhat = (diagnostics.Rhat - 1) / (LargestRhat - 1);
        var ofEss = LeastEss / Math.Min(diagnostics.BulkEss, diagnostics.TailEss);
        return Math.Max(ofRhat, ofEss);
    }
}
