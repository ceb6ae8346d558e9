using System.CommandLine;
using SimGrid.Cli.Output;
using SimGrid.Inputs.Messages;
using SimGrid.Storage.Folders;
using SimGrid.Studies.Fitting;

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
            .. layout.Factors.Select(
                factor => $"  {factor.Name}: {Wording.List(factor.Levels.Select(level => level ?? "null"))}"),
            $"  methods: {Wording.List(request.Selection.Methods.Select(method => layout.Methods[method].Label))}",
            $"  results: {request.Folder.Location}",
            .. Phrases.Changes(changes),
        ];
        lines.ForEach(line => output.WriteLine(Wording.Printable(line)));
        if (call.Get(_time))
        {
            ShowTime(output, request, changes);
        }

        return Task.FromResult(ExitCode.Done);
    }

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
            output.WriteLine(
                $"  {Wording.Printable(request.Plan.Layout.Methods[method].Label)}: {Estimate([pilot], seconds)}, from "
                + Wording.Count(pilot.Fits, "pilot fit") + (pilot.Failed > 0 ? ", with failures" : ""));
        }

        // Folds spread over the workers, but one untuned fit does not.
        var workers = methods.Exists(request.Plan.IsTuned)
            ? request.Workers
            : Math.Clamp(changes.New + changes.Outdated, 1, request.Workers);
        output.WriteLine(
            $"Estimated time for the fits: {Estimate(pilots, total / workers)} on {Wording.Count(workers, "worker")}");
    }

    private static string Estimate(List<Pilot> pilots, double seconds) =>
        (pilots.Exists(pilot => pilot.IsLeast) ? "more than " : pilots.Exists(pilot => pilot.IsMost) ? "up to about " : "about ")
        + Phrases.Duration(seconds);
}
