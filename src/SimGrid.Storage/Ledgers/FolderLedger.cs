using SimGrid.Storage.Folders;
using SimGrid.Studies.Fitting;
using SimGrid.Studies.Planning;
using SimGrid.Studies.Tuning;

namespace SimGrid.Storage.Ledgers;

/// <summary>The SQLite ledger of a folder that this process holds. Reads do not wait for commits.</summary>
public sealed class FolderLedger(FolderWriter folder) : ILedger, IDisposable
{
    private readonly LedgerReader _reader = folder.Folder.Open();

    /// <summary>The study as it was when the ledger was opened.</summary>
    public StoredStudy Study => _reader.Study;

    public Dictionary<Cell, Tally> Tallies(int replications) => Use(_reader, reader => reader.Tallies(replications));

    public List<ReplicationRange> Missing(Cell cell, ReplicationRange range) =>
        Use(_reader, reader => reader.Missing(cell, range));

    public Tally Count(Cell cell, int replications) => Use(_reader, reader => reader.Count(cell, replications));

    public List<(LedgerEntry Entry, Machine Machine)> Page(Cell cell, ReplicationRange range, bool withSaved = false) =>
        Use(_reader, reader => reader.Page(cell, range, withSaved));

    public List<NotedCell> Notes(NoteKind kind) => Use(_reader, reader => reader.Notes(kind));

    public List<CellNote> Notes(Cell cell) => Use(_reader, reader => reader.Notes(cell));

    public FoldResult? Fold(Key key) => Use(_reader, reader => reader.Fold(key));

    public List<(Key Key, FoldResult Result)> FoldsAfter(Key key) => Use(_reader, reader => reader.FoldsAfter(key));

    public Checkpoint? Checkpoint(Key key) => Use(_reader, reader => reader.Checkpoint(key));

    public Dictionary<Key, double> Checkpoints() => Use(_reader, reader => reader.Checkpoints());

    public void Commit(IReadOnlyList<LedgerChange> changes) => Write(writer => writer.Commit(changes));

    public void Forget(IReadOnlyCollection<StaleFits> stale) => Write(writer => writer.Forget(stale));

    public void Dispose()
    {
        lock (_reader)
        {
            _reader.Dispose();
        }
    }

    private void Write(Action<LedgerWriter> write) => Use(folder.Ledger, writer =>
    {
        write(writer);
        return true;
    });

    private T Use<TConnection, T>(TConnection connection, Func<TConnection, T> work)
        where TConnection : class
    {
        try
        {
            lock (connection)
            {
                return work(connection);
            }
        }
        catch (Exception error) when (StorageException.Explain(error, folder.Folder.Location) is { } fault)
        {
            throw fault;
        }
    }
}
