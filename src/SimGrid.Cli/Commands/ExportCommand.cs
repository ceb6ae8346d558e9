using System.CommandLine;
using SimGrid.Storage.Folders;
using SimGrid.Storage.Tables;

namespace SimGrid.Cli.Commands;

internal sealed class ExportCommand : FolderCommand
{
    private readonly Option<string> _table;

    public ExportCommand()
        : base("export", "Prints one table as CSV, in a fixed order and at full precision.") =>
        _table = Takes<string>("--table", string.Join('|', Table.All.Select(table => table.Name)), "The table.", required: true);

    protected override Task<ExitCode> Execute(Invocation call, ResultsFolder folder)
    {
        var table = call.Choice(_table, Table.All, choice => choice.Name);
        using var ledger = folder.Open();
        var layout = ledger.Study.Layout;
        var csv = new CsvRowWriter(call.Terminal.Out, table.Columns(layout).Select(column => column.Name));
        var scenarios = Enumerable.Range(0, layout.Scenarios.Count);
        ledger.InSnapshot(() => Table.Write(ledger, scenarios, [(table, csv)], CancellationToken.None));
        return Task.FromResult(ExitCode.Done);
    }
}
