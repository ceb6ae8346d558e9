using System.Collections.Concurrent;

namespace SimGrid.Storage.Ledgers;

/// <summary>Commits on a thread of its own. All that arrives during one flush to disk shares the next.</summary>
public sealed class GroupCommit : IDisposable
{
    private readonly BlockingCollection<(LedgerChange Change, TaskCompletionSource Durable)> _waiting = [];
    private readonly IWorkLedger _ledger;
    private readonly Thread _thread;

    public GroupCommit(IWorkLedger ledger)
    {
        _ledger = ledger;
        _thread = new Thread(Loop) { IsBackground = true, Name = "ledger" };
        _thread.Start();
    }

    /// <summary>Completes when the change would survive a power cut.</summary>
    public Task Commit(LedgerChange change)
    {
        var durable = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        _waiting.Add((change, durable));
        return durable.Task;
    }

    public void Dispose()
    {
        _waiting.CompleteAdding();
        _thread.Join();
        _waiting.Dispose();
    }

    private void Loop()
    {
        foreach (var first in _waiting.GetConsumingEnumerable())
        {
            List<(LedgerChange Change, TaskCompletionSource Durable)> group = [first];
            while (_waiting.TryTake(out var next))
            {
                group.Add(next);
            }

            try
            {
                _ledger.Commit([.. group.Select(request => request.Change)]);
                group.ForEach(request => request.Durable.SetResult());
            }
            catch (Exception error)
            {
                group.ForEach(request => request.Durable.SetException(error));
            }
        }
    }
}
