using System.CommandLine;
using SimGrid.Cli.Output;
using SimGrid.Inputs.Messages;
using SimGrid.Storage.Folders;
using SimGrid.Storage.Results;
using SimGrid.Storage.Tables;

namespace SimGrid.Cli.Commands;

internal sealed class ExportCommand : FolderCommand
{
    private readonly Option<string> _table;
    private readonly Option<string> _saved;
    private readonly Option<string> _typed;
    private readonly RevisionOption _revision = new();

    public ExportCommand()
        : base("export", "Prints one table as CSV, in a fixed order and at full precision, or writes the saved objects.")
    {
        _table = Takes<string>("--table", string.Join('|', Table.All.Select(table => table.Name)), "The table.");
        _saved = Takes<string>("--saved", "DIR", "Writes there a file for each object that a fit saved, and lists them as CSV.");
        _typed = ExactOutput.AddTyped(this);
        Add(_revision);
    }

    protected override Task<ExitCode> Execute(Invocation call, ResultsFolder folder)
    {
        if (call.Has(_table) == call.Has(_saved))
        {
            var tables = Wording.List(Table.All.Select(table => table.Name));
            throw new InputException(new Place("simgrid export"), $"give either --table, with one of {tables}, or --saved DIR");
        }

        var name = call.Choice(_table, Table.All.Select(table => table.Name));
        var destination = call.Destination(_saved);
        using var ledger = _revision.Open(call, folder);
        using var output = new ExactOutput(call, _typed);
        ledger.InSnapshot(() =>
        {
            var results = new StudyResults(ledger);
            if (destination is null)
            {
                PrintTable(output, results, Table.All.First(table => table.Name == name));
            }
            else
            {
                WriteObjects(call.Terminal, output, results, destination);
            }
        });
        return Task.FromResult(ExitCode.Done);
    }

    private static void PrintTable(ExactOutput output, StudyResults results, Table table)
    {
        var writer = output.Open(table.Columns(results));
        var scenarios = Enumerable.Range(0, results.Layout.Scenarios.Count);
        Table.Write(results, scenarios, [(table, writer)], CancellationToken.None);
        writer.Finish();
    }

    private static void WriteObjects(Terminal terminal, ExactOutput output, StudyResults results, string destination)
    {
        var count = new SavedFiles(results.Ledger.Study.Layout, destination).WriteAll(results, output.Open);
        terminal.Note(count > 0
            ? $"Wrote {Wording.Count(count, "file")} in {destination}"
            : "No fit has saved an object. A script keeps one by returning it as 'saved'."
                + " A sampler keeps its draws with 'keep: draws'.");
    }
}
