using System.CommandLine;
using System.Globalization;
using System.Text.Json.Nodes;
using SimGrid.Inputs.Messages;
using SimGrid.Storage.Folders;

namespace SimGrid.Cli.Commands;

internal sealed class RevisionsCommand : FolderCommand
{
    private readonly Option<string> _format;

    public RevisionsCommand()
        : base("revisions", "Lists each form of the study that was run into a folder, with its date and what changed.") =>
        _format = Takes<string>("--format", "table|json", "By default table.");

    protected override Task<ExitCode> Execute(Invocation call, ResultsFolder folder)
    {
        var format = call.Choice(_format, "table", "json");
        using var ledger = folder.Open();
        var revisions = ledger.Revisions();
        IEnumerable<string> lines = format == "json"
            ? [new JsonArray([.. revisions.Select(JsonOf)]).ToJsonString()]
            : [Row("revision", "date", "changes"), .. revisions.SelectMany(RowsOf)];
        foreach (var line in lines)
        {
            call.Terminal.Out.WriteLine(line);
        }

        return Task.FromResult(ExitCode.Done);
    }

    private static JsonObject JsonOf(Revision revision) => new()
    {
        ["revision"] = revision.Number,
        ["date"] = revision.Date?.ToString("yyyy-MM-dd'T'HH:mm:ss'Z'", CultureInfo.InvariantCulture),
        ["changes"] = new JsonArray([.. revision.Changes.Select(change => (JsonNode)change)]),
    };

    private static IEnumerable<string> RowsOf(Revision revision)
    {
        var date = revision.Date?.ToLocalTime().ToString("yyyy-MM-dd HH:mm", CultureInfo.InvariantCulture);
        var first = date is null ? "what the folder held before it had revisions" : "the first run";
        var changes = revision.Changes.DefaultIfEmpty(first).ToList();
        return [Row($"{revision.Number}", date ?? "unknown", changes[0]), .. changes[1..].Select(change => Row("", "", change))];
    }

    private static string Row(string number, string date, string change) =>
        $"{number,-8}  {date,-16}  {Wording.Printable(change)}";
}
