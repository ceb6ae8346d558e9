using System.Globalization;

namespace SimGrid.Inputs.Messages;

/// <summary>The phrases that messages share.</summary>
public static class Wording
{
    private const int MostListed = 12;
    private const int LongestQuoted = 60;

    public static string Number(double count) => count.ToString("N0", CultureInfo.InvariantCulture);

    public static string Count(long count, string noun) => $"{Number(count)} {noun}{(count == 1 ? "" : "s")}";

    /// <summary>A user's text in quotes, cut to a readable length.</summary>
    public static string Quote(string text) =>
        $"'{Printable(text.Length > LongestQuoted ? text[..LongestQuoted] + "..." : text)}'";

    /// <summary>A user's text with nothing in it that would move a terminal's cursor.</summary>
    public static string Printable(string text) =>
        text.Any(char.IsControl) ? string.Concat(text.Select(c => char.IsControl(c) ? ' ' : c)) : text;

    public static string List(IEnumerable<string> names)
    {
        var all = names.ToList();
        var shown = string.Join(", ", all.Take(MostListed).Select(Printable));
        return all.Count > MostListed ? $"{shown} and {Number(all.Count - MostListed)} more" : shown;
    }

    /// <summary>"unknown key 'sed'; did you mean 'seed'?", or the valid names when none is close.</summary>
    public static string Unknown(string what, string name, IEnumerable<string> valid)
    {
        var names = valid.ToList();
        var start = $"unknown {what} {Quote(name)}";
        if (names.Count == 0)
        {
            return $"{start}; there are none to choose from";
        }

        return Nearest(name, names) is { } nearest
            ? $"{start}; did you mean {Quote(nearest)}?"
            : $"{start}; choose from {List(names.OrderBy(candidate => Distance(name, candidate)))}";
    }

    /// <summary>The valid name that was probably meant, or null if none is close.</summary>
    public static string? Nearest(string name, IEnumerable<string> valid) =>
        valid.Where(candidate => IsClose(name, candidate)).MinBy(candidate => Distance(name, candidate));

    private static bool IsClose(string name, string candidate)
    {
        var mostEdits = Math.Max(1, Math.Max(name.Length, candidate.Length) / 3);
        var abbreviates = name.Length >= 3 && candidate.StartsWith(name, StringComparison.OrdinalIgnoreCase);
        return abbreviates || Distance(name, candidate) <= mostEdits;
    }

    // Edits, swaps of neighbours included, ignoring case.
    private static int Distance(string a, string b)
    {
        a = a[..Math.Min(a.Length, LongestQuoted)].ToUpperInvariant();
        b = b[..Math.Min(b.Length, LongestQuoted)].ToUpperInvariant();
        var edits = new int[a.Length + 1, b.Length + 1];
        for (var i = 0; i <= a.Length; i++)
        {
            for (var j = 0; j <= b.Length; j++)
            {
                if (i == 0 || j == 0)
                {
                    edits[i, j] = i + j;
                    continue;
                }

                var addOrDrop = Math.Min(edits[i - 1, j], edits[i, j - 1]) + 1;
                var replace = edits[i - 1, j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1);
                edits[i, j] = Math.Min(addOrDrop, replace);
                if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                {
                    edits[i, j] = Math.Min(edits[i, j], edits[i - 2, j - 2] + 1);
                }
            }
        }

        return edits[a.Length, b.Length];
    }
}
