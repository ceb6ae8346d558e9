using System.Globalization;
using SimGrid.Inputs.Messages;
using SimGrid.Storage.Folders;
using SimGrid.Studies.Planning;

namespace SimGrid.Cli.Output;

/// <summary>Pieces of text that several commands print.</summary>
internal static class Phrases
{
    public static string Duration(double seconds)
    {
        var whole = Math.Round(seconds);
        return whole switch
        {
            < 10 => string.Create(CultureInfo.InvariantCulture, $"{seconds:0.0} s"),
            < 60 => $"{(int)whole} s",
            < 3600 => $"{(int)whole / 60} min {(int)whole % 60} s",
            < 86400 => $"{(int)whole / 3600} h {(int)whole / 60 % 60} min",
            _ => $"{Wording.Number(Math.Floor(whole / 86400))} d {(int)(whole / 3600 % 24)} h",
        };
    }

    /// <summary>An argument that a POSIX shell passes on unchanged, or on Windows both cmd and PowerShell.</summary>
    public static string Argument(string text)
    {
        var plain = OperatingSystem.IsWindows() ? @"_-+=./:\" : "_-+=,./:@";
        if (text.Length > 0 && text.All(c => char.IsAsciiLetterOrDigit(c) || plain.Contains(c, StringComparison.Ordinal)))
        {
            return text;
        }

        if (OperatingSystem.IsWindows())
        {
            // A backslash before the closing quote would escape it.
            var closing = text.EndsWith('\\') ? "\\\"" : "\"";
            return $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}{closing}";
        }

        return ShellWords.Quote(text);
    }

    public static string Size(StudyLayout layout, Selection selection, StudyChanges changes)
    {
        var scenarios = Wording.Count(selection.Scenarios.Count, "scenario");
        var methods = Wording.Count(selection.Methods.Count, "method");
        var replications = (layout.RowReplications is null ? "" : "up to ") + Wording.Count(layout.Replications, "replication");
        var fits = Wording.Count(changes.Most, "fit");
        return layout.Until is { } rule
            ? $"{layout.Name}: {scenarios} x {methods} x {Wording.Number(rule.Min)} to {replications} = at most {fits}"
            : $"{layout.Name}: {scenarios} x {methods} x {replications} = {fits}";
    }

    public static string Counts(StudyChanges changes) =>
        $"{Wording.Number(changes.Done)} done, {Wording.Number(changes.Failed)} failed{SetAside(changes.SetAside)}";

    /// <summary>The end of a list of counts; empty if no fit is set aside.</summary>
    public static string SetAside(long fits) => fits > 0 ? $", {Wording.Number(fits)} set aside" : "";

    public static IEnumerable<string> Changes(StudyChanges changes) =>
    [
        $"{Wording.Number(changes.Done)} done, {Wording.Number(changes.Failed)} failed, {Wording.Number(changes.New)} new, "
        + $"{Wording.Number(changes.Outdated)} outdated{SetAside(changes.SetAside)}",
        .. changes.Reasons.Select(reason => $"  {Wording.Number(reason.Value)} outdated: {reason.Key}"),
    ];
}
