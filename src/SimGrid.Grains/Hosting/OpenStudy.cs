using SimGrid.Results;
using SimGrid.Studies;

namespace SimGrid.Grains;

/// <summary>What a silo's grains and threads share of a study: its plan and its ledger.</summary>
internal sealed class OpenStudy(Plan plan, FolderWriter folder) : IDisposable
{
    private readonly LedgerReader _reader = folder.Folder.Open();
    private readonly GroupCommit _commits = new(folder.Ledger);
    private readonly CancellationTokenSource _interruption = new();

    public Plan Plan => plan;

    public CancellationToken Interruption => _interruption.Token;

    public void Interrupt() => _interruption.Cancel();

    public List<ReplicationRange> Missing(int scenario, int method, ReplicationRange range)
    {
        try
        {
            lock (_reader)
            {
                return _reader.Missing(plan.Layout.Cell(scenario, method), range);
            }
        }
        catch (Exception error) when (Explain(error) is { } fault)
        {
            throw fault;
        }
    }

    public async Task Commit(IReadOnlyList<LedgerEntry> entries)
    {
        try
        {
            await (entries.Count == 0 ? Task.CompletedTask : _commits.Commit(entries));
        }
        catch (Exception error) when (Explain(error) is { } fault)
        {
            throw fault;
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

    // As an IOException, which Orleans can carry between grains.
    private IOException? Explain(Exception error) =>
        StorageException.Explain(error, folder.Folder.Location) is { } fault ? new IOException(fault.Message) : null;
}
