using SimGrid.Core;
using SimGrid.Inputs.Data;
using SimGrid.Scripts;
using SimGrid.Scripts.Calling;
using SimGrid.Studies.Planning;

namespace SimGrid.Studies.Fitting;

/// <summary>Fails a fit whose data its model cannot take, before the model sees them.</summary>
internal static class DataCheck
{
    public const string Response = "a numeric response: a column named y, or the one that 'response' names";

    public static string NoTable(PlannedMethod method, Script generator, Draw draw) =>
        $"{TableCheck.WhyTable(method, generator)} needs the data of {generator.Name} as a table: {draw.TableFault}";

    /// <summary>A script may generate any table, but other models count on their roles and on finite numbers.</summary>
    public static void RequireRoles(DataSet data, string model, DataRoles needs)
    {
        if (Lack(data, needs) is { } lack)
        {
            throw new FitException($"{model} needs {lack}");
        }
    }

    /// <summary>Asks the model itself.</summary>
    public static void RequireFittable(IModel model, DataSet data, object parameters)
    {
        var faults = model.Check(parameters).Select(problem => problem.Message).Concat(model.CheckData(data, parameters));
        var message = string.Join("; ", faults);
        if (message.Length > 0)
        {
            throw new FitException(message);
        }
    }

    private static string? Lack(DataSet data, DataRoles needs)
    {
        if (data.Rows.Response.IsEmpty)
        {
            return Response;
        }

        var missing = needs & ~data.Roles;
        if (missing != DataRoles.None)
        {
            return $"{missing.ToString().ToLowerInvariant()}, which the generator did not give";
        }

        var used = data.Rows.Columns.Concat(data.Holdout?.Columns ?? []).Where(column => column.Role is not null);
        if (used.FirstOrDefault(column => !column.Values.All(double.IsFinite)) is { } incomplete)
        {
            return $"a finite value in every row of '{incomplete.Name}'";
        }

        var covariates = data.Rows.Columns.Where(column => column.Role == "covariates");
        if (covariates.FirstOrDefault(column => column.Levels.Count > IndicatorColumns.MostLevels) is { } wide)
        {
            return $"fewer values in the text covariate '{wide.Name}'; list the others under 'covariates'";
        }

        var holdoutHasNewLevel = data.Holdout?.Covariates.Count > data.Rows.Covariates.Count;
        return holdoutHasNewLevel ? "held-out rows that have no level which the fitted rows lack" : null;
    }
}
