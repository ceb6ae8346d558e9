using System.Text.RegularExpressions;

namespace SimGrid.Inputs.Documents;

/// <summary>What a value means when it has no quotes and nothing declares its type.</summary>
public static partial class BareWords
{
    /// <summary>Null unless it is true, false, yes, no, on or off.</summary>
    public static bool? Flag(string text) => text.ToUpperInvariant() switch
    {
        "TRUE" or "YES" or "ON" => true,
        "FALSE" or "NO" or "OFF" => false,
        _ => null,
    };

    /// <summary>Null unless it is an infinity or NaN, as YAML, R or Python spells it.</summary>
    public static double? NonFinite(string text) => text.ToUpperInvariant() switch
    {
        ".INF" or "+.INF" or "INF" or "+INF" or "INFINITY" => double.PositiveInfinity,
        "-.INF" or "-INF" or "-INFINITY" => double.NegativeInfinity,
        ".NAN" or "NAN" => double.NaN,
        _ => null,
    };

    /// <summary>A number's canonical text, with R's words for those that are not finite.</summary>
    public static string Spell(double number) => number switch
    {
        double.PositiveInfinity => "Inf",
        double.NegativeInfinity => "-Inf",
        double.NaN => "NaN",
        _ => Scalars.Canonical(number),
    };

    /// <summary>The same, but with ".0" after a whole number that is to be a float.</summary>
    public static string Spell(double number, bool asFloat) =>
        Spell(number) is var text && asFloat && text.TrimStart('-').All(char.IsAsciiDigit) ? $"{text}.0" : text;

    /// <summary>Whether it is a number in digits. One with a leading zero, such as 007, is an id.</summary>
    public static bool IsNumber(string text) => Number().IsMatch(text);

    /// <summary>Whether it is anything but text.</summary>
    public static bool IsTyped(string text) => Flag(text) is not null || NonFinite(text) is not null || IsNumber(text);

    /// <summary>Whether it is text that was probably meant to be worked out, such as 1/3, 1:10, sqrt(2) or 5%.</summary>
    public static bool LooksComputed(string text) => Arithmetic().IsMatch(text) || CallOrSuffix().IsMatch(text);

    [GeneratedRegex(@"\A[+-]?((0|[1-9][0-9]*|[1-9][0-9]{0,2}(_[0-9]{3})+)(\.[0-9]*)?|\.[0-9]+)([eE][+-]?[0-9]+)?\z")]
    private static partial Regex Number();

    [GeneratedRegex(@"\A[(+-]*([0-9.]+|pi)\)* *([/*^:+]|- )([0-9.eE/*^:+() -]|pi|sqrt|log|exp)+\z")]
    private static partial Regex Arithmetic();

    [GeneratedRegex(
        @"\A-?((c|seq|rep|range|sqrt|log|log2|log10|exp|qnorm|qlogis)\([ .-]*[0-9]|[0-9.]+(L| ?%)\z|[0-9]+,[0-9, ]+\z)")]
    private static partial Regex CallOrSuffix();
}
