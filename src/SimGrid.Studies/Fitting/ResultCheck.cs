using System.Globalization;
using SimGrid.Core;
using SimGrid.Inputs.Data;

namespace SimGrid.Studies.Fitting;

/// <summary>Fails a fit whose result could put a wrong or non-finite number in a table.</summary>
internal static class ResultCheck
{
    /// <summary>A script may generate any table, but other models count on their roles and on finite numbers.</summary>
    public static void Check(DataSet data, string model, DataRoles needs)
    {
        var fault = data.Rows.Response.IsEmpty ? "a numeric response: a column named y, or the one that 'response' names"
            : (needs & ~data.Roles) is not DataRoles.None and var missing
            ? $"{missing.ToString().ToLowerInvariant()}, which the generator did not give"
            : data.Rows.Columns.Concat(data.Holdout?.Columns ?? []).FirstOrDefault(
                column => column.Role is not null && !column.Values.All(double.IsFinite)) is { } column
                ? $"a finite value in every row of '{column.Name}'"
            : data.Rows.Columns.FirstOrDefault(
                each => each is { Role: "covariates", Levels.Count: > IndicatorColumns.MostLevels }) is { } wide
                ? $"fewer values in the text covariate '{wide.Name}'; list the others under 'covariates'"
            : data.Holdout?.Covariates.Count > data.Rows.Covariates.Count
            ? "held-out rows that have no level which the fitted rows lack"
            : null;
        if (fault is not null)
        {
            throw new FitException($"{model} needs {fault}");
        }
    }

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
