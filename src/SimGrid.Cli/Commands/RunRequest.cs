using SimGrid.Cli.Output;
using SimGrid.Cli.Sessions;
using SimGrid.Grains.Cluster;
using SimGrid.Storage.Cluster;
using SimGrid.Storage.Folders;
using SimGrid.Studies.Planning;

namespace SimGrid.Cli.Commands;

/// <summary>A checked study, and how and where to run it.</summary>
internal sealed record RunRequest(
    Plan Plan, ResultsFolder Folder, IReadOnlyList<string> Only, Selection Selection, int Workers, Renewal Renewal)
{
    public bool Rename { get; init; }

    /// <summary>The study is the folder's own. Running that does not make a copied folder the user's.</summary>
    public bool IsResumed { get; init; }

    /// <summary>Null unless an R or Python session wrote the study for this run.</summary>
    public SessionLink? Session { get; init; }

    public ProgressStyle Progress { get; init; }

    /// <summary>Null for a run on this machine.</summary>
    public ClusterRequest? Cluster { get; init; }

    /// <summary>Null unless workers may join a run on this machine.</summary>
    public HeadRequest? Head { get; init; }

    /// <summary>The name that a study already in the folder must have; null for any.</summary>
    public string? Owner => Rename ? null : Plan.Layout.Name;

    public StoredStudy ToStore() => StoredStudy.Of(Plan, Only, Renewal.KeepGoing);

    /// <summary>Sets the study against what the folder holds now.</summary>
    public StudyChanges Compare()
    {
        using var ledger = Folder.TryOpen();
        Folder.CheckOwner(ledger?.Study, Owner);
        return ledger is null
            ? new StudyChanges(Plan.Layout, Selection, ledger, Renewal)
            : new StudyChanges(ToStore().ExtentIn(ledger), Selection, ledger.Study, Renewal);
    }
}

internal sealed record ClusterRequest(ClusterAddress Address, Certificates? Tls, bool Detach);
