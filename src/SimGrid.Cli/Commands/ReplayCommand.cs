using System.CommandLine;
using SimGrid.Cli.Output;
using SimGrid.Core;
using SimGrid.Inputs.Messages;
using SimGrid.Storage.Folders;
using SimGrid.Storage.Ledgers;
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

    public ReplayCommand()
        : base("replay", "Runs one fit again, in the foreground, and compares it with the stored one. Changes no result.")
    {
        _scenario = Takes<string>(
            "--scenario", "S", "The scenario's label, such as n=50,sigma=1. Not needed if there is only one.");
        _replication = Takes<string>("--replication", "R", "The replication, from 1. Not needed if there is only one.");
        _method = Takes<string>("--method", "M", "The method's label. Not needed if there is only one.");
        _saveData = Takes<string>("--save-data", "DIR", "Writes the fit's data and truth there as CSV.");
    }

    protected override Task<ExitCode> Execute(Invocation call, ResultsFolder folder)
    {
        using var ledger = folder.Open();
        using var plan = folder.Restore(ledger.Study, call.Catalog);
        plan.Echo(TextWriter.Synchronized(call.Terminal.Error));
        var layout = plan.Layout;
        var scenario = ChosenScenario(call, layout);
        var method = ChosenMethod(call, layout);
        var replication = ChosenReplication(call, layout);

        Exception? failure = null;
        var runner = new FitRunner(plan, scenario, new FitStore()) { Failed = error => failure = error };
        if (call.Get(_saveData) is { } destination && runner.TrySample(replication) is { } sample)
        {
            call.Terminal.Note($"Wrote {string.Join(", ", SampleFiles.Save(sample, destination))}");
        }

        var record = runner.Run(method, replication, CancellationToken.None);
        call.Terminal.Out.WriteLine(
            Wording.Printable($"{layout.Label(scenario)}, {layout.Methods[method].Label}, replication {replication}"));
        FitDisplay.Show(call.Terminal, record, failure is FitException ? null : failure);

        var stored = ledger.Fits(layout.Cell(scenario, method), new ReplicationRange(replication, replication)).ToList();
        call.Terminal.Note(stored switch
        {
            [] => "The folder does not hold this fit.",
            [var fit] when LedgerEntry.SameResult(fit.Record, record) => "The result is identical to the stored one.",
            _ => "The result differs from the stored one. The manifest lists the builds and machines that made the folder.",
        });
        return Task.FromResult(record.Status == FitStatus.Ok ? ExitCode.Done : ExitCode.FailedFits);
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

    private int ChosenMethod(Invocation call, StudyLayout layout)
    {
        var methods = call.Get(_method) is { } name
            ? Selection.MethodsNamed(layout, name, new Place(_method.Name))
            : Selection.All(layout).Methods;
        return TheOnly(_method, methods, index => layout.Methods[index].Label);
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
