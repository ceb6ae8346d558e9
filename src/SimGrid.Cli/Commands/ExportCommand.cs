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

    public ExportCommand()
        : base("export", "Prints one table as CSV, in a fixed order and at full precision, or writes the saved objects.")
    {
        _table = Takes<string>("--table", string.Join('|', Table.All.Select(table => table.Name)), "The table.");
        _saved = Takes<string>("--saved", "DIR", "Writes there a file for each object that a fit saved, and lists them as CSV.");
    }

    protected override Task<ExitCode> Execute(Invocation call, ResultsFolder folder)
    {
        if (call.Has(_table) == call.Has(_saved))
        {
            var tables = Wording.List(Table.All.Select(table => table.Name));
            throw new InputException(new Place("simgrid export"), $"give either --table, with one of {tables}, or --saved DIR");
        }

        var table = call.Choice(_table, Table.All, choice => choice.Name);
        var destination = call.Destination(_saved);
        using var ledger = folder.Open();
        ledger.InSnapshot(() =>
        {
            var results = new StudyResults(ledger);
            if (destination is null)
            {
                PrintTable(call.Terminal, results, table);
            }
            else
            {
                WriteObjects(call.Terminal, results, destination);
            }
        });
        return Task.FromResult(ExitCode.Done);
    }

    private static void PrintTable(Terminal terminal, StudyResults results, Table table)
    {
        var csv = new CsvRowWriter(terminal.Out, table.Columns(results).Select(column => column.Name));
        var scenarios = Enumerable.Range(0, results.Layout.Scenarios.Count);
        Table.Write(results, scenarios, [(table, csv)], CancellationToken.None);
    }

    private static void WriteObjects(Terminal terminal, StudyResults results, string destination)
    {
        var count = new SavedFiles(results.Ledger.Study.Layout, destination).WriteAll(results, terminal.Out);
        terminal.Note(count > 0
            ? $"Wrote {Wording.Count(count, "file")} in {destination}"
            : "No fit has saved an object. With 'edition: 2' in the study, a script keeps one by returning it as 'saved'.");
    }
}
