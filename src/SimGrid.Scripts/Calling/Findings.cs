using SimGrid.Inputs.Messages;
using SimGrid.Scripts.Interpreters;

namespace SimGrid.Scripts.Calling;

/// <summary>Words what a host has remarked about a call.</summary>
internal static class Findings
{
    public static IReadOnlyList<Finding> Of(Answer answer, Script script)
    {
        if (answer.Remarks["wrote"] is not { Count: > 0 } files)
        {
            return [];
        }

        var text = $"{script.Name} writes {Wording.Quote(files.Texts()[0])}, which is removed after each call. "
            + "To keep an object with each fit, return it as 'saved'";
        return [script.Found("files", text)];
    }
}
