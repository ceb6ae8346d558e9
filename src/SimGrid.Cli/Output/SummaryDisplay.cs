using SimGrid.Results;
using SimGrid.Studies;

namespace SimGrid.Cli;

/// <summary>Prints a summary, then what its reader must know: fits that are missing, failed or warned.</summary>
internal static class SummaryDisplay
{
    public static void Show(
        Terminal terminal, ResultsFolder folder, LedgerReader ledger, SummaryQuery query, SummaryFormat format,
        Func<SummaryRow, bool>? filter = null)
    {
        var summary = new Summary(ledger, query);
        ledger.InSnapshot(
            () => SummaryWriter.Write(
                summary.Factors, summary.Rows().Where(filter ?? (_ => true)), format, terminal.Out, terminal.Width));

        var (layout, notes) = (ledger.Study.Layout, summary.Notes);
        var total = (long)layout.Scenarios.Count * layout.Methods.Count * layout.Replications;
        if (notes.Fits < total)
        {
            terminal.Note($"Partial results: {Wording.Number(notes.Fits)} of {Wording.Count(total, "fit")} have run.");
        }

        ShowNotes(
            notes.Failed, $"{Wording.Count(notes.Failed, "fit")} failed, and no measure includes a failed fit:", failures: true);
        ShowNotes(
            notes.Warned, $"{Wording.Count(notes.Warned, "fit")} gave warnings, which the fits table lists:", failures: false);

        void ShowNotes(long count, string heading, bool failures)
        {
            if (count > 0)
            {
                terminal.Note(heading);
            }

            foreach (var note in notes.Examples.Where(note => note.IsFailure == failures))
            {
                terminal.Note($"  {Wording.Number(note.Count)} x {note.Text}");
                terminal.Note(
                    $"    simgrid replay {Phrases.Argument(folder.Location)} --scenario "
                    + $"{Phrases.Argument(layout.Label(note.Scenario))} "
                    + $"--method {Phrases.Argument(layout.Methods[note.Method].Label)} --replication {note.Replication}");
            }
        }
    }
}
