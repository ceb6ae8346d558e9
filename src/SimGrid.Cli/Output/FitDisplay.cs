using System.Globalization;
using SimGrid.Inputs.Messages;
using SimGrid.Reports.Tables;
using SimGrid.Studies.Fitting;

namespace SimGrid.Cli.Output;

/// <summary>Prints one fit, at full precision.</summary>
internal static class FitDisplay
{
    private const int MostElements = 10;

    /// <param name="unexpected">An exception from the model's own code, whose stack is what a replay is for.</param>
    public static void Show(Terminal terminal, FitRecord record, Exception? unexpected)
    {
        var output = terminal.Out;
        output.WriteLine($"{record.Status.ToString().ToLowerInvariant()} after {Phrases.Duration(record.Seconds)}");
        string[] lines =
        [
            .. record.Warnings.Select(warning => $"warning: {warning}"),
            .. record.Message?.Split('\n') ?? [],
            .. unexpected?.StackTrace?.Split('\n') ?? [],
        ];
        foreach (var line in lines)
        {
            output.WriteLine(Wording.Printable(line));
        }

        Print(terminal, ["target", "metric", "value"], record.Targets.SelectMany(Metrics));
        Print(terminal, ["target", "element", "truth", "estimate", "se", "lower", "upper"], record.Targets.SelectMany(Estimates));
    }

    private static void Print(Terminal terminal, string[] header, IEnumerable<string[]> rows)
    {
        var table = WideTable.Of(header, rows, labels: 2);
        if (table.Rows.Count > 0)
        {
            terminal.Out.Write("\n" + TableText.Plain(table, terminal.Width));
        }
    }

    private static IEnumerable<string[]> Metrics(ScoredTarget target) =>
        target.Metrics.Select(metric => new[] { target.Name, metric.Name, Text(metric.Value) });

    private static IEnumerable<string[]> Estimates(ScoredTarget target)
    {
        if (target.Estimates is not { } known)
        {
            yield break;
        }

        for (var i = 0; i < Math.Min(known.Values.Length, MostElements); i++)
        {
            double?[] numbers = [target.Truth?[i], known.Values[i], known.Se?[i], known.Lower?[i], known.Upper?[i]];
            yield return [target.Name, known.Elements?[i] ?? "", .. numbers.Select(Text)];
        }

        if (known.Values.Length > MostElements)
        {
            yield return [target.Name, $"and {Wording.Number(known.Values.Length - MostElements)} more", "", "", "", "", ""];
        }
    }

    private static string Text(double? value) => value?.ToString(CultureInfo.InvariantCulture) ?? WideTable.Missing;
}
