using SimGrid.Numerics.Chains;

namespace SimGrid.Core;

/// <summary>The figures that every sampler reports, and the one rule by which they are poor.</summary>
public static class Convergence
{
    /// <summary>The warning that the runner gives a fit with poor figures.</summary>
    public const string Warning =
        "the chain may not have converged (rhat above 1.05, or ess or ess_tail below 100); run it longer";

    /// <summary>Describes the figures of <see cref="Report"/>.</summary>
    public static IReadOnlyList<FigureDescription> Figures { get; } =
    [
        new("rhat", "The largest rank-normalised split R-hat among the monitored quantities."),
        new("ess", "Their smallest bulk effective sample size.", HigherIsBetter: true),
        new("ess_tail", "Their smallest tail effective sample size.", HigherIsBetter: true),
    ];

    /// <summary>The worst of each figure. They are null if no quantity varies over enough draws.</summary>
    /// <param name="quantities">For each monitored quantity, the kept draws of each chain.</param>
    public static IReadOnlyList<Metric> Report(IEnumerable<IReadOnlyList<double[]>> quantities)
    {
        var all = quantities.Select(ChainDiagnostics.Of).ToList();
        return
        [
            new("rhat", all.Max(each => each?.Rhat)),
            new("ess", all.Min(each => each?.BulkEss)),
            new("ess_tail", all.Min(each => each?.TailEss)),
        ];
    }

    /// <summary>Whether a fit's figures show poor mixing, or were reported but could not be computed.</summary>
    public static bool IsPoor(IReadOnlyList<Metric> figures) => figures.Any(figure =>
        figure is { Name: "rhat", Value: null or > 1.05 } or { Name: "ess" or "ess_tail", Value: < 100 });
}
