using System.CommandLine;
using SimGrid.Cli.Output;
using SimGrid.Cli.Sessions;
using SimGrid.Core;
using SimGrid.Inputs.Messages;
using SimGrid.Reports.Summaries;
using SimGrid.Storage.Folders;
using SimGrid.Storage.Ledgers;
using SimGrid.Storage.Results;
using SimGrid.Storage.Tables;
using SimGrid.Studies.Fitting;
using SimGrid.Studies.Planning;

namespace SimGrid.Cli.Commands;

internal sealed class ReplayCommand : FolderCommand
{
    private readonly Option<string> _scenario;
    private readonly Option<string> _replication;
    private readonly Option<string> _method;
    private readonly Option<string> _saveData;
    private readonly Option<string> _saved;
    private readonly Option<string> _unpack = new("--unpack") { Hidden = true };
    private readonly Option<bool> _generator = new("--generator") { Hidden = true };
    private readonly RevisionOption _revision = new();

    public ReplayCommand()
        : base("replay", "Runs one fit again, in the foreground, and compares it with the stored one. Changes no result.")
    {
        _scenario = Takes<string>(
            "--scenario", "S", "The scenario's label, such as n=50,sigma=1. Not needed if there is only one.");
        _replication = Takes<string>("--replication", "R", "The replication, from 1. Not needed if there is only one.");
        _method = Takes<string>("--method", "M", "The method's label. Not needed if there is only one.");
        _saveData = Takes<string>("--save-data", "DIR", "Writes the fit's data and truth there as CSV.");
        _saved = Takes<string>("--saved", "DIR", "Writes there the object that the fit saves, or a sampler's draws.");
        Add(_revision);
        Add(_unpack);
        Add(_generator);
    }

    protected override Task<ExitCode> Execute(Invocation call, ResultsFolder folder)
    {
        using var ledger = _revision.Open(call, folder);
        using var plan = folder.Restore(ledger.Study, call.Catalog);
        var layout = plan.Layout;
        var scenario = ChosenScenario(call, layout);
        var results = new StudyResults(ledger);
        var shown = call.Get(_generator) ? results.Methods[0] : ChosenMethod(call, results);
        var method = shown.Call;
        var replication = ChosenReplication(call, layout);
        if (layout.Cell(scenario, method) != ledger.Study.Layout.Cell(scenario, method))
        {
            throw new InputException(
                new Place(folder.Location),
                "an earlier SimGrid made this fit, and this one would give other numbers. Run the study again to replay it");
        }

        var objectFolder = call.Destination(_saved);

        Exception? failure = null;
        var runner = new FitRunner(plan, scenario, new FitStore())
        {
            Failed = error => failure = error,
            KeepsDraws = objectFolder is not null,
        };
        if (call.Get(_saveData) is { } destination && runner.Export(replication) is { IsEmpty: false } data)
        {
            call.Terminal.Note($"Wrote {string.Join(", ", SampleFiles.Save(data, destination))}");
        }

        var stored = ledger.Fits(layout.Cell(scenario, method), new ReplicationRange(replication, replication)).ToList();
        var place = new FitPlace(scenario, method, replication);
        var unpacked = call.Destination(_unpack) is { } unpacking && call.Terminal.Hints.Session is { } language
            ? new UnpackedFit(plan, place, unpacking, language) { Origin = OriginOf(ledger) }
            : null;
        if (call.Get(_generator))
        {
            unpacked?.WriteGenerating();
            return Task.FromResult(ExitCode.Done);
        }

        if (unpacked?.WriteFitting(stored.Select(fit => fit.Record).FirstOrDefault()) == true)
        {
            return Task.FromResult(ExitCode.Done);
        }

        plan.Echo(TextWriter.Synchronized(call.Terminal.Error));
        var record = runner.Run(method, replication, CancellationToken.None);
        var share = shown.ShareOf(record);
        call.Terminal.Out.WriteLine(Wording.Printable($"{layout.Label(scenario)}, {shown.Label}, replication {replication}"));
        FitDisplay.Show(call.Terminal, share, failure is FitException ? null : failure);
        if (record.Saved is { } saved)
        {
            call.Terminal.Note(objectFolder is null
                ? $"The fit saves an object of {Wording.Count(saved.Content.Length, "byte")}. To have it, add --saved DIR"
                : $"Wrote {new SavedFiles(layout, objectFolder).Write(scenario, method, replication, saved)}");
        }
        else if (objectFolder is not null)
        {
            call.Terminal.Note("The fit saves no object.");
        }

        call.Terminal.Note(stored switch
        {
            [] => "The folder does not hold this fit.",
            [var fit] when LedgerEntry.SameResult(fit.Record, record) => "The result is identical to the stored one.",
            _ => "The result differs from the stored one. The manifest lists the builds and machines that made the folder.",
        });
        return Task.FromResult(share.Status == FitStatus.Ok ? ExitCode.Done : ExitCode.FailedFits);
    }

    private static string? OriginOf(LedgerReader ledger)
    {
        var reads = ledger.Notes(NoteKind.Read).Select(noted => noted.Note.Name.Split(' ', 2));
        var hasBorrowed = reads.Any(read => read is ["file" or "folder", var path] && !Path.IsPathRooted(path));
        return hasBorrowed ? ledger.Study.Home?.Session?.Directory : null;
    }

    private static int TheOnly(Option option, IReadOnlyList<int> candidates, Func<int, string> label)
    {
        if (candidates.Count != 1)
        {
            throw new InputException(new Place(option.Name), $"name one of {Wording.List(candidates.Select(label))}");
        }

        return candidates[0];
    }

    private int ChosenScenario(Invocation call, StudyLayout layout) => call.Get(_scenario) is { } label
        ? Selection.FindScenario(layout, label, _scenario.Name)
        : TheOnly(_scenario, Selection.All(layout).Scenarios, layout.Label);

    private ShownMethod ChosenMethod(Invocation call, StudyResults results)
    {
        var layout = results.Ledger.Study.Layout;
        var name = call.Get(_method);
        var namesCall = layout.Methods.Any(method => method.Label == name);
        if (name is not null && !namesCall && results.FindShared(name) is { } shared)
        {
            return shared;
        }

        var methods = name is null ? Selection.All(layout).Methods : CallsNamed(name, results);
        var whole = TheOnly(_method, methods, index => layout.Methods[index].Label);
        return new ShownMethod(layout.Methods[whole].Label, layout.Methods[whole].Label, whole);
    }

    private IReadOnlyList<int> CallsNamed(string name, StudyResults results)
    {
        var layout = results.Ledger.Study.Layout;
        try
        {
            return Selection.MethodsNamed(layout, name, new Place(_method.Name));
        }
        catch (InputException)
        {
            var known = results.Methods.Select(method => method.Label).Union(layout.Methods.Select(method => method.Label));
            throw new InputException(new Place(_method.Name), Wording.Unknown("method", name, known));
        }
    }

    private int ChosenReplication(Invocation call, StudyLayout layout)
    {
        var given = call.Count(_replication, layout.Replications);
        if (given is null && layout.Replications != 1)
        {
            throw new InputException(new Place(_replication.Name), $"name one from 1 to {layout.Replications}");
        }

        return given ?? 1;
    }
}
