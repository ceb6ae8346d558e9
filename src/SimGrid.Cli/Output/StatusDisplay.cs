using System.Text.Json.Nodes;
using SimGrid.Inputs.Messages;
using SimGrid.Storage.Cluster;
using SimGrid.Storage.Folders;
using SimGrid.Storage.Ledgers;

namespace SimGrid.Cli.Output;

internal sealed class StatusDisplay(TextWriter output, bool asJson)
{
    public static string Word(StudyState state) => state.ToString().ToLowerInvariant();

    /// <param name="folder">Null on a cluster.</param>
    public void Study(
        StoredStudy study, string state, StudyChanges counts, LiveProgress? live, (long Folds, long Checkpoints) pieces,
        string? fault, LedgerReader? folder)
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
            StudyAsJson(study, state, numbers, secondsLeft, fault, folder);
        }
        else
        {
            var revision = folder is { IsLatest: false } ? $", revision {folder.Revision} of {folder.LatestRevision}" : "";
            StudyAsText(study, state + revision, numbers, secondsLeft, fault);
        }
    }

    /// <summary>Sentences for a person, which JSON leaves out.</summary>
    public void Remarks(List<string> lines)
    {
        if (!asJson)
        {
            lines.ForEach(line => output.WriteLine(Wording.Printable(line)));
        }
    }

    public void Cluster(List<WorkerStatus> workers, List<ClusterStudy> studies)
    {
        if (asJson)
        {
            ClusterAsJson(workers, studies);
        }
        else
        {
            ClusterAsText(workers, studies);
        }
    }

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

    private void StudyAsJson(
        StoredStudy study, string state, (string, long)[] numbers, double? secondsLeft, string? fault, LedgerReader? folder)
    {
        var json = new JsonObject
        {
            ["name"] = study.Layout.Name,
            ["revision"] = folder?.Revision,
            ["revision_id"] = folder?.RevisionId,
            ["state"] = state,
            ["only"] = new JsonArray([.. study.Only.Select(each => (JsonNode)each)]),
        };
        foreach (var (name, value) in numbers)
        {
            json[name] = value;
        }

        json["seconds_left"] = secondsLeft;
        json["fault"] = fault;
        output.WriteLine(json.ToJsonString());
    }

    private void StudyAsText(StoredStudy study, string state, (string, long)[] numbers, double? secondsLeft, string? fault)
    {
        var only = study.Only.Count > 0 ? $" (only {Wording.List(study.Only)})" : "";
        var cause = fault is null ? "" : $": {fault}";
        output.WriteLine(Wording.Printable($"{study.Layout.Name}: {state}{only}{cause}"));
        foreach (var (name, value) in numbers)
        {
            Row(name, Wording.Number(value));
        }

        Row("time left", secondsLeft is { } left ? Phrases.Duration(left) : "unknown");

        void Row(string name, string value) => output.WriteLine($"{name,-11} {value,13}");
    }

    private void ClusterAsJson(List<WorkerStatus> workers, List<ClusterStudy> studies)
    {
        var json = new JsonObject
        {
            ["workers"] = new JsonArray([.. workers.Select(JsonOf)]),
            ["studies"] = new JsonArray([.. studies.Select(JsonOf)]),
        };
        output.WriteLine(json.ToJsonString());
    }

    private void ClusterAsText(List<WorkerStatus> workers, List<ClusterStudy> studies)
    {
        output.WriteLine(Wording.Count(workers.Count, "worker"));
        foreach (var worker in workers)
        {
            var load = worker.Gateway is null ? "not ready" : $"{worker.Busy} of {worker.Threads} threads busy";
            output.WriteLine(Wording.Printable($"  {worker.Silo} on {worker.Host}: {load}"));
        }

        output.WriteLine(studies.Count == 1 ? "1 study" : $"{studies.Count} studies");
        foreach (var study in studies)
        {
            output.WriteLine(Wording.Printable($"  {study.Name}: {Word(study.State)}"));
        }
    }
}
