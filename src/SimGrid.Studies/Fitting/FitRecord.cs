using SimGrid.Core;
using SimGrid.Scripts;
using SimGrid.Studies.Tuning;

namespace SimGrid.Studies.Fitting;

public enum FitStatus
{
    Ok,
    Failed,
    Timeout,
}

/// <summary>A target's metrics, and its estimates and truth if they are kept.</summary>
public sealed record ScoredTarget(
    string Name, bool IsScalar, IReadOnlyList<Metric> Metrics, Target? Estimates = null, double[]? Truth = null)
{
    /// <summary>Where one call gives several methods, the one that this is of. Null if it belongs to them all.</summary>
    public string? Method { get; init; }

    /// <summary>It holds no result, and only shows that the call named its method.</summary>
    public bool IsEmpty => Estimates is null && Metrics.Count == 0;
}

/// <summary>All that is stored of one fit. One that did not succeed has a message and no targets.</summary>
public sealed record FitRecord(FitStatus Status, double Seconds)
{
    public string? Message { get; init; }

    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>What R told with <c>message()</c>.</summary>
    public IReadOnlyList<string> Messages { get; init; } = [];

    public IReadOnlyList<ScoredTarget> Targets { get; init; } = [];

    public IReadOnlyList<TuningRow> Tuning { get; init; } = [];

    public IReadOnlyList<PlotData> Plots { get; init; } = [];

    public SavedObject? Saved { get; init; }

    /// <summary>What this fit has shown of its cell. They are stored with the cell, so a fit read back has none.</summary>
    public IReadOnlyList<CellNote> Notes { get; init; } = [];

    /// <summary>What it or one of its folds lacked of the session; null if nothing.</summary>
    public SessionNeed? Need() =>
        Warnings.Count == 0 ? SessionNeed.In(Message) : SessionNeed.In(string.Join('\n', [Message, .. Warnings]));
}
