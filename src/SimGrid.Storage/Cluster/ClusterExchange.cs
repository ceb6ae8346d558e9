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
    public ClusterStudy Push(Plan plan, IReadOnlyList<string> only, bool retryFailed)
    {
        var wanted = StoredStudy.Of(plan, only);
        var layout = plan.Layout;
        var study = _studies.Find(layout.Name);
        if (study is { State: not StudyState.Running })
        {
            var ledger = _studies.Ledger(study);
            var old = _studies.Stored(study).Layout;
            var changes = new StudyChanges(new Extent(layout, ledger), Selection.Only(layout, only), old, retryFailed);
            ledger.Forget(changes.Forget);
        }

        study = _studies.Store(wanted, plan.Inputs) ?? _studies.Get(layout.Name);
        if (study.State == StudyState.Running && (retryFailed || !_studies.Holds(study, wanted)))
        {
            throw Busy(layout.Name);
        }

        using var own = new FolderLedger(folder);
        new LedgerCopy(layout, own, _studies.Ledger(study)).Everything();
        folder.WriteCluster(database.Address);
        return study;
    }

    /// <summary>Refuses, before the folder is changed, a study that <see cref="Push"/> would refuse.</summary>
    public void CheckFree(Plan plan, IReadOnlyList<string> only, bool retryFailed)
    {
        if (_studies.Find(plan.Layout.Name) is { State: StudyState.Running } study
            && (retryFailed || !_studies.Holds(study, StoredStudy.Of(plan, only))))
        {
            throw Busy(study.Name);
        }
    }

    /// <summary>Makes the cluster's form of a study the folder's.</summary>
    public void Adopt(ClusterStudy study)
    {
        var stored = _studies.Stored(study);
        StudyChanges changes;
        using (var ledger = folder.Folder.TryOpen())
        {
            changes = new StudyChanges(stored.Layout, Selection.Only(stored.Layout, stored.Only), ledger);
        }

        folder.Adopt(stored, stored.Inputs.Keys.Select(name => _studies.Input(stored, name)), changes.Forget);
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
            var spent = own.Checkpoints().Keys.Except(theirs.Checkpoints().Keys);
            own.Commit([new LedgerChange { SpentCheckpoints = [.. spent] }], Machine.This);
        }

        folder.WriteCluster(study.State == StudyState.Running ? database.Address : null);
    }

    private InputException Busy(string name) => new(
        new Place(database.Address.ToString()),
        $"a study named {Wording.Quote(name)} is running there with other settings. Wait for it, stop it with 'simgrid cancel', "
        + "or give this one another name");
}
