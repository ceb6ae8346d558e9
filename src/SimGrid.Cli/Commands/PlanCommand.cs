using System.CommandLine;
using SimGrid.Cli.Output;
using SimGrid.Inputs.Messages;
using SimGrid.Storage.Folders;
using SimGrid.Studies.Fitting;
using SimGrid.Studies.Planning;

namespace SimGrid.Cli.Commands;

internal sealed class PlanCommand : StudyCommand
{
    private readonly Option<bool> _time;

    public PlanCommand()
        : base("plan", "Checks a study and counts its fits: done, new, outdated and why. Changes nothing.") =>
        _time = Takes<bool>("--time", null, "Estimates the cost from a pilot, which is not stored.");

    protected override Task<ExitCode> Execute(Invocation call, RunRequest request)
    {
        var output = call.Terminal.Out;
        var layout = request.Plan.Layout;
        var changes = request.Compare();
        List<string> lines =
        [
            Phrases.Size(layout, request.Selection, changes),
            .. layout.Factors.Select(factor => $"  {factor.Name}: {Levels(factor)}"),
            $"  methods: {Wording.List(request.Selection.Methods.Select(method => layout.Methods[method].Label))}",
            .. request.Plan.OuterInWords() is { } outer ? [$"  replications: {outer}"] : Array.Empty<string>(),
            .. from method in request.Selection.Methods
               let tuning = request.Plan.TuningInWords(method)
               where tuning is not null
               select $"  {layout.Methods[method].Label} tunes {tuning}",
            $"  results: {request.Folder.Location}",
            .. Phrases.Changes(changes),
        ];
        lines.ForEach(line => output.WriteLine(Wording.Printable(line)));
        if (changes.OtherVersions?.Description is { } versions)
        {
            call.Terminal.Warn($"{versions}. A run repeats a few, and stops if they differ; --recompute-versions replaces them");
        }

        if (call.Get(_time))
        {
            ShowTime(output, request, changes);
        }

        return Task.FromResult(ExitCode.Done);
    }

    private static string Levels(Factor factor) => Wording.List(factor.Levels.Select(level => level ?? "null"));

    private static void ShowTime(TextWriter output, RunRequest request, StudyChanges changes)
    {
        var total = 0.0;
        var pilots = new List<Pilot>();
        var methods = request.Selection.Methods.Where(method => changes.ToDoByMethod[method] > 0).ToList();
        foreach (var method in methods)
        {
            output.Flush();
            var pilot = new Pilot(request.Plan, changes.Unfinished, method);
            var seconds = pilot.SecondsPerFit * changes.ToDoByMethod[method];
            total += seconds;
            pilots.Add(pilot);

            var label = Wording.Printable(request.Plan.Layout.Methods[method].Label);
            var failures = pilot.Failed > 0 ? ", with failures" : "";
            output.WriteLine($"  {label}: {Estimate([pilot], seconds)}, from {Wording.Count(pilot.Fits, "pilot fit")}{failures}");
        }

        // Folds spread over the workers, but one untuned fit does not.
        var workers = methods.Exists(request.Plan.IsTuned)
            ? request.Workers
            : Math.Clamp(changes.New + changes.Outdated, 1, request.Workers);
        output.WriteLine(
            $"Estimated time for the fits: {Estimate(pilots, total / workers)} on {Wording.Count(workers, "worker")}");
    }

    private static string Estimate(List<Pilot> pilots, double seconds)
    {
        var duration = Phrases.Duration(seconds);
        if (pilots.Exists(pilot => pilot.IsLeast))
        {
            return $"more than {duration}";
        }

        return pilots.Exists(pilot => pilot.IsMost) ? $"up to about {duration}" : $"about {duration}";
    }
}
