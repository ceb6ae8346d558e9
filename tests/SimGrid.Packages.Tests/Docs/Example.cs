using System.Text.RegularExpressions;

namespace SimGrid.Packages.Tests.Docs;

/// <summary>A fenced block of a page.</summary>
internal sealed partial record Example(string Language, string[] Lines)
{
    public string Text => string.Join('\n', Lines) + "\n";

    /// <summary>The file that a comment in its first line names; null if it has no such line.</summary>
    public string? File => FileComment().Match(Lines[0]) is { Success: true } found ? found.Groups[1].Value : null;

    /// <summary>Leaves out those marked <c>norun</c>, which need a cluster, an installer or a user's own files.</summary>
    public static List<Example> On(string page) =>
    [
        .. from block in Fenced().Matches(page)
           where block.Groups["language"].Success && !block.Groups["norun"].Success
           select new Example(block.Groups["language"].Value, block.Groups["text"].Value.TrimEnd('\n').Split('\n')),
    ];

    /// <summary>Without what differs from run to run, and without the spaces that align columns.</summary>
    public static string Steady(string line) => Spaces().Replace(Times().Replace(line, "TIME"), " ").Trim();

    [GeneratedRegex(@"(?ms)^```(?<language>\w+)?(?<norun> norun)?\n(?<text>.*?)^```$")]
    private static partial Regex Fenced();

    [GeneratedRegex(@"^# ([\w./-]+\.(?:R|py|yaml))$")]
    private static partial Regex FileComment();

    [GeneratedRegex(@"\d{4}-\d\d-\d\d \d\d:\d\d|[\d.]+ s\b")]
    private static partial Regex Times();

    [GeneratedRegex(@"\s+")]
    private static partial Regex Spaces();
}
