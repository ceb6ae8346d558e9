using System.Globalization;
using SimGrid.Core;

namespace SimGrid.Studies.Fitting;

/// <summary>Fails a fit whose result could put a wrong or non-finite number in a table.</summary>
internal static class ResultCheck
{
    private enum Allowed
    {
        Finite,
        Missing,
        Anything,
    }

    public static void Check(Target target, bool allowsMissing)
    {
        if (target.Name == FitResult.FiguresTarget)
        {
            throw new FitException($"the target name '{FitResult.FiguresTarget}' is reserved for a model's own figures");
        }

        if ((target.Lower is null) != (target.Upper is null))
        {
            throw new FitException($"target '{target.Name}' has only one end of its interval");
        }

        // A category has no number, whoever gives it.
        var mayBeMissing = allowsMissing || target.Kind == TargetKind.Category;
        Check(target, target.Values, "estimate", mayBeMissing ? Allowed.Missing : Allowed.Finite);
        Check(target, target.Se, "se", allowsMissing ? Allowed.Missing : Allowed.Finite);
        Check(target, target.Lower, "lower limit", allowsMissing ? Allowed.Anything : Allowed.Finite);
        Check(target, target.Upper, "upper limit", allowsMissing ? Allowed.Anything : Allowed.Finite);
        Check(target, target.Fitted, "fitted value", Allowed.Finite);
        Check(target, target.PValue, "p-value", allowsMissing ? Allowed.Anything : Allowed.Finite);
        for (var i = 0; i < target.Values.Length; i++)
        {
            if (target.Lower?[i] > target.Upper?[i] || target.Se?[i] < 0)
            {
                throw new FitException($"{Element(target, i)} has a negative se or an interval that ends before it starts");
            }

            if (target.PValue?[i] is { } p and (< 0 or > 1))
            {
                var shown = p.ToString(CultureInfo.InvariantCulture);
                throw new FitException($"the p-value of {Element(target, i)} must be from 0 to 1, not {shown}");
            }
        }
    }

    public static void CheckTruth(Target target, double[]? truth, bool allowsMissing) =>
        Check(target, truth, "truth", allowsMissing ? Allowed.Missing : Allowed.Finite);

    public static void Check(List<ScoredTarget> targets)
    {
        for (var i = 0; i < targets.Count; i++)
        {
            var name = targets[i].Name;
            var metrics = targets[i].Metrics;
            for (var earlier = 0; earlier < i; earlier++)
            {
                CheckDistinct(targets[earlier], targets[i]);
            }

            for (var j = 0; j < metrics.Count; j++)
            {
                if (metrics[j].Value is { } value && !double.IsFinite(value))
                {
                    throw NotFinite($"{metrics[j].Name} of '{name}'", value);
                }
            }

            if (name == FitResult.FiguresTarget && metrics.DistinctBy(figure => figure.Name).Count() < metrics.Count)
            {
                throw new FitException("a figure is reported twice");
            }
        }
    }

    private static void CheckDistinct(ScoredTarget first, ScoredTarget second)
    {
        var shareMethod = first.Method is null || second.Method is null || first.Method == second.Method;
        if (shareMethod && first.Name == second.Name)
        {
            var whose = (first.Method ?? second.Method) is { } method ? $" for the method '{method}'" : "";
            throw new FitException($"target '{first.Name}' is returned twice{whose}");
        }
    }

    private static void Check(Target target, double[]? values, string part, Allowed allowed)
    {
        if (values is null)
        {
            return;
        }

        if (values.Length != (target.Elements?.Count ?? 1))
        {
            throw new FitException(
                $"target '{target.Name}' has {target.Elements?.Count ?? 1} elements but {values.Length} values of its {part}");
        }

        var bad = allowed switch
        {
            Allowed.Finite => Array.FindIndex(values, value => !double.IsFinite(value)),
            Allowed.Missing => Array.FindIndex(values, double.IsInfinity),
            _ => -1,
        };
        if (bad >= 0)
        {
            throw NotFinite($"the {part} of {Element(target, bad)}", values[bad]);
        }
    }

    private static string Element(Target target, int index) =>
        target.Elements is null ? $"'{target.Name}'" : $"'{target.Name}' at '{target.Elements[index]}'";

    private static FitException NotFinite(string what, double value) =>
        new($"{what} is not finite ({value.ToString(CultureInfo.InvariantCulture)})");
}
