using System.CommandLine;
using SimGrid.Cli.Output;
using SimGrid.Inputs.Messages;
using SimGrid.Storage.Cluster;
using SimGrid.Storage.Folders;
using SimGrid.Storage.Results;
using SimGrid.Storage.Tables;
using SimGrid.Studies.Planning;

namespace SimGrid.Cli.Commands;

internal sealed class PullCommand : SimGridCommand
{
    private readonly Argument<string> _study;
    private readonly Option<string> _out;
    private readonly ClusterOption _cluster;

    public PullCommand()
        : base("pull", "Writes a results folder with all that a cluster has of a study so far.")
    {
        _study = Needs("STUDY", "The study's name, or its results folder.");
        _out = Takes<string>("--out", "DIR", "The results folder. By default results/<name>.");
        _cluster = new ClusterOption(this);
    }

    public override Task<ExitCode> Execute(Invocation call)
    {
        using var database = _cluster.Connect(call);
        var named = NamedStudy.Of(call.Get(_study));
        var study = new ClusterStudies(database).Get(named.Name);
        var folder = call.Folder(call.Get(_out) ?? named.Folder ?? DefaultFolder(study.Name));
        using var writer = FolderWriter.Lock(folder, study.Name, call.Terminal.Note);
        var exchange = new ClusterExchange(database, writer);
        exchange.Adopt(study);
        using var ledger = folder.Open();
        var layout = ledger.Study.Layout;
        exchange.Pull(study, layout);

        var tables = new TablePublisher(writer, ledger);
        writer.WriteManifest(ledger);
        tables.Renew();
        tables.Publish(unfinishedToo: true, CancellationToken.None);

        var counts = new StudyChanges(layout, Selection.Only(layout, ledger.Study.Only), ledger);
        call.Terminal.Note(
            $"{study.Name}: {Phrases.Counts(counts)}, {Wording.Number(counts.New)} to go. The tables are in {folder.Location}");
        SetAsideMethods.Describe(ledger.Extent, counts).ForEach(call.Terminal.Note);
        return Task.FromResult(counts.Failed > 0 ? ExitCode.FailedFits : ExitCode.Done);
    }

    // The name comes from the database, and must not lead out of the folder of results.
    private static string DefaultFolder(string name)
    {
        if (!StudyName.IsValid(name))
        {
            throw new InvalidDataException(name);
        }

        return Path.Combine("results", name);
    }
}
