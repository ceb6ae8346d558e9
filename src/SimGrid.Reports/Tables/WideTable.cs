using System.Globalization;

namespace SimGrid.Reports.Tables;

public readonly record struct WideCell(string Text, bool IsBest = false)
{
    public static implicit operator WideCell(string text) => new(text);
}

/// <summary>A heading over one or more columns.</summary>
internal readonly record struct HeaderSpan(string Text, int First, int Columns);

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
    internal IEnumerable<HeaderSpan> Spans(int line)
    {
        var first = 0;
        while (first < Width)
        {
            var next = first + 1;
            while (next < Width && Header.Take(line + 1).All(above => above[next] == above[first]))
            {
                next++;
            }

            yield return new HeaderSpan(Header[line][first], first, next - first);
            first = next;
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

        if (mcse is not { } error)
        {
            return Text(number, "G6");
        }

        if (error <= 0)
        {
            return $"{Text(number, "G6")} (0)";
        }

        var decimals = 1 - (int)Math.Floor(Math.Log10(error));
        if (decimals > 8 || Math.Max(Math.Abs(number), error) >= 1e9)
        {
            return $"{Text(number, "G4")} ({Text(error, "G2")})";
        }

        var format = $"F{Math.Max(0, decimals)}";
        return $"{Text(number, format)} ({Text(error, format)})";
    }

    private static string Text(double value, string format)
    {
        var text = value.ToString(format, CultureInfo.InvariantCulture).Replace('E', 'e');
        var isZero = !text.AsSpan().ContainsAnyInRange('1', '9');
        return isZero ? text.TrimStart('-') : text;
    }
}
