using System.Collections.Frozen;
using System.Globalization;
using System.Text.RegularExpressions;

namespace SimGrid.Scripts.Results;

internal enum Part
{
    Unknown,
    Estimate,
    Se,
    Lower,
    Upper,
    PValue,

    /// <summary>Both limits, as R's tests give them.</summary>
    Interval,

    /// <summary>It comes with the parts and follows from them, as a test statistic does, or it describes the test.</summary>
    Beside,
}

/// <summary>The names that the parts of a target go by: our own, and those of broom, R's summaries and statsmodels.</summary>
internal static partial class PartNames
{
    public static readonly string[] Own = ["estimate", "se", "lower", "upper", "p_value"];

    // One of these makes a list a list of parts. The others could as well name the elements of a vector.
    private static readonly FrozenSet<string> Telling = FrozenSet.Create(
    [
        .. Own, "Estimate", "Coef.", "std.error", "Std. Error", "conf.low", "conf.high", "p.value", "pvalue", "p-value",
        "Pr(>|t|)", "Pr(>|z|)", "P>|t|", "P>|z|", "2.5 %", "emmean",
    ]);

    private static readonly FrozenDictionary<string, Part> Known = new (Part Part, string[] Names)[]
    {
        (Part.Estimate, ["estimate", "est", "coef", "coef.", "coefficient", "coefficients", "value", "params"]),
        (Part.Estimate, ["est.std", "emmean"]),
        (Part.Se, ["se", "std.error", "std. error", "std_error", "std.err", "std.err.", "std err", "stderr", "se(coef)", "bse"]),
        (Part.Se, ["robust se"]),
        (Part.Lower, ["lower", "conf.low", "ci_lower", "ci.lower", "lower.cl", "asymp.lcl", "lower bd", "conf. int. low"]),
        (Part.Upper, ["upper", "conf.high", "ci_upper", "ci.upper", "upper.cl", "asymp.ucl", "upper bd", "conf. int. upp."]),
        (Part.PValue, ["p_value", "p.value", "p-value", "p value", "pvalue", "pvalues", "pval", "p", "p>|t|", "p>|z|"]),
        (Part.PValue, ["adj.p.value"]),
        (Part.Interval, ["conf.int", "conf_int"]),
        (Part.Beside, ["statistic", "t", "z", "t value", "z value", "t-value", "t.ratio", "z.ratio", "tvalues", "df", "wald"]),
        (Part.Beside, ["exp(coef)", "parameter", "null.value", "alternative", "method", "data.name"]),
    }
    .SelectMany(group => group.Names.Select(name => KeyValuePair.Create(name, group.Part)))
    .ToFrozenDictionary(StringComparer.OrdinalIgnoreCase);

    public static bool IsTelling(string name) => Telling.Contains(name);

    /// <summary>Where a table has a part twice, as a Cox model has its se, this one holds.</summary>
    public static bool IsPreferred(string name) => name == "robust se";

    public static Part Of(string name)
    {
        if (Known.TryGetValue(name, out var part))
        {
            return part;
        }

        if (name.StartsWith("Pr(>", StringComparison.Ordinal))
        {
            return Part.PValue;
        }

        if (Limit().Match(name) is not { Success: true } limit)
        {
            return Part.Unknown;
        }

        var middle = name.EndsWith('%') ? 50 : 0.5;
        return double.Parse(limit.Groups["share"].Value, CultureInfo.InvariantCulture) < middle ? Part.Lower : Part.Upper;
    }

    // "2.5 %" in R, and "[0.025" or "0.975]" in statsmodels.
    [GeneratedRegex(@"\A((?<share>[0-9]{1,2}(\.[0-9]+)?) %|\[(?<share>0\.[0-9]+)|(?<share>0\.[0-9]+)\])\z")]
    private static partial Regex Limit();
}
