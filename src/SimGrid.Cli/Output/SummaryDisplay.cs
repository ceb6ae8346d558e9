using SimGrid.Inputs.Messages;
using SimGrid.Reports.Summaries;
using SimGrid.Storage.Folders;
using SimGrid.Storage.Ledgers;
using SimGrid.Studies.Planning;

namespace SimGrid.Cli.Output;

/// <summary>
/// Prints what the reader of a summary must know: fits that are missing, failed or warned, and where scenarios stopped.
/// </summary>
internal static class SummaryDisplay
{
    public static void Completeness(Terminal terminal, LedgerReader ledger, string prefix = "")
    {
        var layout = ledger.Study.Layout;
        var counts = new StudyChanges(ledger.Extent, Selection.All(layout));
        if (counts.New > 0)
        {
            var total =
                layout.Until is null ? Wording.Count(counts.Total, "fit") : $"at least {Wording.Count(counts.Total, "fit")}";
            terminal.Note($"{prefix}Partial results: {Wording.Number(counts.Total - counts.New)} of {total} have run.");
        }
        else if (layout.Until is { } rule)
        {
            var sizes = layout.Scenarios.Select((_, scenario) => ledger.Extent.Replications(scenario)).ToList();
            var capped = sizes.Count(size => size == layout.Replications);
            var found = layout.Methods.Index().Any(method =>
                ledger.Fits(0, method.Index).Take(rule.Min).Any(fit => fit.Record.Targets.Any(each => each.Name == rule.Target)));
            terminal.Note(
                $"{prefix}Scenarios stopped after {Wording.Number(sizes.Min())} to {Wording.Count(sizes.Max(), "replication")}, "
                + $"which saved "
                + $"{Wording.Count(counts.Most - counts.Total, "fit")} of {Wording.Number(counts.Most)}."
                + (capped > 0 ? $" {Wording.Number(capped)} reached the maximum, and may be less precise than asked." : "")
                + (found ? "" : $" No method gave the target {Wording.Quote(rule.Target)} that 'until' names."));
        }
    }

    /// <param name="replay">The command that runs a noted fit again, where there is one.</param>
    public static void Notes(Terminal terminal, FitNotes notes, Func<FitNote, string>? replay)
    {
        Show(notes.Failed, $"{Wording.Count(notes.Failed, "fit")} failed, and no measure includes a failed fit:", failures: true);
        Show(notes.Warned, $"{Wording.Count(notes.Warned, "fit")} gave warnings, which the fits table lists:", failures: false);

        void Show(long count, string heading, bool failures)
        {
            if (count > 0)
            {
                terminal.Note(heading);
            }

            foreach (var note in notes.Examples.Where(note => note.IsFailure == failures))
            {
                foreach (var line in $"  {Wording.Number(note.Count)} x {note.Text}".Replace(
                    "\n", "\n    ", StringComparison.Ordinal).Split('\n')
                    .Concat(replay is null ? [] : [$"    {replay(note)}"]))
                {
                    terminal.Note(line);
                }
            }
        }
    }
}
