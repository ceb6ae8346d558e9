using System.Runtime.InteropServices;
using SimGrid.Core;
using SimGrid.Scripts.Interpreters;
using SimGrid.Scripts.Values;

namespace SimGrid.Scripts.Data;

/// <summary>A data set as the data frames and lists that a script is given.</summary>
internal static class ScriptFrames
{
    private const string Covariates = "covariates";

    public static ScriptValue Of(Observations rows, IReadOnlyList<string> regions) =>
        Frame(Columns(rows, regions).DistinctBy(column => column.Name));

    public static ScriptValue Graph(DataSet data)
    {
        if (data.Graph?.Edges().ToList() is not { } edges)
        {
            return ScriptValue.Null;
        }

        return Frame(
        [
            Regions("from", edges.Select(edge => edge.From), data.Regions),
            Regions("to", edges.Select(edge => edge.To), data.Regions),
            new("weight", [.. edges.Select(edge => edge.Weight)]),
        ]);
    }

    /// <summary>The name of the column in each role, and those of the covariates.</summary>
    public static ScriptValue Roles(DataSet data)
    {
        var roles = Columns(data.Rows, data.Regions).Where(column => column.Role is not null)
            .GroupBy(column => column.Role!, column => ScriptValue.Of(column.Name));
        return ScriptValue.Map(
            [.. roles.Select(role => (role.Key, role.Key == Covariates ? ScriptValue.Vector([.. role]) : role.First()))]);
    }

    /// <summary>That of a built-in generator. The held-out responses stay hidden.</summary>
    public static ScriptValue Truth(IReadOnlyList<Target> truth) =>
        ScriptValue.Map([.. truth.Where(each => each.Name != Target.Prediction).Select(each => (each.Name, ValueOf(each)))]);

    /// <summary>As the indices that the language counts by.</summary>
    public static ScriptValue Of(Split split, Language language)
    {
        return ScriptValue.Map([("training", Indices(split.Training)), ("held", Indices(split.Held))]);

        ScriptValue Indices(int[] rows) =>
            ScriptValue.OfWholes(rows.Select(row => row + language.FirstIndex)) with { Shape = [rows.Length] };
    }

    private static ScriptValue ValueOf(Target target) =>
        new(target.Kind == TargetKind.Selection ? ValueKind.Flag : ValueKind.Real, target.Values)
        {
            Names = target.Elements is NumberedLabels ? null : target.Elements,
        };

    public static IEnumerable<Column> Columns(Observations rows, IReadOnlyList<string> regions)
    {
        if (rows.Columns.Count > 0)
        {
            return rows.Columns;
        }

        Column[] roles =
        [
            new("y", rows.Response) { Role = "response" },
            Regions("region", rows.Region, regions) with { Role = "region" },
            new("time", rows.Time) { Role = "time" },
            new("trials", rows.Trials) { Role = "trials" },
            new("exposure", rows.Exposure) { Role = "exposure" },
        ];
        var covariates = rows.Covariates.Select(each => new Column(each.Name, each.Values) { Role = Covariates });
        return roles.Where(column => !column.Values.IsEmpty).Concat(covariates);
    }

    private static Column Regions(string name, IEnumerable<int> indices, IReadOnlyList<string> regions) =>
        new(name, [.. indices.Select(index => (double)index)], ColumnKind.Factor) { Levels = regions };

    private static ScriptValue Frame(IEnumerable<Column> columns) =>
        ScriptValue.Map([.. columns.Select(column => (column.Name, ValueOf(column)))], ValueKind.Frame);

    public static ScriptValue ValueOf(Column column) =>
        new((ValueKind)column.Kind, ImmutableCollectionsMarshal.AsArray(column.Values)!)
        {
            Levels = column.Levels,
            Class = column.Class,
        };
}
