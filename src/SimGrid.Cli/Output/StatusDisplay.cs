using System.Text.Json.Nodes;
using SimGrid.Inputs.Messages;
using SimGrid.Storage.Cluster;
using SimGrid.Storage.Folders;
using SimGrid.Storage.Ledgers;
using SimGrid.Storage.Results;

namespace SimGrid.Cli.Output;

internal sealed class StatusDisplay(TextWriter output, bool asJson)
{
    /// <summary>Whether the folder is among the <see cref="OwnFolders"/>, whose objects the packages may load.</summary>
    public bool IsOwnFolder { get; set; }

    /// <param name="folder">Null on a cluster.</param>
    public void Study(
        StoredStudy study, StudyState state, Extent extent, StudyChanges counts, LiveProgress? live,
        (long Folds, long Checkpoints) pieces, string? fault, LedgerReader? folder)
    {
        var running = Math.Min(live?.Running ?? 0, counts.New);
        var secondsLeft = counts.New == 0 ? 0 : live?.SecondsLeft;
        (string Name, long Value)[] numbers =
        [
            ("total", counts.Total),
            ("done", counts.Done),
            ("failed", counts.Failed),
            ("running", running),
            ("waiting", counts.New - running),
            (asJson ? "set_aside" : "set aside", counts.SetAside),
            ("folds", pieces.Folds),
            ("checkpoints", pieces.Checkpoints),
        ];
        if (asJson)
        {
            output.WriteLine(AsJson().ToJsonString());
            return;
        }

        var revision = folder is { IsLatest: false } ? $", revision {folder.Revision} of {folder.LatestRevision}" : "";
        var only = study.Only.Count > 0 ? $" (only {Wording.List(study.Only)})" : "";
        var cause = fault is null ? "" : $": {fault}";
        Line($"{study.Layout.Name}: {Word(state)}{revision}{only}{cause}");
        Array.ForEach(numbers, number => Row(number.Name, Wording.Number(number.Value)));
        Row("time left", secondsLeft is { } left ? Phrases.Duration(left) : "unknown");
        SetAsideMethods.Describe(extent, counts).ForEach(Line);

        void Row(string name, string value) => Line($"{name,-11} {value,13}");

        JsonObject AsJson()
        {
            var json = new JsonObject
            {
                ["name"] = study.Layout.Name,
                ["revision"] = folder?.Revision,
                ["revision_id"] = folder?.RevisionId,
                ["state"] = Word(state),
                ["only"] = new JsonArray([.. study.Only.Select(each => (JsonNode)each)]),
            };
            Array.ForEach(numbers, number => json[number.Name] = number.Value);
            json["seconds_left"] = secondsLeft;
            json["fault"] = fault;
            json["trusted"] = IsOwnFolder;
            return json;
        }
    }

    public void Cluster(List<WorkerStatus> workers, List<ClusterStudy> studies)
    {
        if (asJson)
        {
            var json = new JsonObject
            {
                ["workers"] = new JsonArray([.. workers.Select(JsonOf)]),
                ["studies"] = new JsonArray([.. studies.Select(JsonOf)]),
            };
            output.WriteLine(json.ToJsonString());
            return;
        }

        Line(Wording.Count(workers.Count, "worker"));
        foreach (var worker in workers)
        {
            var load = worker.Gateway is null ? "not ready" : $"{worker.Busy} of {worker.Threads} threads busy";
            Line($"  {worker.Silo} on {worker.Host}: {load}");
        }

        Line(studies.Count == 1 ? "1 study" : $"{studies.Count} studies");
        studies.ForEach(study => Line($"  {study.Name}: {Word(study.State)}"));
    }

    private static string Word(StudyState state) => state.ToString().ToLowerInvariant();

    private static JsonObject JsonOf(WorkerStatus worker) => new()
    {
        ["silo"] = worker.Silo,
        ["host"] = worker.Host,
        ["ready"] = worker.Gateway is not null,
        ["threads"] = worker.Threads,
        ["busy"] = worker.Busy,
    };

    private static JsonObject JsonOf(ClusterStudy study) => new()
    {
        ["name"] = study.Name,
        ["state"] = Word(study.State),
        ["coordinator"] = study.Coordinator,
    };

    private void Line(string text) => output.WriteLine(Wording.Printable(text));
}
