using SimGrid.Grains.Cluster;
using SimGrid.Grains.Contracts;
using SimGrid.Inputs.Messages;
using SimGrid.Storage;
using SimGrid.Storage.Cluster;

namespace SimGrid.Grains.Databases;

/// <summary>A standing cluster, whose workers meet in a PostgreSQL database.</summary>
internal sealed class DatabaseHub : IHub
{
    // Services that start together do not start in order.
    private static readonly TimeSpan ConnectTimeout = TimeSpan.FromSeconds(20);

    private readonly Worker _worker;
    private readonly DatabaseStore _store;
    private readonly Coordination _coordination;
    private readonly Membership _members;
    private bool _wasMissed;

    public DatabaseHub(Worker worker, WorkerSilo silo, ClusterAddress address)
    {
        _worker = worker;
        _store = new DatabaseStore(address, worker.Settings.Catalog, worker.Log);
        _coordination = new Coordination(worker, silo, _store);
        _members = new Membership(new DatabaseMembers(_store.Control));
    }

    public string Name => _store.Control.Address.ToString();

    public IStudyStore Store => _store;

    public bool HasOtherStudies => true;

    public void Connect(CancellationToken stop)
    {
        _store.Ledgers.RetryFor = ConnectTimeout;
        ClusterSchema.Prepare(_store.Ledgers);
        _store.Ledgers.RetryFor = TimeSpan.MaxValue;
    }

    public HeartbeatReply Heartbeat(WorkerStatus status)
    {
        try
        {
            var reply = Ask(status);
            _wasMissed = false;
            return reply;
        }
        catch (StorageException)
        {
            _wasMissed = true;
            _coordination.Miss();
            throw;
        }
    }

    public void EndAttempts(long run, string silo, string[] ids) => _members.EndAttempts(run, silo, ids);

    /// <summary>Starts a run for a client, if this worker can take part in its study.</summary>
    public SubmissionReply Start(string name, long run)
    {
        try
        {
            var studies = new ClusterStudies(_store.Ledgers);
            var study = studies.Get(name);
            _store.Restore(studies.Stored(study), studies.Ledger(study)).Dispose();
            studies.Start(run);
            _worker.Wake.Set();
            return new SubmissionReply(null);
        }
        catch (Exception error) when (error is InputException or StorageException)
        {
            return new SubmissionReply(error.Message);
        }
    }

    public void Leave(string silo, string? fault)
    {
        _coordination.Dispose();
        _members.Leave(silo);
    }

    public void Dispose()
    {
        _coordination.Dispose();
        _store.Dispose();
    }

    private HeartbeatReply Ask(WorkerStatus status)
    {
        if (_wasMissed)
        {
            // The schema may have been dropped.
            ClusterSchema.Prepare(_store.Control);
        }

        var admission = _members.Heartbeat(status);
        if (admission?.Refusal is { } refusal)
        {
            return new HeartbeatReply([]) { Refusal = refusal };
        }

        if (admission?.Warning is { } warning)
        {
            _worker.Log($"warning: {warning}");
        }

        var running = new ClusterStudies(_store.Control).Running();
        _coordination.Update(running);
        return new HeartbeatReply([.. running.Select(study => new RunningStudy(study.Run, study.Name))]);
    }
}
