using System.Globalization;
using System.Text.RegularExpressions;
using SimGrid.Inputs.Messages;

namespace SimGrid.Inputs.Documents;

/// <summary>Reads a scalar as the type its key calls for, and spells numbers in their one canonical way.</summary>
public static partial class Scalars
{
    public static bool TryNumber(string text, out double value) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out value) && double.IsFinite(value);

    /// <summary>The shortest text that reads back as the same number. Adding zero turns -0 into 0.</summary>
    public static string Canonical(double value) => (value + 0.0).ToString("R", CultureInfo.InvariantCulture);

    public static double AsNumber(this Node node, string what) =>
        TryNumber(Digits(node), out var value) ? value + 0.0 : throw node.Expected(what, "a number");

    public static long AsWhole(this Node node, string what, long least, long most)
    {
        if (!decimal.TryParse(Digits(node), NumberStyles.Float, CultureInfo.InvariantCulture, out var value) || value % 1 != 0)
        {
            throw node.Expected(what, "a whole number");
        }

        if (value < least)
        {
            throw node.Expected(what, $"at least {Wording.Number(least)}");
        }

        if (value > most)
        {
            throw node.Expected(what, $"at most the limit of {most.ToString("N0", CultureInfo.InvariantCulture)}");
        }

        return (long)value;
    }

    public static bool AsFlag(this Node node, string what) =>
        BareWords.Flag((node as ScalarNode)?.Text ?? "") ?? throw node.Expected(what, "true or false");

    public static string AsChoice(this Node node, string what, IReadOnlyCollection<string> choices)
    {
        var text = node.AsText(what);
        if (!choices.Contains(text))
        {
            throw new InputException(node.Place, Wording.Unknown($"value of {what}", text, choices));
        }

        return text;
    }

    public static TimeSpan AsDuration(this Node node, string what)
    {
        var match = Duration().Match((node as ScalarNode)?.Text ?? "");
        var amounts = match.Groups["amount"].Captures.Select(amount => double.Parse(amount.Value, CultureInfo.InvariantCulture));
        var units = match.Groups["unit"].Captures.Select(unit => SecondsIn(unit.Value));
        var seconds = amounts.Zip(units, (amount, unit) => amount * unit).Sum();
        if (seconds is not (>= 1e-7 and <= 1e9))
        {
            throw node.Expected(what, "a positive duration with a unit, such as 500ms, 90s, 10m or 1h30m");
        }

        return TimeSpan.FromSeconds(seconds);
    }

    private static double SecondsIn(string unit) => unit switch
    {
        "ms" => 0.001,
        "s" => 1,
        "m" or "min" => 60,
        "h" => 3600,
        _ => 86400,
    };

    private static string Digits(Node node) => (node as ScalarNode)?.Text?.Replace("_", "", StringComparison.Ordinal) ?? "";

    [GeneratedRegex(@"\A(?:(?<amount>[0-9]+(?:\.[0-9]+)?) ?(?<unit>ms|min|s|m|h|d) ?)+\z")]
    private static partial Regex Duration();
}
