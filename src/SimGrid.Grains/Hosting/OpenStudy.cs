using SimGrid.Results;
using SimGrid.Studies;

namespace SimGrid.Grains;

/// <summary>What a silo's grains and threads share of a study: its plan and its ledger.</summary>
internal sealed class OpenStudy(Plan plan, FolderWriter folder) : FitStore, IDisposable
{
    private readonly LedgerReader _reader = folder.Folder.Open();
    private readonly GroupCommit _commits = new(folder.Ledger);
    private readonly CancellationTokenSource _interruption = new();
    private long _foldsDone;

    public Plan Plan => plan;

    public CancellationToken Interruption => _interruption.Token;

    public long FoldsDone => Interlocked.Read(ref _foldsDone);

    public override bool KeepsCheckpoints => true;

    public void Interrupt() => _interruption.Cancel();

    public List<ReplicationRange> Missing(int scenario, int method, ReplicationRange range) =>
        Read(ledger => ledger.Missing(plan.Layout.Cell(scenario, method), range));

    public override FoldResult? FindFold(Key key) => Read(ledger => ledger.Fold(key));

    public override Checkpoint? FindCheckpoint(Key key) => Read(ledger => ledger.Checkpoint(key));

    public override void SaveCheckpoint(Key key, Checkpoint checkpoint) =>
        Commit(new LedgerChange { Checkpoint = (key, checkpoint) }).GetAwaiter().GetResult();

    public async Task Commit(LedgerChange change)
    {
        try
        {
            await _commits.Commit(change);
            Interlocked.Add(ref _foldsDone, change.Fold is null ? 0 : 1);
        }
        catch (Exception error)
        {
            throw Explain(error);
        }
    }

    public void Dispose()
    {
        _commits.Dispose();
        lock (_reader)
        {
            _reader.Dispose();
        }
    }

    private T Read<T>(Func<LedgerReader, T> read)
    {
        try
        {
            lock (_reader)
            {
                return read(_reader);
            }
        }
        catch (Exception error)
        {
            throw Explain(error);
        }
    }

    private FitStoreException Explain(Exception error) => new(StorageException.Explain(error, folder.Folder.Location) ?? error);
}
