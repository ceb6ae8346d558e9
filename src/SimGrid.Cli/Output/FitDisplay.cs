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
        foreach (var line in record.Warnings.Select(warning => $"warning: {warning}")
            .Concat(record.Message?.Split('\n') ?? []).Concat(unexpected?.StackTrace?.Split('\n') ?? []))
        {
            output.WriteLine(Wording.Printable(line));
        }

        Print(["target", "metric", "value"], record.Targets.SelectMany(target =>
            target.Metrics.Select(metric => new[] { target.Name, metric.Name, Text(metric.Value) })));
        Print(["target", "element", "truth", "estimate", "se", "lower", "upper"], record.Targets.SelectMany(Estimates));

        void Print(string[] header, IEnumerable<string[]> rows)
        {
            var table = WideTable.Of(header, rows, labels: 2);
            output.Write(table.Rows.Count == 0 ? "" : "\n" + TableText.Plain(table, terminal.Width));
        }
    }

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
