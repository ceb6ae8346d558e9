namespace SimGrid.Core;

/// <summary>What a model returns. A value that is not finite fails the fit.</summary>
/// <param name="Targets">The estimates.</param>
public sealed record FitResult(IReadOnlyList<Target> Targets)
{
    /// <summary>The target under which tables list <see cref="Figures"/>.</summary>
    public const string FiguresTarget = "fit";

    /// <summary>The model's own figures, such as <c>log_posterior</c>.</summary>
    public IReadOnlyList<Metric> Figures { get; init; } = [];

    /// <summary>Each chain's kept draws of one quantity, which a report plots. Empty if there is none.</summary>
    public IReadOnlyList<double[]> Trace { get; init; } = [];

    /// <summary>The quantity that <see cref="Trace"/> follows, if it has a name.</summary>
    public string? TraceName { get; init; }

    /// <summary>A sampler's draws. They are enumerated only if the user asks for them, so they may be made lazily.</summary>
    public IEnumerable<NamedDraws> Draws { get; init; } = [];

    /// <summary>What the user should know about a fit that still succeeded.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];
}

/// <summary>A named number that describes a fit.</summary>
/// <param name="Name">The name that tables show.</param>
/// <param name="Value">The number, or null where it is undefined.</param>
public readonly record struct Metric(string Name, double? Value);
