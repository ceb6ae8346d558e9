using System.CommandLine;
using SimGrid.Cli.Output;
using SimGrid.Grains.Cluster;
using SimGrid.Inputs.Messages;
using SimGrid.Storage.Cluster;
using SimGrid.Storage.Folders;
using SimGrid.Storage.Ledgers;
using SimGrid.Studies.Planning;

namespace SimGrid.Cli.Commands;

internal sealed class StatusCommand : SimGridCommand
{
    private readonly Argument<string> _subject = new("DIR")
    {
        Arity = ArgumentArity.ZeroOrOne,
        Description = "The results folder. With --cluster a study's name will do, or nothing for the whole cluster.",
    };
    private readonly Option<string> _format;
    private readonly RevisionOption _revision = new();
    private readonly ClusterOption _cluster;

    public StatusCommand()
        : base("status", "Counts a study's fits, in a folder or on a cluster. Works during a run.")
    {
        Add(_subject);
        _format = Takes<string>("--format", "table|json", "By default table.");
        Add(_revision);
        _cluster = new ClusterOption(this);
    }

    public override Task<ExitCode> Execute(Invocation call)
    {
        var format = call.Choice(_format, "table", "json");
        var display = new StatusDisplay(call.Terminal.Out, asJson: format == "json");
        var subject = call.Find(_subject);
        if (_cluster.IsGiven(call) || (_cluster.IsKnown(call) && !Path.Exists(subject)))
        {
            call.Refuse([_revision], "a results folder has revisions, and a cluster only the latest form of a study");
            using var database = _cluster.Connect(call);
            OnCluster(database, subject, display);
        }
        else if (subject is not null)
        {
            var folder = call.Folder(subject);
            using var ledger = _revision.Open(call, folder);
            InFolder(folder, ledger, call.Terminal, display);
        }
        else
        {
            throw new InputException(new Place("simgrid status"), "give a results folder, or --cluster");
        }

        return Task.FromResult(ExitCode.Done);
    }

    private static void InFolder(ResultsFolder folder, LedgerReader ledger, Terminal terminal, StatusDisplay display)
    {
        var live = ledger.IsLatest ? folder.Live() : null;
        var study = ledger.Study;
        var counts = new StudyChanges(study.Layout, Selection.Only(study.Layout, study.Only), ledger);
        var state = StateOf(live, counts);
        display.IsOwnFolder = OwnFolders.Contains(folder, study);
        display.Study(study, state, ledger.Extent, counts, live, ledger.Pieces(), fault: null, ledger);
        if (folder.OtherHost is { } host)
        {
            terminal.Note($"The run is on {host}.");
        }

        if (state == StudyState.Stopped && folder.Cluster is { } cluster)
        {
            terminal.Note("This is what the folder has. The study was left running on a cluster: "
                + $"simgrid status {Phrases.Argument(folder.Location)} --cluster {Phrases.Argument(cluster)}");
        }
    }

    private static StudyState StateOf(LiveProgress? live, StudyChanges counts)
    {
        if (live is not null)
        {
            return StudyState.Running;
        }

        return counts.IsComplete ? StudyState.Finished : StudyState.Stopped;
    }

    private static void OnCluster(ClusterDatabase database, string? subject, StatusDisplay display)
    {
        var studies = new ClusterStudies(database);
        if (subject is null)
        {
            display.Cluster(new Membership(new DatabaseMembers(database)).Live(), studies.All());
            return;
        }

        var study = studies.Get(NamedStudy.Of(subject).Name);
        var stored = studies.Stored(study);
        var ledger = studies.Ledger(study);
        var layout = stored.Layout;
        var extent = stored.ExtentIn(ledger);
        var counts = new StudyChanges(extent, Selection.Only(layout, stored.Only));
        var pieces = (Folds: ledger.CountFolds(), Checkpoints: ledger.Checkpoints().Count);
        display.Study(stored, study.State, extent, counts, study.Progress, pieces, study.Fault, folder: null);
    }
}
