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
            .. record.Messages.Select(message => $"message: {message}"),
            .. record.Message?.Split('\n') ?? [],
            .. unexpected?.StackTrace?.Split('\n') ?? [],
        ];
        foreach (var line in lines)
        {
            output.WriteLine(Wording.Printable(line));
        }

        Print(terminal, ["target", "metric", "value"], record.Targets.SelectMany(Metrics));
        string[] header = ["target", "element", "truth", "estimate", "se", "lower", "upper"];
        var hasMore = record.Targets.Any(target => target.Estimates is { PValue: not null } or { Label: not null });
        Print(terminal, hasMore ? [.. header, "p_value", "category"] : header, record.Targets.SelectMany(Estimates));
    }

    // Rows are cut or filled to the header's length.
    private static void Print(Terminal terminal, string[] header, IEnumerable<string[]> rows)
    {
        var even = rows.Select(row => header.Select((_, column) => row.ElementAtOrDefault(column) ?? "").ToArray());
        var table = WideTable.Of(header, even, labels: 2);
        if (table.Rows.Count > 0)
        {
            terminal.Out.Write("\n" + TableText.Plain(table, terminal.Width));
        }
    }

    private static string NameOf(ScoredTarget target) => target.Method is null ? target.Name : $"{target.Method}: {target.Name}";

    private static IEnumerable<string[]> Metrics(ScoredTarget target) =>
        target.Metrics.Select(metric => new[] { NameOf(target), metric.Name, Text(metric.Value) });

    private static IEnumerable<string[]> Estimates(ScoredTarget target)
    {
        if (target.Estimates is not { } known)
        {
            yield break;
        }

        for (var i = 0; i < Math.Min(known.Values.Length, MostElements); i++)
        {
            double[]?[] parts = [target.Truth, known.Values, known.Se, known.Lower, known.Upper, known.PValue];
            var numbers = parts.Select(part => Text(part?[i]));
            yield return [NameOf(target), known.Elements?[i] ?? "", .. numbers, known.Label ?? WideTable.Missing];
        }

        if (known.Values.Length > MostElements)
        {
            yield return [NameOf(target), $"and {Wording.Number(known.Values.Length - MostElements)} more"];
        }
    }

    private static string Text(double? value) => value switch
    {
        null or double.NaN => WideTable.Missing,
        double.PositiveInfinity => "Inf",
        double.NegativeInfinity => "-Inf",
        _ => value.Value.ToString(CultureInfo.InvariantCulture),
    };
}
