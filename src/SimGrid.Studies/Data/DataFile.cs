using SimGrid.Core;
using SimGrid.Studies.Documents;

namespace SimGrid.Studies.Data;

/// <summary>Turns a user's table and its roles into a data set, with the held-out responses as the truth.</summary>
internal sealed class DataFile(DataFileParameters roles, Func<string, Place> placeOf, InputFiles inputs)
{
    public Sample Load()
    {
        var whole = inputs.Table(roles.File ?? throw Lacks("file", "'data' needs a 'file' or a 'generator'"), placeOf("file"));
        var response = roles.Response
            ?? throw Lacks("response", $"'data' needs a 'response': one of {Wording.List(whole.Header)}");
        var map = new RegionMap(whole, roles, placeOf, inputs);
        var table = whole.Take(map.Rows);
        var held = roles.Holdout?.Match(table, roles.Region) ?? new bool[table.RowCount];
        int[] fitted = [.. Enumerable.Range(0, table.RowCount).Where(row => !held[row])];
        int[] heldOut = [.. Enumerable.Range(0, table.RowCount).Where(row => held[row])];
        CheckRoles(table, fitted, heldOut);

        var responses = ColumnExpression.Evaluate(response, placeOf("response"), table, fitted);
        var covariates = roles.Covariates.SelectMany(name => IndicatorColumns.Of(name, placeOf("covariates"), table)
            ?? [new Covariate(name, [.. ColumnExpression.Evaluate(name, placeOf("covariates"), table, fitted)])]).ToList();
        var time = Numbers(table, roles.Time, "time", _ => true, "");
        var trials = Numbers(
            table, roles.Trials, "trials", value => value >= 0 && double.IsInteger(value), "a whole number from 0");
        var exposure = Numbers(table, roles.Exposure, "exposure", value => value > 0, "above 0");

        var rows = new Observations
        {
            Labels = [.. map.Rows.Select(row => $"{row + 1}")],
            Response = [.. responses],
            Covariates = covariates,
            Region = [.. map.RegionOfRow],
            Time = [.. time],
            Trials = [.. trials],
            Exposure = [.. exposure],
        };
        return Sample.HoldingOut(new DataSet { Rows = rows, Regions = map.Regions, Network = map.Network }, row => held[row]);
    }

    private InputException Lacks(string role, string message) => new(placeOf(role), message);

    private void CheckRoles(CsvTable table, int[] fitted, int[] heldOut)
    {
        if (fitted.Length == 0)
        {
            throw table.RowCount == 0
                ? new InputException(table.HeaderPlace, "the file has a header but no rows")
                : Lacks("holdout", "'holdout' takes every row and leaves none to fit");
        }

        if (roles.Holdout is not null && heldOut.Length == 0)
        {
            throw Lacks("holdout", "no row meets all the conditions of 'holdout'");
        }

        if (roles.Covariates.CountBy(name => name).FirstOrDefault(name => name.Value > 1).Key is { } repeated)
        {
            throw Lacks("covariates", $"covariate {Wording.Quote(repeated)} is listed twice");
        }
    }

    private double[] Numbers(CsvTable table, string? column, string role, Predicate<double> valid, string rule)
    {
        var values = column is null ? [] : table.Numbers(column, placeOf(role));
        var bad = Array.FindIndex(values, value => !valid(value));
        return bad < 0
            ? values
            : throw new InputException(table.PlaceOf(bad), $"{role} must be {rule}, not {Scalars.Canonical(values[bad])}");
    }
}
