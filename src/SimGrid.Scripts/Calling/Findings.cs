using SimGrid.Inputs.Messages;
using SimGrid.Scripts.Interpreters;

namespace SimGrid.Scripts.Calling;

/// <summary>Words what a host has remarked about a call.</summary>
internal static class Findings
{
    public static Finding Reshaped(Script script, string what, string how) => script.Found(
        $"reshaped {what}", $"{script.Name}: {how}. Put 'edition: 2' at the top of the study to have {what} taken as returned");

    /// <param name="dataReachScript">Otherwise what the data lose as a table does not matter.</param>
    public static IReadOnlyList<Finding> Of(Answer answer, Script script, bool dataReachScript = false)
    {
        if (answer.Remarks.Count == 0)
        {
            return [];
        }

        var findings = new List<Finding>();
        if (answer.Remarks["wrote"] is { Count: > 0 } files)
        {
            findings.Add(script.Found(
                "files",
                $"{script.Name} writes {Wording.Quote(files.Texts()[0])}, which is removed after each call. "
                + "To keep an object with each fit, return it as 'saved'"));
        }

        if (dataReachScript && answer.Remarks["losses"] is { Count: > 0 } losses)
        {
            var how = $"in edition 1 data reach a method as a plain table, so {string.Join(", and ", losses.Texts().Take(3))}";
            findings.Add(Reshaped(script, "data", how));
        }

        return findings;
    }
}
