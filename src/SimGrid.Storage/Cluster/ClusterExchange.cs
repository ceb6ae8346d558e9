using SimGrid.Inputs.Messages;
using SimGrid.Storage.Folders;
using SimGrid.Storage.Ledgers;
using SimGrid.Studies.Planning;

namespace SimGrid.Storage.Cluster;

/// <summary>Moves a study and its results between a results folder and a cluster, so that either can continue it.</summary>
public sealed class ClusterExchange(ClusterDatabase database, FolderWriter folder)
{
    private readonly ClusterStudies _studies = new(database);

    /// <summary>
    /// Stores the folder's study on the cluster, stopped, with all that the folder has of it. If the very same study is running
    /// there, it is left running.
    /// </summary>
    public ClusterStudy Push(Plan plan, IReadOnlyList<string> only, Renewal renewal)
    {
        var wanted = StoredStudy.Of(plan, only, renewal.KeepGoing);
        var layout = plan.Layout;
        var study = _studies.Find(layout.Name);
        if (study is { State: not StudyState.Running })
        {
            var ledger = _studies.Ledger(study);
            var extent = wanted.ExtentIn(ledger);
            var changes = new StudyChanges(extent, Selection.Only(layout, only), _studies.Stored(study), renewal);
            if (changes.ForgetsCheckpoints)
            {
                ledger.ForgetCheckpoints();
            }

            ledger.Forget(changes.Forget);
        }

        study = _studies.Store(wanted, plan.Inputs) ?? _studies.Get(layout.Name);
        CheckFree(study, wanted, renewal);

        using var own = new FolderLedger(folder);
        new LedgerCopy(layout, own, _studies.Ledger(study)).Everything();
        folder.WriteCluster(database.Address);
        return study;
    }

    /// <summary>Refuses, before the folder is changed, a study that <see cref="Push"/> would refuse.</summary>
    public void CheckFree(Plan plan, IReadOnlyList<string> only, Renewal renewal)
    {
        if (_studies.Find(plan.Layout.Name) is { } study)
        {
            CheckFree(study, StoredStudy.Of(plan, only, renewal.KeepGoing), renewal);
        }
    }

    /// <summary>Fetches the fits of a study that was left running, before another form makes it an earlier revision.</summary>
    public void PullLeftRunning()
    {
        using var ledger = folder.Folder.Cluster is null ? null : folder.Folder.TryOpen();
        if (ledger?.Study.Layout is { } layout && _studies.Find(layout.Name) is { } study)
        {
            using var own = new FolderLedger(folder);
            new LedgerCopy(layout, _studies.Ledger(study), own).Everything();
        }
    }

    /// <summary>Makes the cluster's form of a study the folder's.</summary>
    public void Adopt(ClusterStudy study)
    {
        PullLeftRunning();
        var stored = _studies.Stored(study);
        StudyChanges changes;
        using (var ledger = folder.Folder.TryOpen())
        {
            changes = new StudyChanges(stored.Layout, Selection.Only(stored.Layout, stored.Only), ledger);
        }

        folder.Adopt(stored, stored.Inputs.Keys.Select(name => _studies.Input(stored, name)), changes);
    }

    /// <summary>Gives the folder all that the cluster has of the folder's study.</summary>
    /// <param name="study">As it stood before this call.</param>
    public void Pull(ClusterStudy study, StudyLayout layout)
    {
        using var own = new FolderLedger(folder);
        var theirs = _studies.Ledger(study);
        new LedgerCopy(layout, theirs, own).Everything();
        if (study.State == StudyState.Finished)
        {
            // A whole study needs none, though a worker that was given up may have saved one after the end.
            var isWhole = _studies.Stored(study).Only.Count == 0;
            IEnumerable<Key> needed = isWhole ? [] : theirs.Checkpoints().Keys;
            var spent = own.Checkpoints().Keys.Except(needed);
            own.Commit([new LedgerChange { SpentCheckpoints = [.. spent] }]);
        }

        folder.WriteCluster(study.State == StudyState.Running ? database.Address : null);
    }

    private void CheckFree(ClusterStudy study, StoredStudy wanted, Renewal renewal)
    {
        var forgets = renewal.RetryFailed || renewal.RecomputeVersions;
        if (study.State == StudyState.Running && (forgets || !_studies.Holds(study, wanted)))
        {
            throw new InputException(
                new Place(database.Address.ToString()),
                $"a study named {Wording.Quote(study.Name)} is running there with other settings. Wait for it, stop it with "
                + "'simgrid cancel', or give this one another name");
        }
    }
}
