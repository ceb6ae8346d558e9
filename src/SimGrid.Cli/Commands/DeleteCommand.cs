using System.CommandLine;
using SimGrid.Cli.Output;
using SimGrid.Inputs.Messages;
using SimGrid.Storage.Cluster;
using SimGrid.Storage.Ledgers;

namespace SimGrid.Cli.Commands;

internal sealed class DeleteCommand : SimGridCommand
{
    private readonly Argument<string> _study;
    private readonly ClusterOption _cluster;
    private readonly Option<bool> _yes;

    public DeleteCommand()
        : base("delete", "Removes a study and all its results from a cluster's database. No results folder is changed.")
    {
        _study = Needs("STUDY", "The study's name, or its results folder.");
        _cluster = new ClusterOption(this);
        _yes = Takes<bool>("--yes", null, "Goes ahead. Without it, the command only says what would be lost.");
    }

    public override Task<ExitCode> Execute(Invocation call)
    {
        using var database = _cluster.Connect(call);
        var studies = new ClusterStudies(database);
        var study = studies.Get(NamedStudy.Of(call.Get(_study)).Name);
        var place = new Place(study.Name);
        var stored = studies.Ledger(study).Tallies(ReplicationRange.All.Last).Values.Sum(tally => (long)tally.Stored);
        var fits = Wording.Count(stored, "fit");
        if (study.State != StudyState.Running && !call.Get(_yes))
        {
            var pull = $"simgrid pull {Phrases.Argument(study.Name)}";
            throw new InputException(place, $"this would delete {fits} for good. Keep them with '{pull}', and then add --yes");
        }

        if (!studies.Delete(study))
        {
            throw new InputException(place, "the study is running. Stop it first with 'simgrid cancel'");
        }

        call.Terminal.Note($"Deleted {study.Name} and its {fits} from the cluster.");
        return Task.FromResult(ExitCode.Done);
    }
}
