using SimGrid.Studies.Fitting;

namespace SimGrid.Storage.Folders;

/// <summary>Today's versions of what a method runs under, of those names that it can tell.</summary>
public delegate IReadOnlyList<CellNote> VersionSource(int method, IEnumerable<string> storedNames);

/// <summary>What a run that is about to start does with the fits that are stored.</summary>
public sealed record Renewal(VersionSource CurrentVersions)
{
    public bool RetryFailed { get; init; }

    public bool RecomputeVersions { get; init; }

    /// <summary>Sets no method aside.</summary>
    public bool KeepGoing { get; init; }
}
