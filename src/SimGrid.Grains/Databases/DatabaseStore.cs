using SimGrid.Grains.Cluster;
using SimGrid.Grains.Hosting;
using SimGrid.Grains.Scheduling;
using SimGrid.Storage.Cluster;
using SimGrid.Storage.Folders;
using SimGrid.Storage.Ledgers;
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
        var ledger = studies.Ledger(study);
        return new OpenStudy(study.Run, Restore(stored, ledger), stored, ledger, pool, Supervisor.BlockSeconds);
    }

    /// <summary>Plans a study, unless this worker cannot run it or has versions that give other bits than its fits.</summary>
    public Plan Restore(StoredStudy stored, ILedgerFits ledger)
    {
        var plan = new ClusterStudies(Ledgers).Restore(stored, catalog);
        try
        {
            var selection = Selection.Only(plan.Layout, stored.Only);
            var versions = new VersionChanges(plan.Layout, selection, ledger, plan.CurrentVersions);
            versions.Confirm(plan, ledger, leaving: [], CancellationToken.None);
            return plan;
        }
        catch
        {
            plan.Dispose();
            throw;
        }
    }

    public void Dispose()
    {
        Ledgers.Dispose();
        Control.Dispose();
    }
}
