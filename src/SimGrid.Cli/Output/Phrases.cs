using System.Globalization;
using SimGrid.Inputs.Messages;
using SimGrid.Reports.Summaries;
using SimGrid.Storage.Folders;
using SimGrid.Studies.Planning;

namespace SimGrid.Cli.Output;

/// <summary>Pieces of text that several commands print.</summary>
internal static class Phrases
{
    public static string Duration(double seconds) => Math.Round(seconds) switch
    {
        < 10 => string.Create(CultureInfo.InvariantCulture, $"{seconds:0.0} s"),
        < 60 and var whole => $"{(int)whole} s",
        < 3600 and var whole => $"{(int)whole / 60} min {(int)whole % 60} s",
        < 86400 and var whole => $"{(int)whole / 3600} h {(int)whole / 60 % 60} min",
        var whole => $"{Wording.Number(Math.Floor(whole / 86400))} d {(int)(whole / 3600 % 24)} h",
    };

    /// <summary>An argument that a POSIX shell passes on unchanged.</summary>
    public static string Argument(string text) =>
        text.Length > 0 && text.All(c => char.IsAsciiLetterOrDigit(c) || "_-+=,./:@".Contains(c, StringComparison.Ordinal))
            ? text
            : $"'{text.Replace("'", @"'\''", StringComparison.Ordinal)}'";

    public static string Size(StudyLayout layout, Selection selection, StudyChanges changes) =>
        $"{layout.Name}: {Wording.Count(selection.Scenarios.Count, "scenario")} x "
        + $"{Wording.Count(selection.Methods.Count, "method")} x "
        + (layout.Until is { } rule ? $"{Wording.Number(rule.Min)} to " : "")
        + $"{Wording.Count(layout.Replications, "replication")} = "
        + $"{(layout.Until is null ? "" : "at most ")}{Wording.Count(changes.Most, "fit")}";

    public static string Replay(string folder, StudyLayout layout, FitNote note) =>
        $"simgrid replay {Argument(folder)} --scenario {Argument(layout.Label(note.Scenario))} "
        + $"--method {Argument(layout.Methods[note.Method].Label)} --replication {note.Replication}";

    public static IEnumerable<string> Changes(StudyChanges changes) =>
    [
        $"{Wording.Number(changes.Done)} done, {Wording.Number(changes.Failed)} failed, {Wording.Number(changes.New)} new, "
        + $"{Wording.Number(changes.Outdated)} outdated",
        .. changes.Reasons.Select(reason => $"  {Wording.Number(reason.Value)} outdated: {reason.Key}"),
    ];
}
