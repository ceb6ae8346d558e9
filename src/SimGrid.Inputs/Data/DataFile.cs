using System.Runtime.InteropServices;
using System.Text;
using SimGrid.Core;
using SimGrid.Inputs.Documents;
using SimGrid.Inputs.Messages;
using SimGrid.Inputs.Tables;
using SimGrid.Inputs.Text;

namespace SimGrid.Inputs.Data;

/// <summary>Turns a user's table and its roles into a data set, with the held-out responses as the truth.</summary>
public sealed class DataFile(DataFileParameters roles, Func<string, Place> placeOf, InputFiles inputs)
{
    private bool WantsAllColumns => roles.Columns is [DataFileParameters.AllColumns];

    public Sample Load()
    {
        var whole = Open();
        var used = FindColumns(whole);
        var placed = RowsWithRegion(whole);
        var map = new RegionMap(placed, roles, placeOf, inputs);
        var mapped = placed.Take(map.Rows);
        var holdoutColumns = roles.Holdout?.Columns(mapped) ?? [];
        var complete = Complete(mapped, [.. used.All(), .. holdoutColumns]);
        var table = mapped.Take(complete);

        var held = roles.Holdout?.Match(table, roles.Region) ?? new bool[table.RowCount];
        int[] fitted = [.. Enumerable.Range(0, table.RowCount).Where(row => !held[row])];
        CheckRoles(table, fitted.Length);

        int[] regionOfRow = map.RegionOfRow.Length == 0 ? [] : Array.ConvertAll(complete, row => map.RegionOfRow[row]);
        var rows = Observe(table, used, fitted, regionOfRow, map.Regions, Labels(table, whole));
        rows = rows with { Columns = [.. rows.Columns, .. AskedColumns(table, used, rows.Columns)] };
        var data = new DataSet { Rows = rows, Regions = map.Regions, Network = map.Network };
        return roles.Holdout is null ? new Sample(data, []) : Sample.HoldingOut(data, row => held[row]);
    }

    /// <summary>Each row's number in the file.</summary>
    private static IReadOnlyList<string> Labels(UserTable table, UserTable whole)
    {
        if (table.RowCount == whole.RowCount)
        {
            return new NumberedLabels(table.RowCount);
        }

        return Enumerable.Range(0, table.RowCount).Select(row => $"{table.Original(row) + 1}").ToArray();
    }

    private static bool IsCount(double value) => value >= 0 && double.IsInteger(value);

    private static Column Real(string name, double[] values, string role) =>
        new(name, ImmutableCollectionsMarshal.AsImmutableArray(values)) { Role = role };

    // A script sees a transformed column under its bare name, unless the study uses that column twice.
    private static List<Column> Named(List<Column> columns, List<ColumnExpression> expressions, Column[] others)
    {
        var present = others.Where(column => !column.Values.IsEmpty).ToList();
        var names = expressions.Select(each => each.Bare).Concat(present.Select(column => column.Name));
        var uses = names.CountBy(name => name).ToDictionary();
        var renamed = columns.Zip(
            expressions, (column, each) => uses[each.Bare] == 1 ? column with { Name = each.Bare } : column);
        return [.. renamed, .. present];
    }

    /// <summary>A role's numbers; empty if the study gives the role no column.</summary>
    private static Column Numbers(UserTable table, int? column, string? name, string role, Predicate<double> valid, string rule)
    {
        var values = column is null ? [] : table.Numbers(column.Value);
        var bad = Array.FindIndex(values, value => !valid(value));
        if (bad >= 0)
        {
            throw new InputException(table.PlaceOf(bad), $"{role} must be {rule}, not {Scalars.Canonical(values[bad])}");
        }

        return Real(name ?? role, values, role);
    }

    private InputException Lacks(string role, string message) => new(placeOf(role), message);

    private UserTable Open()
    {
        string?[] names =
        [
            roles.Response, .. roles.Covariates, roles.Region, roles.Time, roles.Trials, roles.Exposure, roles.Segments?.Start,
            roles.Segments?.End, .. WantsAllColumns ? [] : roles.Columns,
        ];
        var options = new TableOptions([.. names.OfType<string>().SelectMany(ColumnExpression.Candidates)], inputs.Warn)
        {
            Encoding = NamedEncoding(),
            DecimalMark = roles.Decimal,
            Sheet = roles.Sheet,
        };
        var file = roles.File ?? throw Lacks("file", "'data' needs a 'file', a 'generator' or a 'script'");
        var table = inputs.Table(file, placeOf("file"), options);
        table.RefuseTotals("observation");
        return table;
    }

    private Encoding? NamedEncoding() => roles.Encoding is { } name
        ? TextFile.Named(name) ?? throw Lacks("encoding", $"unknown encoding {Wording.Quote(name)}")
        : null;

    private UsedColumns FindColumns(UserTable table)
    {
        var needsResponse = roles.Columns.Count == 0 || roles.Holdout is not null;
        if (roles.Response is null && needsResponse)
        {
            throw Lacks("response", $"'data' needs a 'response': one of {Wording.List(table.Header)}");
        }

        return new UsedColumns(
            Response: roles.Response is null ? null : ColumnExpression.Parse(roles.Response, placeOf("response"), table),
            Covariates: [.. roles.Covariates.Select(text => ColumnExpression.Parse(text, placeOf("covariates"), table))],
            Time: Find(roles.Time, "time"),
            Trials: Find(roles.Trials, "trials"),
            Exposure: Find(roles.Exposure, "exposure"));

        int? Find(string? name, string role) => name is null ? null : table.Column(name, placeOf(role));
    }

    private UserTable RowsWithRegion(UserTable table)
    {
        if (roles.Region is null)
        {
            return table;
        }

        var known = Complete(table, [table.Column(roles.Region, placeOf("region"))]);
        return known.Length < table.RowCount ? table.Take(known) : table;
    }

    private Observations Observe(
        UserTable table, UsedColumns used, int[] fitted, int[] regionOfRow, string[] regions, IReadOnlyList<string> labels)
    {
        var response = used.Response is null ? null : ColumnOf(used.Response, "response", table, fitted);
        var covariates = used.Covariates.ConvertAll(each => ColumnOf(each, "covariates", table, fitted));
        var time = Numbers(table, used.Time, roles.Time, "time", _ => true, "");
        var trials = Numbers(table, used.Trials, roles.Trials, "trials", IsCount, "a whole number from 0");
        var exposure = Numbers(table, used.Exposure, roles.Exposure, "exposure", value => value > 0, "above 0");
        var codes = Array.ConvertAll(regionOfRow, index => (double)index);
        var region = Real(roles.Region ?? "region", codes, "region") with { Kind = ColumnKind.Factor, Levels = regions };
        List<Column> transformed = response is null ? covariates : [response, .. covariates];
        return new Observations
        {
            Labels = labels,
            Response = response is { Kind: ColumnKind.Real } ? response.Values : [],
            Covariates = [.. covariates.SelectMany(IndicatorColumns.Of)],
            Region = [.. regionOfRow],
            Time = time.Values,
            Trials = trials.Values,
            Exposure = exposure.Values,
            Columns = Named(transformed, used.Expressions(), [region, time, trials, exposure]),
        };
    }

    // The response is left out under any name, or held-out rows would show it.
    private List<Column> AskedColumns(UserTable table, UsedColumns used, IReadOnlyList<Column> withRoles)
    {
        var asked = WantsAllColumns
            ? table.NamedColumns().Select(column => (Column: column, Name: table.Header[column]))
            : roles.Columns.Distinct().Select(name => (Column: table.Column(name, placeOf("columns")), Name: name));
        var taken = withRoles.Select(column => column.Name).ToHashSet();
        var others = asked.Where(each => each.Column != used.Response?.Column && !taken.Contains(each.Name));
        return [.. others.Select(each => OtherColumns.Read(table, each.Column, each.Name, inputs.Warn))];
    }

    private Column ColumnOf(ColumnExpression expression, string role, UserTable table, int[] fitted) =>
        IndicatorColumns.TextOf(expression, role == "response" ? role : "covariate", table, inputs.Warn) is { } text
            ? text with { Role = role }
            : Real(expression.Text, expression.Evaluate(table, fitted), role);

    // The rows that have a value in each of these columns.
    private int[] Complete(UserTable table, int[] columns)
    {
        var lacking = new bool[table.RowCount];
        foreach (var column in columns.Distinct())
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

        var dropped = Enumerable.Range(0, lacking.Length).Where(row => lacking[row]).ToList();
        if (dropped.Count > 0)
        {
            if (dropped.Count == table.RowCount)
            {
                throw Lacks("missing", "every row has a missing value");
            }

            inputs.Warn(new Problem(
                table.PlaceOf(dropped[0]),
                $"left out {Wording.Count(dropped.Count, "row")} with missing values, at line {table.Lines(dropped)}"));
        }

        return [.. Enumerable.Range(0, lacking.Length).Where(row => !lacking[row])];
    }

    private void CheckRoles(UserTable table, int fitted)
    {
        if (table.RowCount == 0)
        {
            throw new InputException(table.HeaderPlace, "the file has a header but no rows");
        }

        if (fitted == 0)
        {
            throw Lacks("holdout", "'holdout' takes every row and leaves none to fit");
        }

        if (roles.Holdout is not null && fitted == table.RowCount)
        {
            throw Lacks("holdout", "no row meets all the conditions of 'holdout'");
        }

        if (roles.Covariates.FirstRepeated() is { } repeated)
        {
            throw Lacks("covariates", $"covariate {Wording.Quote(repeated)} is listed twice");
        }
    }

    /// <summary>Where the roles are in the table. A role that the study does not give is null.</summary>
    private sealed record UsedColumns(
        ColumnExpression? Response, List<ColumnExpression> Covariates, int? Time, int? Trials, int? Exposure)
    {
        public List<ColumnExpression> Expressions() => Response is null ? Covariates : [Response, .. Covariates];

        public int[] All()
        {
            int?[] optional = [Time, Trials, Exposure];
            return [.. Expressions().Select(each => each.Column), .. optional.OfType<int>()];
        }
    }
}
