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

    private static readonly TimeSpan LookAgainAfter = TimeSpan.FromSeconds(1);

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
        var plan = Restore(stored, ledger, own => AwaitFitsToCompare(own, study, stored, ledger));
        return new OpenStudy(study.Run, plan, stored, ledger, pool, Supervisor.BlockSeconds);
    }

    /// <summary>Plans a study, unless this worker cannot run it or has versions that give other bits than its fits.</summary>
    public Plan Restore(StoredStudy stored, ILedgerFits ledger, Action<Plan>? beforeComparing = null)
    {
        var plan = new ClusterStudies(Ledgers).Restore(stored, catalog);
        try
        {
            beforeComparing?.Invoke(plan);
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

    // Workers that begin together have no stored fit to be tested on. So one with other versions than the first waits for those.
    private void AwaitFitsToCompare(Plan plan, ClusterStudy study, StoredStudy stored, ILedgerFits ledger)
    {
        var studies = new ClusterStudies(Ledgers);
        var layout = plan.Layout;
        string[] own = [.. layout.Methods.Select((_, method) => VersionsOf(method))];
        var first = studies.FirstVersions(study.Run, own) ?? throw new OperationCanceledException();
        var untested = Selection.Only(layout, stored.Only).Methods.Where(method => own[method] != first[method]).ToList();
        for (var waits = 0; !untested.TrueForAll(HasSuccess); waits++)
        {
            if (waits == 0)
            {
                log($"This worker has other versions than the first in {study.Name}, and waits for fits to compare with.");
            }

            Thread.Sleep(LookAgainAfter);
            if (!studies.Running().Exists(each => each.Run == study.Run))
            {
                throw new OperationCanceledException();
            }
        }

        string VersionsOf(int method) => string.Join(
            '\n', plan.CurrentVersions(method, []).Select(note => $"{note.Name} {note.Text}").Order(StringComparer.Ordinal));

        bool HasSuccess(int method) => SampleFit.Of(layout, ledger, method, _ => true, count: 1).Count > 0;
    }
}
