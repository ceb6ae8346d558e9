using SimGrid.Scripts;
using SimGrid.Storage.Folders;
using SimGrid.Studies.Fitting;
using SimGrid.Studies.Planning;
using SimGrid.Studies.Tuning;

namespace SimGrid.Storage.Ledgers;

/// <summary>A finished fit on its way to the ledger.</summary>
public readonly record struct LedgerEntry(Cell Cell, int Replication, FitStatus Status, byte[] Result)
{
    /// <summary>The fit's saved object, which is stored apart so that no reader of results has to carry it.</summary>
    public SavedObject? Saved { get; init; }

    public long Bytes => Result.Length + (Saved?.Content.LongLength ?? 0);

    public static LedgerEntry Of(Cell cell, int replication, FitRecord record) =>
        new(cell, replication, record.Status, FitEncoder.Encode(record)) { Saved = record.Saved };

    /// <summary>A record as a message can carry it.</summary>
    public static byte[] Pack(FitRecord record) => FitEncoder.Encode(record);

    public static FitRecord Unpack(FitStatus status, byte[] bytes) => new FitDecoder().Decode(status, bytes);

    /// <summary>Whether two runs of a fit agree to the last bit, in all but their time and R's messages.</summary>
    public static bool SameResult(FitRecord a, FitRecord b) =>
        a.Status == b.Status && Timeless(a).AsSpan().SequenceEqual(Timeless(b));

    private static byte[] Timeless(FitRecord record) => FitEncoder.Encode(record with { Seconds = 0, Messages = [] });
}

/// <summary>What one piece of work adds to the ledger, wholly or not at all.</summary>
public sealed record LedgerChange
{
    public IReadOnlyList<LedgerEntry> Fits { get; init; } = [];

    /// <summary>Each is added to its cell's unless it is there already.</summary>
    public IReadOnlyList<NotedCell> Notes { get; init; } = [];

    public IReadOnlyList<(Key Key, FoldResult Result)> Folds { get; init; } = [];

    public (Key Key, Checkpoint State)? Checkpoint { get; init; }

    /// <summary>Where it was computed. One commit can hold the work of many machines.</summary>
    public Machine Machine { get; init; } = Machine.This;

    /// <summary>The checkpoints that these results make needless.</summary>
    public IReadOnlyList<Key> SpentCheckpoints { get; init; } = [];

    /// <summary>The size of its large parts.</summary>
    public long Bytes => Fits.Sum(fit => fit.Bytes) + (Checkpoint?.State.State.Length ?? 0);
}

/// <summary>The fits of a cell that have this status, which are to be run again.</summary>
public readonly record struct StaleFits(Cell Cell, FitStatus Status);

public readonly record struct StoredFit(int Replication, string Worker, FitRecord Record);

/// <summary>The fits of a cell.</summary>
/// <param name="Failed">Those that failed or timed out.</param>
/// <param name="Edits">Rises whenever the cell's fits change.</param>
public readonly record struct Tally(int Stored, int Failed, int TimedOut, long Edits)
{
    public int Ok => Stored - Failed;
}

/// <summary>The replications from <paramref name="First"/> to <paramref name="Last"/>, both included.</summary>
public readonly record struct ReplicationRange(int First, int Last)
{
    public static ReplicationRange All => new(1, int.MaxValue - 1);

    public int Count => Last - First + 1;

    /// <summary>What is left of the range without these replications, which lie in it and are in order.</summary>
    internal List<ReplicationRange> Without(IEnumerable<int> present)
    {
        var gaps = new List<ReplicationRange>();
        var next = First;
        foreach (var replication in present.Append(Last + 1))
        {
            if (replication > next)
            {
                gaps.Add(new ReplicationRange(next, replication - 1));
            }

            next = replication + 1;
        }

        return gaps;
    }
}
