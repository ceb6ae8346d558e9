using System.Globalization;
using SimGrid.Core;

namespace SimGrid.Studies.Fitting;

/// <summary>What is missing from a script's result. NaN is missing, and a part that is all missing was not given.</summary>
internal static class MissingParts
{
    /// <summary>The result with one spelling for all that is missing. It is the same object if nothing is.</summary>
    public static FitResult Settle(FitResult result, ICollection<string>? warnings)
    {
        Target[]? settled = null;
        for (var i = 0; i < result.Targets.Count; i++)
        {
            if (!IsWhole(result.Targets[i]))
            {
                settled ??= [.. result.Targets];
                settled[i] = Settle(result.Targets[i], warnings);
            }
        }

        if (settled is not null)
        {
            result = result with { Targets = settled };
        }

        var hasOddFigure = result.Figures.Count > 0 && result.Figures.Any(figure => !double.IsFinite(figure.Value ?? 0));
        return hasOddFigure ? result with { Figures = Settle(result.Figures, warnings) } : result;
    }

    /// <summary>Whether there is an estimate, an interval, a p-value, a category or a figure.</summary>
    public static bool HasAnswer(FitResult result)
    {
        for (var i = 0; i < result.Targets.Count; i++)
        {
            var target = result.Targets[i];
            if (HasAny(target.Values) || HasAny(target.Lower) || HasAny(target.PValue) || target.Label is not null)
            {
                return true;
            }
        }

        return result.Figures.Any(figure => figure.Value is not null);
    }

    public static bool IsEmpty(Target target) =>
        !HasAny(target.Values) && target.Label is null && !HasAny(target.PValue) && !HasAny(target.Se)
        && !HasAny(target.Lower) && !HasAny(target.Upper);

    public static bool HasAny(double[]? values)
    {
        foreach (var value in values.AsSpan())
        {
            if (!double.IsNaN(value))
            {
                return true;
            }
        }

        return false;
    }

    private static bool IsWhole(Target target) =>
        IsFinite(target.Values) && IsFinite(target.Se) && IsFinite(target.Lower) && IsFinite(target.Upper)
        && IsFinite(target.PValue) && (target.Lower is null) == (target.Upper is null);

    private static bool IsFinite(double[]? values) => values is null || Array.TrueForAll(values, double.IsFinite);

    private static Target Settle(Target target, ICollection<string>? warnings)
    {
        if (target.Kind is TargetKind.Category or TargetKind.Partition)
        {
            return target;
        }

        var values = WithoutInfinities(target.Values, $"the estimate of '{target.Name}'", warnings);
        var se = target.Se is null ? null : WithoutInfinities(target.Se, $"the se of '{target.Name}'", warnings);
        var lower = Given(target.Lower);
        var upper = Given(target.Upper);
        if ((lower is null) != (upper is null))
        {
            if (target.Lower is null || target.Upper is null)
            {
                var lacking = lower is null ? "lower = -Inf" : "upper = Inf";
                warnings?.Add($"'{target.Name}' has one limit and so no interval; for a one-sided interval add {lacking}");
            }

            lower ??= AllMissing(values.Length);
            upper ??= AllMissing(values.Length);
        }

        return WithValues(target, values) with
        {
            Se = Given(se),
            Lower = lower,
            Upper = upper,
            PValue = Given(target.PValue),
            Method = target.Method,
            TruthName = target.TruthName,
            Plane = target.Plane,
        };
    }

    private static Metric[] Settle(IReadOnlyList<Metric> figures, ICollection<string>? warnings)
    {
        var settled = new Metric[figures.Count];
        foreach (var (index, figure) in figures.Index())
        {
            var value = WithoutInfinities([figure.Value ?? double.NaN], $"the figure '{figure.Name}'", warnings)[0];
            settled[index] = figure with { Value = double.IsNaN(value) ? null : value };
        }

        return settled;
    }

    private static Target WithValues(Target target, double[] values) => target switch
    {
        { Elements: null } => values is [var value] ? Target.Scalar(target.Name, value) : target,
        { Kind: TargetKind.Selection } => Target.PartialSelection(target.Name, target.Elements, values),
        _ => Target.Vector(target.Name, target.Elements, values),
    };

    private static double[] WithoutInfinities(double[] values, string what, ICollection<string>? warnings)
    {
        var first = Array.FindIndex(values, double.IsInfinity);
        if (first >= 0)
        {
            warnings?.Add($"{what} is {values[first].ToString(CultureInfo.InvariantCulture)}, and is taken as missing");
        }

        return Array.ConvertAll(values, value => double.IsFinite(value) ? value : double.NaN);
    }

    // R's NA and Python's nan differ in their bits.
    private static double[]? Given(double[]? part) =>
        HasAny(part) ? Array.ConvertAll(part!, value => double.IsNaN(value) ? double.NaN : value) : null;

    private static double[] AllMissing(int count) => [.. Enumerable.Repeat(double.NaN, count)];
}
