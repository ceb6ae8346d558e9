using System.Collections.Immutable;
using SimGrid.Core;
using SimGrid.Studies.Documents;

namespace SimGrid.Studies.Data;

/// <summary>Turns a user's table and its roles into a data set, with the held-out responses as the truth.</summary>
internal sealed class DataFile(DataFileParameters roles, Func<string, Place> placeOf, InputFiles inputs)
{
    public Sample Load()
    {
        var table = inputs.Table(roles.File ?? throw Lacks("file", "'data' needs a 'file' or a 'generator'"), placeOf("file"));
        var response = roles.Response
            ?? throw Lacks("response", $"'data' needs a 'response': one of {Wording.List(table.Header)}");
        var held = roles.Holdout?.Match(table, roles.Region) ?? new bool[table.RowCount];
        int[] fitted = [.. Enumerable.Range(0, table.RowCount).Where(row => !held[row])];
        int[] heldOut = [.. Enumerable.Range(0, table.RowCount).Where(row => held[row])];
        CheckRoles(table, fitted, heldOut);

        var ids = roles.Region is null ? [] : table.Filled(roles.Region, placeOf("region"));
        string[] regions = [.. ids.Distinct()];
        var numbers = regions.Index().ToDictionary(region => region.Item, region => region.Index);
        int[] region = [.. ids.Select(id => numbers[id])];
        var responses = ColumnExpression.Evaluate(response, placeOf("response"), table, fitted);
        var covariates = roles.Covariates.Select(name => ColumnExpression.Evaluate(name, placeOf("covariates"), table, fitted))
            .ToList();
        var time = Numbers(table, roles.Time, "time", _ => true, "");
        var trials = Numbers(
            table, roles.Trials, "trials", value => value >= 0 && double.IsInteger(value), "a whole number from 0");
        var exposure = Numbers(table, roles.Exposure, "exposure", value => value > 0, "above 0");

        var data = new DataSet
        {
            Rows = Take(fitted, responses),
            Holdout = heldOut.Length == 0 ? null : Take(heldOut, []),
            Regions = regions,
            Graph = roles.Graph is null ? null : EdgeList.Read(inputs.Table(roles.Graph, placeOf("graph")), numbers),
        };
        return new Sample(
            data, data.Holdout is { } rows ? [Target.Vector(Target.Prediction, rows.Labels, [.. Pick(responses, heldOut)])] : []);

        Observations Take(int[] rows, double[] visible) => new()
        {
            Labels = [.. rows.Select(row => $"{row + 1}")],
            Response = Pick(visible, rows),
            Covariates = [.. roles.Covariates.Zip(covariates, (name, values) => new Covariate(name, Pick(values, rows)))],
            Region = Pick(region, rows),
            Time = Pick(time, rows),
            Trials = Pick(trials, rows),
            Exposure = Pick(exposure, rows),
        };
    }

    private static ImmutableArray<T> Pick<T>(T[] column, int[] rows) =>
        column.Length == 0 ? [] : [.. rows.Select(row => column[row])];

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

        if (roles.Graph is not null && roles.Region is null)
        {
            throw Lacks("graph", "'graph' needs 'region', the column that holds its ids");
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
