using System.Text.RegularExpressions;

namespace SimGrid.Cli;

/// <summary>Words as a POSIX shell quotes them. Nothing is ever expanded or run.</summary>
internal static partial class ShellWords
{
    public static string Quote(string word) => $"'{word.Replace("'", @"'\''", StringComparison.Ordinal)}'";

    /// <summary>Null if a quote is left open.</summary>
    public static List<string>? Split(string text)
    {
        var words = Word().Matches(text);
        if (words.Any(word => word.Groups["unclosed"].Success))
        {
            return null;
        }

        return [.. words.Select(word => string.Concat(word.Groups["text"].Captures))];
    }

    [GeneratedRegex(
        """
        (?> ' (?<text>[^']*) '                                # single quotes keep everything
          | " (?> \\(?<text>["\\$`]) | (?<text>[^"]) )* "     # in double quotes a backslash escapes four characters
          | \\(?<text>.)                                      # and outside quotes any
          | (?<unclosed>['"])
          | (?<text>\S)
        )+
        """,
        RegexOptions.IgnorePatternWhitespace | RegexOptions.Singleline)]
    private static partial Regex Word();
}
