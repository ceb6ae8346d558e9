using System.Globalization;

namespace SimGrid.Reports.Tables;

public readonly record struct WideCell(string Text, bool IsBest = false)
{
    public static implicit operator WideCell(string text) => new(text);
}

/// <summary>A table of text for people.</summary>
/// <param name="Header">A line for each thing that tells columns apart.</param>
/// <param name="Labels">How many columns at the left say what a row is. The rest hold numbers.</param>
public sealed record WideTable(string Title, IReadOnlyList<string[]> Header, IReadOnlyList<WideCell[]> Rows, int Labels)
{
    public const string Missing = "-";

    /// <summary>How to read it, in which {0} stands for the way that the best are marked.</summary>
    public string Note { get; init; } = "";

    public int Width => Header[0].Length;

    internal string NoteWith(string mark) => Note.Replace("{0}", mark, StringComparison.Ordinal);

    /// <summary>A line of the header, with neighbours joined where they are alike here and in the lines above.</summary>
    internal IEnumerable<(string Text, int First, int Span)> Spans(int line)
    {
        for (var (first, next) = (0, 1); first < Width; first = next++)
        {
            while (line < Header.Count - 1 && next < Width && Header.Take(line + 1).All(above => above[next] == above[first]))
            {
                next++;
            }

            yield return (Header[line][first], first, next - first);
        }
    }

    public static WideTable Of(string[] header, IEnumerable<string[]> rows, int labels) =>
        new("", [header], [.. rows.Select(row => Array.ConvertAll(row, cell => new WideCell(cell)))], labels);

    /// <summary>"0.951 (0.022)": the error to two significant digits, and the value to the same place.</summary>
    internal static string Format(double? value, double? mcse)
    {
        if (value is not { } number)
        {
            return Missing;
        }

        if (mcse is not > 0)
        {
            return Text(number, "G6") + (mcse is null ? "" : " (0)");
        }

        var decimals = 1 - (int)Math.Floor(Math.Log10(mcse.Value));
        return decimals > 8 || Math.Max(Math.Abs(number), mcse.Value) >= 1e9
            ? $"{Text(number, "G4")} ({Text(mcse.Value, "G2")})"
            : $"{Text(number, $"F{Math.Max(0, decimals)}")} ({Text(mcse.Value, $"F{Math.Max(0, decimals)}")})";
    }

    private static string Text(double value, string format) =>
        value.ToString(format, CultureInfo.InvariantCulture).Replace('E', 'e') is var text
            && text.AsSpan().ContainsAnyInRange('1', '9')
            ? text
            : text.TrimStart('-');
}
