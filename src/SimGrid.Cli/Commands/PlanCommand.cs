using System.CommandLine;
using SimGrid.Studies;

namespace SimGrid.Cli.Commands;

internal sealed class PlanCommand : StudyCommand
{
    private readonly Option<bool> _time;

    public PlanCommand()
        : base("plan", "Checks a study and counts its fits: done, new, outdated and why. Changes nothing.") =>
        _time = Takes<bool>("--time", null, "Estimates the cost from a pilot, which is not stored.");

    protected override Task<ExitCode> Execute(Invocation call, RunRequest request)
    {
        var (output, layout) = (call.Terminal.Out, request.Plan.Layout);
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
            var (total, cutShort) = (0.0, false);
            foreach (var method in request.Selection.Methods.Where(method => changes.ToDoByMethod[method] > 0))
            {
                output.Flush();
                var pilot = Pilot.Time(request.Plan, changes.Unfinished, method);
                var seconds = pilot.SecondsPerFit * changes.ToDoByMethod[method];
                (total, cutShort) = (total + seconds, cutShort || pilot.CutShort);
                output.WriteLine(
                    $"  {Wording.Printable(layout.Methods[method].Label)}: {Bound(pilot.CutShort)} "
                    + $"{Phrases.Duration(seconds)}, from "
                    + Wording.Count(pilot.Fits, "pilot fit")
                    + (pilot.Failed > 0 ? $" of which {Wording.Number(pilot.Failed)} failed" : ""));
            }

            var workers = Math.Clamp(changes.New + changes.Outdated, 1, request.Workers);
            output.WriteLine(
                $"Estimated time for the fits: {Bound(cutShort)} {Phrases.Duration(total / workers)} on "
                + $"{Wording.Count(workers, "worker")}");
        }

        return Task.FromResult(ExitCode.Done);
    }

    private static string Bound(bool cutShort) => cutShort ? "more than" : "about";
}
