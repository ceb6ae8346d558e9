using System.Text.Json.Nodes;
using SimGrid.Inputs.Messages;
using SimGrid.Storage.Cluster;
using SimGrid.Storage.Folders;

namespace SimGrid.Cli.Output;

internal sealed class StatusDisplay(TextWriter output, bool asJson)
{
    public static string Word(StudyState state) => state.ToString().ToLowerInvariant();

    public void Study(
        StoredStudy study, string state, StudyChanges counts, LiveProgress? live, (long Folds, long Checkpoints) pieces,
        string? fault)
    {
        var running = Math.Min(live?.Running ?? 0, counts.New);
        var secondsLeft = counts.New == 0 ? 0 : live?.SecondsLeft;
        (string Name, long Value)[] numbers =
        [
            ("total", counts.Total), ("done", counts.Done), ("failed", counts.Failed), ("running", running),
            ("waiting", counts.New - running), ("folds", pieces.Folds), ("checkpoints", pieces.Checkpoints),
        ];
        if (asJson)
        {
            var json = new JsonObject
            {
                ["name"] = study.Layout.Name,
                ["state"] = state,
                ["only"] = new JsonArray([.. study.Only.Select(each => (JsonNode)each)]),
            };
            Array.ForEach(numbers, number => json[number.Name] = number.Value);
            json["seconds_left"] = secondsLeft;
            json["fault"] = fault;
            output.WriteLine(json.ToJsonString());
            return;
        }

        var only = study.Only.Count > 0 ? $" (only {Wording.List(study.Only)})" : "";
        output.WriteLine(Wording.Printable($"{study.Layout.Name}: {state}{only}{(fault is null ? "" : $": {fault}")}"));
        Array.ForEach(numbers, number => output.WriteLine($"{number.Name,-11} {Wording.Number(number.Value),13}"));
        output.WriteLine($"{"time left",-11} {(secondsLeft is { } left ? Phrases.Duration(left) : "unknown"),13}");
    }

    public void Cluster(List<WorkerOffer> workers, List<ClusterStudy> studies)
    {
        if (asJson)
        {
            output.WriteLine(new JsonObject
            {
                ["workers"] = new JsonArray([.. workers.Select(each => new JsonObject
                {
                    ["silo"] = each.Silo, ["host"] = each.Host, ["ready"] = each.Gateway is not null,
                    ["threads"] = each.Threads, ["busy"] = each.Busy,
                })]),
                ["studies"] = new JsonArray([.. studies.Select(each => new JsonObject
                {
                    ["name"] = each.Name, ["state"] = Word(each.State), ["coordinator"] = each.Coordinator,
                })]),
            }.ToJsonString());
            return;
        }

        output.WriteLine(Wording.Count(workers.Count, "worker"));
        workers.ForEach(each => output.WriteLine(Wording.Printable(
            $"  {each.Silo} on {each.Host}: "
            + (each.Gateway is null ? "not ready" : $"{each.Busy} of {each.Threads} threads busy"))));
        output.WriteLine(studies.Count == 1 ? "1 study" : $"{studies.Count} studies");
        studies.ForEach(each => output.WriteLine(Wording.Printable($"  {each.Name}: {Word(each.State)}")));
    }
}
