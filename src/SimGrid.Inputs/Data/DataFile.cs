using System.Runtime.InteropServices;
using SimGrid.Core;
using SimGrid.Inputs.Documents;
using SimGrid.Inputs.Messages;
using SimGrid.Inputs.Tables;
using SimGrid.Inputs.Text;

namespace SimGrid.Inputs.Data;

/// <summary>Turns a user's table and its roles into a data set, with the held-out responses as the truth.</summary>
public sealed class DataFile(DataFileParameters roles, Func<string, Place> placeOf, InputFiles inputs)
{
    private static readonly string[] Totals = ["TOTAL", "TOTALS", "GRANDTOTAL", "SUM", "AVERAGE"];

    public Sample Load()
    {
        var whole = Open();
        var response = ColumnExpression.Parse(
            roles.Response ?? throw Lacks("response", $"'data' needs a 'response': one of {Wording.List(whole.Header)}"),
            placeOf("response"), whole);
        var covariates = roles.Covariates.Select(text => ColumnExpression.Parse(text, placeOf("covariates"), whole)).ToList();
        var time = Find(roles.Time, "time");
        var trials = Find(roles.Trials, "trials");
        var exposure = Find(roles.Exposure, "exposure");
        var placed = Complete(whole, [Find(roles.Region, "region")]) is var known && known.Length < whole.RowCount
            ? whole.Take(known) : whole;
        var map = new RegionMap(placed, roles, placeOf, inputs);
        var table = placed.Take(map.Rows);
        var complete = Complete(
            table, [response.Column, .. covariates.Select(each => each.Column), time, trials, exposure,
                .. roles.Holdout?.Columns(table) ?? []]);
        table = table.Take(complete);
        var held = roles.Holdout?.Match(table, roles.Region) ?? new bool[table.RowCount];
        int[] fitted = [.. Enumerable.Range(0, table.RowCount).Where(row => !held[row])];
        CheckRoles(table, fitted.Length);

        var responses = Real(response.Text, response.Evaluate(table, fitted), "response");
        var terms = covariates.ConvertAll(each =>
            (IndicatorColumns.TextOf(each, table, inputs.Warn)
                ?? Real(each.Text, each.Evaluate(table, fitted), "")) with
            { Role = "covariates" });
        Column[] numbers =
        [
            Numbers(table, time, roles.Time, "time", _ => true, ""),
            Numbers(
                table, trials, roles.Trials, "trials", value => value >= 0 && double.IsInteger(value), "a whole number from 0"),
            Numbers(table, exposure, roles.Exposure, "exposure", value => value > 0, "above 0"),
        ];
        int[] regions = map.RegionOfRow.Length == 0 ? [] : Array.ConvertAll(complete, row => map.RegionOfRow[row]);
        var region = Real(roles.Region ?? "region", Array.ConvertAll(regions, index => (double)index), "region");
        var rows = new Observations
        {
            Labels = table.RowCount == whole.RowCount
                ? new NumberedLabels(table.RowCount)
                : [.. complete.Select((_, row) => $"{table.Original(row) + 1}")],
            Response = responses.Values,
            Covariates = [.. terms.SelectMany(IndicatorColumns.Of)],
            Region = [.. regions],
            Time = numbers[0].Values,
            Trials = numbers[1].Values,
            Exposure = numbers[2].Values,
            Columns = Named([responses, .. terms], [response, .. covariates],
                [region with { Kind = ColumnKind.Factor, Levels = map.Regions }, .. numbers]),
        };
        var data = new DataSet { Rows = rows, Regions = map.Regions, Network = map.Network };
        return roles.Holdout is null ? new Sample(data, []) : Sample.HoldingOut(data, row => held[row]);

        int Find(string? name, string role) => name is null ? -1 : whole.Column(name, placeOf(role));
    }

    private static Column Real(string name, double[] values, string role) =>
        new(name, ImmutableCollectionsMarshal.AsImmutableArray(values)) { Role = role };

    // A script sees a transformed column under its bare name, unless the study uses that column twice.
    private static List<Column> Named(List<Column> columns, List<ColumnExpression> expressions, Column[] others)
    {
        var uses =
            expressions.Select(each => each.Bare).Concat(others.Where(each => !each.Values.IsEmpty).Select(each => each.Name))
            .CountBy(name => name).ToDictionary();
        return
        [
            .. columns.Zip(expressions, (column, each) => uses[each.Bare] == 1 ? column with { Name = each.Bare } : column),
            .. others.Where(column => !column.Values.IsEmpty),
        ];
    }

    private static Column Numbers(UserTable table, int column, string? name, string role, Predicate<double> valid, string rule)
    {
        var values = column < 0 ? [] : table.Numbers(column);
        return Array.FindIndex(values, value => !valid(value)) is >= 0 and var bad
            ? throw new InputException(table.PlaceOf(bad), $"{role} must be {rule}, not {Scalars.Canonical(values[bad])}")
            : Real(name ?? role, values, role);
    }

    private InputException Lacks(string role, string message) => new(placeOf(role), message);

    private UserTable Open()
    {
        string?[] names =
        [
            roles.Response, .. roles.Covariates, roles.Region, roles.Time, roles.Trials, roles.Exposure, roles.Segments?.Start,
            roles.Segments?.End,
        ];
        var options = new TableOptions([.. names.OfType<string>().SelectMany(ColumnExpression.Candidates)], inputs.Warn)
        {
            Encoding = roles.Encoding is null ? null
                : TextFile.Named(roles.Encoding) ?? throw Lacks("encoding", $"unknown encoding {Wording.Quote(roles.Encoding)}"),
            DecimalMark = roles.Decimal,
            Sheet = roles.Sheet,
        };
        var table = inputs.Table(
            roles.File ?? throw Lacks("file", "'data' needs a 'file', a 'generator' or a 'script'"), placeOf("file"), options);
        var last = table.RowCount - 1;
        if (last > 0 && table.Text(last, 0) is var label && Totals.Contains(UserTable.Loose(label).TrimEnd(':'))
            && !Enumerable.Range(0, last).Any(row => table.Text(row, 0) == label))
        {
            throw new InputException(table.PlaceOf(last), $"the last row, {Wording.Quote(label)}, is no observation; remove it");
        }

        return table;
    }

    // The rows that have a value in each of these columns.
    private int[] Complete(UserTable table, int[] columns)
    {
        var lacking = new bool[table.RowCount];
        foreach (var column in columns.Where(column => column >= 0).Distinct())
        {
            if (roles.Missing == MissingRows.Error)
            {
                table.Filled(column, ". To leave such rows out, add 'missing: drop'");
                continue;
            }

            for (var row = 0; row < lacking.Length; row++)
            {
                lacking[row] |= table.IsMissing(row, column);
            }
        }

        if (Enumerable.Range(0, lacking.Length).Where(row => lacking[row]).ToList() is { Count: > 0 } dropped)
        {
            inputs.Warn(dropped.Count < lacking.Length
                ? new Problem(table.PlaceOf(dropped[0]),
                    $"left out {Wording.Count(dropped.Count, "row")} with missing values, at line {table.Lines(dropped)}")
                : throw Lacks("missing", "every row has a missing value"));
        }

        return [.. Enumerable.Range(0, lacking.Length).Where(row => !lacking[row])];
    }

    private void CheckRoles(UserTable table, int fitted)
    {
        if (fitted == 0)
        {
            throw table.RowCount == 0
                ? new InputException(table.HeaderPlace, "the file has a header but no rows")
                : Lacks("holdout", "'holdout' takes every row and leaves none to fit");
        }

        if (roles.Holdout is not null && fitted == table.RowCount)
        {
            throw Lacks("holdout", "no row meets all the conditions of 'holdout'");
        }

        if (roles.Covariates.CountBy(name => name).FirstOrDefault(name => name.Value > 1).Key is { } repeated)
        {
            throw Lacks("covariates", $"covariate {Wording.Quote(repeated)} is listed twice");
        }
    }
}
