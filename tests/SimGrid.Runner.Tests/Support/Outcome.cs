using System.Globalization;
using Microsoft.VisualBasic.FileIO;

namespace SimGrid.Tests;

/// <summary>How a command ended.</summary>
public sealed record Outcome(int Code, string Out, string Error)
{
    public string[] Lines => Out.Split('\n', StringSplitOptions.RemoveEmptyEntries);

    /// <summary>Checks the exit code, that each phrase was printed, and that no stack trace was.</summary>
    public Outcome Expect(int code, params string[] phrases)
    {
        Assert.True(Code == code, $"Exit code {Code}, not {code}.\n{Error}");
        Assert.DoesNotContain("   at ", Error, StringComparison.Ordinal);
        Assert.All(
            phrases, phrase =>
                Assert.True((Out + Error).Contains(phrase, StringComparison.Ordinal), $"No '{phrase}' in:\n{Out}\n{Error}"));
        return this;
    }

    /// <summary>Standard output, read as CSV by a parser that the product does not use.</summary>
    public List<Dictionary<string, string>> Rows()
    {
        using var parser = new TextFieldParser(new StringReader(Out)) { Delimiters = [","], TrimWhiteSpace = false };
        var header = parser.ReadFields()!;
        var rows = new List<Dictionary<string, string>>();
        while (parser.ReadFields() is { } cells)
        {
            Assert.Equal(header.Length, cells.Length);
            rows.Add(header.Zip(cells).ToDictionary());
        }

        return rows;
    }
}

internal static class Cells
{
    public static double Number(this Dictionary<string, string> row, string column) =>
        double.Parse(row[column], CultureInfo.InvariantCulture);
}
