using System.Globalization;
using SimGrid.Studies;

namespace SimGrid.Results;

/// <summary>A table of text for people: one target, a row for each scenario and method, a column for each metric.</summary>
/// <param name="Labels">How many columns at the left say what a row is. The rest hold numbers.</param>
public sealed record WideTable(string Title, IReadOnlyList<string> Header, IReadOnlyList<string[]> Rows, int Labels)
{
    public const string Missing = "-";

    public static IEnumerable<WideTable> ByTarget(IReadOnlyList<Factor> factors, IEnumerable<SummaryRow> rows) =>
        rows.GroupBy(row => row.Measure.Target).Select(target =>
        {
            var metrics = target.Select(row => row.Measure.Metric).OfType<string>().Distinct().ToList();
            var lines = target.GroupBy(row => (row.Scenario, row.Method)).Select(line => Line(factors, metrics, [.. line]));
            return new WideTable(
                target.Key ?? "no metrics",
                [.. factors.Select(factor => factor.Name), "method", "fits", "failed", .. metrics],
                [.. lines],
                factors.Count + 1);
        });

    /// <summary>"0.951 (0.022)": the error to two significant digits, and the value to the same place.</summary>
    public static string Format(double? value, double? mcse)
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

    private static string[] Line(IReadOnlyList<Factor> factors, List<string> metrics, List<SummaryRow> rows)
    {
        var fits = rows.Max(row => row.Measure.Count);
        return
        [
            .. factors.Zip(rows[0].Levels, (factor, level) => factor.Levels[level] ?? "null"),
            rows[0].Method,
            $"{fits}",
            $"{rows[0].Failed}",
            .. metrics.Select(metric => rows.Find(row => row.Measure.Metric == metric)?.Measure is { } measure
                ? Format(measure.Value, measure.Mcse) + (measure.Count > 0 && measure.Count < fits ? $" n={measure.Count}" : "")
                : Missing),
        ];
    }
}
