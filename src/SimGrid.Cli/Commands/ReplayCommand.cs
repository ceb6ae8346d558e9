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
        var scenario = call.Get(_scenario) is { } label
            ? Selection.FindScenario(layout, label, _scenario.Name)
            : TheOnly(_scenario, Selection.All(layout).Scenarios, layout.Label);
        var methods = call.Get(_method) is { } name
            ? Selection.MethodsNamed(layout, name, new Place(_method.Name))
            : Selection.All(layout).Methods;
        var method = TheOnly(_method, methods, index => layout.Methods[index].Label);
        var replication = call.Count(_replication, layout.Replications)
            ?? (layout.Replications == 1
                ? 1
                : throw new InputException(new Place(_replication.Name), $"name one from 1 to {layout.Replications}"));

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

    private static int TheOnly(Option option, IReadOnlyList<int> candidates, Func<int, string> label) => candidates.Count == 1
        ? candidates[0]
        : throw new InputException(new Place(option.Name), $"name one of {Wording.List(candidates.Select(label))}");
}
