using SimGrid.Numerics.Chains;

namespace SimGrid.Core;

/// <summary>The figures that every sampler reports, and the one rule by which they are poor.</summary>
public static class Convergence
{
    /// <summary>The warning that the runner gives a fit with poor figures.</summary>
    public const string Warning =
        "the chain may not have converged (rhat above 1.05, or ess or ess_tail below 100); run it longer";

    /// <summary>Describes the figures of <see cref="WithConvergence"/>.</summary>
    public static IReadOnlyList<FigureDescription> Figures { get; } =
    [
        new("rhat", "The largest rank-normalised split R-hat among the monitored quantities."),
        new("ess", "Their smallest bulk effective sample size.", HigherIsBetter: true),
        new("ess_tail", "Their smallest tail effective sample size.", HigherIsBetter: true),
    ];

    /// <summary>
    /// Adds the worst of each figure to a result, and the trace of the quantity with the largest R-hat. The figures are null if
    /// no quantity varies over enough draws.
    /// </summary>
    /// <param name="result">The fit.</param>
    /// <param name="quantities">For each monitored quantity, the kept draws of each chain.</param>
    public static FitResult WithConvergence(this FitResult result, IEnumerable<IReadOnlyList<double[]>> quantities)
    {
        double? rhat = null;
        double? bulk = null;
        double? tail = null;
        var worst = result.Trace;
        foreach (var chains in quantities)
        {
            if (ChainDiagnostics.Of(chains) is not { } diagnostics)
            {
                continue;
            }

            if (diagnostics.Rhat > (rhat ?? double.MinValue))
            {
                rhat = diagnostics.Rhat;
                worst = chains;
            }

            bulk = Math.Min(bulk ?? double.PositiveInfinity, diagnostics.BulkEss);
            tail = Math.Min(tail ?? double.PositiveInfinity, diagnostics.TailEss);
        }

        return result with
        {
            Figures = [.. result.Figures, new("rhat", rhat), new("ess", bulk), new("ess_tail", tail)],
            Trace = worst,
        };
    }

    /// <summary>Whether a fit's figures show poor mixing, or were reported but could not be computed.</summary>
    public static bool IsPoor(IReadOnlyList<Metric> figures) => figures.Any(IsPoorFigure);

    private static bool IsPoorFigure(Metric figure) => figure.Name switch
    {
        "rhat" => figure.Value is null or > 1.05,
        "ess" or "ess_tail" => figure.Value < 100,
        _ => false,
    };
}
