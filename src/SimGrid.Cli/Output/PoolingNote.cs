using SimGrid.Inputs.Messages;
using SimGrid.Studies.Planning;

namespace SimGrid.Cli.Output;

/// <summary>Warns of a summary that pools scenarios which share their random draws.</summary>
internal static class PoolingNote
{
    /// <param name="by">The names given to <c>--by</c>. With none, nothing is pooled.</param>
    public static void Write(Terminal terminal, StudyLayout layout, string[] by)
    {
        if (by.Length == 0 || by.Contains("scenario") || layout.CommonBeyond(by) is not [_, ..] pooled)
        {
            return;
        }

        terminal.Note(
            $"warning: this pools the levels of {Wording.List(pooled)}, which share their random draws. The Monte Carlo SEs take "
            + "them for independent, and may be too small; add them to --by");
    }
}
