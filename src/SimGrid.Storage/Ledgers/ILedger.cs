using SimGrid.Scripts;
using SimGrid.Storage.Folders;
using SimGrid.Studies.Fitting;
using SimGrid.Studies.Planning;
using SimGrid.Studies.Tuning;

namespace SimGrid.Storage.Ledgers;

/// <summary>Tells what a ledger lacks.</summary>
public interface ILedgerGaps
{
    /// <summary>The replications in a range that the cell has no fit for, in order.</summary>
    List<ReplicationRange> Missing(Cell cell, ReplicationRange range);
}

/// <summary>Reads the fits of a ledger.</summary>
public interface ILedgerFits : ILedgerGaps
{
    /// <summary>Counts each cell's fits among the first <paramref name="replications"/>. Cells with none may be absent.</summary>
    Dictionary<Cell, Tally> Tallies(int replications);

    Tally Count(Cell cell, int replications);

    /// <summary>A page of the first fits in a range, in order; empty if it has none.</summary>
    /// <param name="withSaved">Reads their saved objects too.</param>
    List<(LedgerEntry Entry, Machine Machine)> Page(Cell cell, ReplicationRange range, bool withSaved = false);

    /// <summary>Every cell's notes of one kind, in no order.</summary>
    List<NotedCell> Notes(NoteKind kind);

    /// <summary>A cell's notes, in no order.</summary>
    List<CellNote> Notes(Cell cell);
}

/// <summary>What a thread that computes needs of a ledger. Any thread may call it.</summary>
public interface IWorkLedger : ILedgerGaps
{
    FoldResult? Fold(Key key);

    Checkpoint? Checkpoint(Key key);

    /// <summary>
    /// Durable on return, and harmless to repeat. A stored result stays, except that a success replaces a failure, and a
    /// checkpoint gives way only to a later one.
    /// </summary>
    void Commit(IReadOnlyList<LedgerChange> changes);
}

/// <summary>
/// The durable record of one study's work, in a results folder or a cluster's database. Any thread may call it.
/// </summary>
public interface ILedger : ILedgerFits, IWorkLedger
{
    /// <summary>A page of the folds whose keys come after this one, in order.</summary>
    List<(Key Key, FoldResult Result)> FoldsAfter(Key key);

    /// <summary>The computing time that each checkpoint saves.</summary>
    Dictionary<Key, double> Checkpoints();

    /// <summary>
    /// Removes fits so that they run again, and the notes of each cell that this empties. Folds belong to no one fit: those that
    /// did not succeed go too, and all do if successes are forgotten.
    /// </summary>
    void Forget(IReadOnlyCollection<StaleFits> stale);
}

public static class LedgerPages
{
    internal const int MostRows = 10_000, MostBytes = 32 << 20;

    /// <summary>The fits in a range, in order. Several such streams can be read side by side.</summary>
    public static IEnumerable<StoredFit> Fits(this ILedgerFits ledger, Cell cell, ReplicationRange range)
    {
        var decoder = new FitDecoder();
        return ledger.Entries(cell, range).Select(
            row => new StoredFit(row.Entry.Replication, row.Machine.Name, decoder.Decode(row.Entry.Status, row.Entry.Result)));
    }

    public static void ForgetCheckpoints(this ILedger ledger) =>
        ledger.Commit([new LedgerChange { SpentCheckpoints = [.. ledger.Checkpoints().Keys] }]);

    /// <summary>The objects that the fits in a range saved, in order.</summary>
    public static IEnumerable<(int Replication, SavedObject Saved)> SavedObjects(
        this ILedgerFits ledger, Cell cell, ReplicationRange range) =>
        from row in ledger.Entries(cell, range, withSaved: true)
        where row.Entry.Saved is not null
        select (row.Entry.Replication, row.Entry.Saved);

    /// <summary>Cuts a sequence after each item that brings a batch to either limit.</summary>
    public static IEnumerable<List<T>> InBatches<T>(
        IEnumerable<T> items, Func<T, long> bytesOf, long mostBytes = MostBytes, int mostItems = int.MaxValue)
    {
        var batch = new List<T>();
        var bytes = 0L;
        foreach (var item in items)
        {
            batch.Add(item);
            bytes += bytesOf(item);
            if (bytes >= mostBytes || batch.Count >= mostItems)
            {
                yield return batch;
                batch = [];
                bytes = 0;
            }
        }

        if (batch.Count > 0)
        {
            yield return batch;
        }
    }

    /// <summary>Every fit in a range, read a page at a time.</summary>
    internal static IEnumerable<(LedgerEntry Entry, Machine Machine)> Entries(
        this ILedgerFits ledger, Cell cell, ReplicationRange range, bool withSaved = false)
    {
        while (range.Count > 0 && ledger.Page(cell, range, withSaved) is [.., var last] page)
        {
            foreach (var row in page)
            {
                yield return row;
            }

            range = range with { First = last.Entry.Replication + 1 };
        }
    }
}
