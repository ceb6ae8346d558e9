using System.Text.RegularExpressions;

namespace SimGrid.Scripts;

/// <summary>A variable or an option of the session that a call reached for, and that must therefore be sent too.</summary>
public sealed partial record SessionNeed(string Kind, string Name, string Script)
{
    /// <summary>The error of such a call. It travels as text, through failures of folds, generators and summaries.</summary>
    public string Message => $"the session's {Kind} '{Name}' did not travel with {Script}";

    /// <summary>Null if the text tells of none.</summary>
    public static SessionNeed? In(string? text) => text is not null && Pattern().Match(text) is { Success: true } found
        ? new SessionNeed(found.Groups["kind"].Value, found.Groups["name"].Value, found.Groups["script"].Value)
        : null;

    [GeneratedRegex(@"the session's (?<kind>variable|option) '(?<name>.+?)' did not travel with (?<script>[\w.-]+\.(R|py))")]
    private static partial Regex Pattern();
}
