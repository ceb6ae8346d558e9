using System.Globalization;
using SimGrid.Core;

namespace SimGrid.Studies.Fitting;

/// <summary>Fails a fit whose result could put a wrong or non-finite number in a table.</summary>
internal static class ResultCheck
{
    public static void Check(Target target)
    {
        if (target.Name == FitResult.FiguresTarget)
        {
            throw new FitException($"the target name '{FitResult.FiguresTarget}' is reserved for a model's own figures");
        }

        if ((target.Lower is null) != (target.Upper is null))
        {
            throw new FitException($"target '{target.Name}' has only one end of its interval");
        }

        Check(target, target.Values, "estimate");
        Check(target, target.Se, "se");
        Check(target, target.Lower, "lower limit");
        Check(target, target.Upper, "upper limit");
        for (var i = 0; i < target.Values.Length; i++)
        {
            if (target.Lower?[i] > target.Upper?[i] || target.Se?[i] < 0)
            {
                throw new FitException($"{Element(target, i)} has a negative se or an interval that ends before it starts");
            }
        }
    }

    public static void Check(Target target, double[]? values, string part)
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

        if (Array.FindIndex(values, value => !double.IsFinite(value)) is >= 0 and var bad)
        {
            throw NotFinite($"the {part} of {Element(target, bad)}", values[bad]);
        }
    }

    public static void Check(List<ScoredTarget> targets)
    {
        for (var i = 0; i < targets.Count; i++)
        {
            var name = targets[i].Name;
            var metrics = targets[i].Metrics;
            if (targets.FindIndex(target => target.Name == name) < i)
            {
                throw new FitException($"target '{name}' is returned twice");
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

    private static string Element(Target target, int index) =>
        target.Elements is null ? $"'{target.Name}'" : $"'{target.Name}' at '{target.Elements[index]}'";

    private static FitException NotFinite(string what, double value) =>
        new($"{what} is not finite ({value.ToString(CultureInfo.InvariantCulture)})");
}
