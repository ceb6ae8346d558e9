using SimGrid.Grains.Cluster;
using SimGrid.Grains.Hosting;
using SimGrid.Grains.Scheduling;
using SimGrid.Storage.Cluster;
using SimGrid.Storage.Folders;
using SimGrid.Studies.Planning;

namespace SimGrid.Grains.Databases;

/// <summary>A worker's connections to its cluster's database.</summary>
internal sealed class DatabaseStore(ClusterAddress address, Catalog catalog, Action<string> log) : IStudyStore, IDisposable
{
    private const int LedgerConnections = 4;

    /// <summary>For results, which wait for the database however long it is away.</summary>
    public ClusterDatabase Ledgers { get; } = new(address, LedgerConnections, log) { RetryFor = TimeSpan.MaxValue };

    /// <summary>For heartbeats, which must not queue behind a large checkpoint.</summary>
    public ClusterDatabase Control { get; } = new(address, 2, log) { SecondsToAnswer = 4 };

    public IAttempts Attempts => new Membership(new DatabaseMembers(Ledgers));

    public OpenStudy Open(RunningStudy running, ComputePool pool)
    {
        var studies = new ClusterStudies(Ledgers);
        var study = studies.Get(running.Name);
        if (study.Run != running.Run)
        {
            throw new OperationCanceledException();
        }

        var stored = studies.Stored(study);
        var plan = studies.Restore(stored, catalog);
        var ledger = studies.Ledger(study);
        try
        {
            var selection = Selection.Only(plan.Layout, stored.Only);
            var versions = new VersionChanges(plan.Layout, selection, ledger, plan.CurrentVersions);
            versions.Confirm(plan, ledger, leaving: [], CancellationToken.None);
        }
        catch
        {
            plan.Dispose();
            throw;
        }

        return new OpenStudy(study.Run, plan, stored, ledger, pool, Supervisor.BlockSeconds);
    }

    public void Dispose()
    {
        Ledgers.Dispose();
        Control.Dispose();
    }
}
