using System.Globalization;
using Microsoft.VisualBasic.FileIO;

namespace SimGrid.Testing;

/// <summary>Reads and checks how a command ended.</summary>
public static class Outcomes
{
    /// <summary>Checks the exit code, that each phrase was printed, and that no stack trace was.</summary>
    public static Outcome Expect(this Outcome outcome, int code, params string[] phrases)
    {
        var all = $"{outcome.Out}\n{outcome.Error}";
        Assert.True(outcome.Code == code, $"Exit code {outcome.Code}, not {code}.\n{all}");
        Assert.DoesNotContain("   at ", outcome.Error, StringComparison.Ordinal);
        Assert.All(phrases, phrase => Assert.True(all.Contains(phrase, StringComparison.Ordinal), $"No '{phrase}' in:\n{all}"));
        return outcome;
    }

    /// <summary>Standard output, read as CSV by a parser that the product does not use.</summary>
    public static List<Dictionary<string, string>> Rows(this Outcome outcome)
    {
        using var parser = new TextFieldParser(new StringReader(outcome.Out)) { Delimiters = [","], TrimWhiteSpace = false };
        var header = parser.ReadFields()!;
        var rows = new List<Dictionary<string, string>>();
        while (parser.ReadFields() is { } cells)
        {
            Assert.Equal(header.Length, cells.Length);
            rows.Add(header.Zip(cells).ToDictionary());
        }

        return rows;
    }

    public static double Number(this Dictionary<string, string> row, string column) =>
        double.Parse(row[column], CultureInfo.InvariantCulture);
}
