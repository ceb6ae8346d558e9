using SimGrid.Inputs.Messages;
using SimGrid.Reports.Summaries;

namespace SimGrid.Cli.Output;

/// <summary>Prints the commonest failures, warnings and messages of some fits.</summary>
/// <param name="replay">The command that runs a noted fit again, where there is one.</param>
internal sealed class TroubleDisplay(Terminal terminal, Func<FitPlace, string>? replay)
{
    public void Show(FitNotes notes)
    {
        ShowFailures(notes);
        Show(notes.Warnings, "gave warnings, which the fits table lists");
        Show(notes.Messages, "gave messages in R, which the fits table lists");
    }

    public void ShowFailures(FitNotes notes) => Show(notes.Failures, "failed, and no measure includes a failed fit");

    private void Show(Troubles troubles, string what)
    {
        if (troubles.Fits == 0)
        {
            return;
        }

        terminal.Note($"{Wording.Count(troubles.Fits, "fit")} {what}:");
        var commonest = troubles.Commonest();
        foreach (var group in commonest.Groups)
        {
            Show(group);
        }

        if (commonest.Rest is { } rest)
        {
            terminal.Note($"  {rest}");
        }
    }

    private void Show(TroubleGroup group)
    {
        var lines = group.Text.Split('\n');
        terminal.Note($"  {group.Fits} x {lines[0]}");
        foreach (var line in lines.Skip(1))
        {
            terminal.Note($"    {line}");
        }

        terminal.Note($"    from {group.Methods}");
        if (replay is not null)
        {
            terminal.Note($"    {replay(group.First)}");
        }
    }
}
