using System.CommandLine;
using System.Text.Json.Nodes;
using SimGrid.Results;
using SimGrid.Studies;

namespace SimGrid.Cli.Commands;

internal sealed class StatusCommand : FolderCommand
{
    private readonly Option<string> _format;

    public StatusCommand()
        : base("status", "Counts a folder's fits. Works during a run.") =>
            _format = Takes<string>("--format", "table|json", "By default table.");

    protected override Task<ExitCode> Execute(Invocation call, ResultsFolder folder)
    {
        var format = call.Choice(_format, ["table", "json"], name => name);
        using var ledger = folder.Open();
        var (layout, _, _, only) = ledger.Study;
        var live = folder.Live();
        var counts = new StudyChanges(layout, Selection.Only(layout, only), ledger);
        var running = Math.Min(live?.Running ?? 0, counts.New);
        var secondsLeft = counts.New == 0 ? 0 : live?.SecondsLeft;
        var state = live is not null ? "running" : counts.New == 0 ? "finished" : "stopped";
        var (folds, checkpoints) = ledger.Pieces();
        (string Name, long Value)[] numbers =
        [
            ("total", counts.Total), ("done", counts.Done), ("failed", counts.Failed), ("running", running),
            ("waiting", counts.New - running), ("folds", folds), ("checkpoints", checkpoints),
        ];
        var output = call.Terminal.Out;
        if (format == "json")
        {
            var json = new JsonObject
            {
                ["name"] = layout.Name,
                ["state"] = state,
                ["only"] = new JsonArray([.. only.Select(each => (JsonNode)each)]),
            };
            Array.ForEach(numbers, number => json[number.Name] = number.Value);
            json["seconds_left"] = secondsLeft;
            output.WriteLine(json.ToJsonString());
        }
        else
        {
            output.WriteLine($"{layout.Name}: {state}{(only.Count > 0 ? $" (only {Wording.List(only)})" : "")}");
            Array.ForEach(numbers, number => output.WriteLine($"{number.Name,-11} {Wording.Number(number.Value),13}"));
            output.WriteLine($"{"time left",-11} {(secondsLeft is { } left ? Phrases.Duration(left) : "unknown"),13}");
        }

        return Task.FromResult(ExitCode.Done);
    }
}
