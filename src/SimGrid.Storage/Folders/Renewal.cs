using SimGrid.Studies.Fitting;

namespace SimGrid.Storage.Folders;

/// <summary>Today's versions of what a method runs under, of those names that it can tell.</summary>
public delegate IReadOnlyList<CellNote> VersionSource(int method, IEnumerable<string> storedNames);

/// <summary>What a run that is about to start does with the fits that are stored.</summary>
public sealed record Renewal(VersionSource CurrentVersions)
{
    /// <summary>Today's fingerprint of one of the <see cref="Scripts.OutsideReads"/>; null if it cannot be told here.</summary>
    public Func<string, string?> CurrentRead { get; init; } = _ => null;

    /// <summary>The methods whose stored fits were found to come out otherwise now. They are computed again.</summary>
    public IReadOnlyList<int> StaleMethods { get; init; } = [];

    public bool RetryFailed { get; init; }

    public bool RecomputeVersions { get; init; }

    /// <summary>Sets no method aside, and goes on with a generator that repeats its draws.</summary>
    public bool KeepGoing { get; init; }
}
