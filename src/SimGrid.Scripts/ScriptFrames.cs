using System.Runtime.InteropServices;
using SimGrid.Core;
using SimGrid.Scripts.Values;

namespace SimGrid.Scripts;

/// <summary>A data set as the data frames that a script is given.</summary>
internal static class ScriptFrames
{
    public static ScriptValue Of(Observations rows, IReadOnlyList<string> regions) =>
        Frame(Columns(rows, regions).DistinctBy(column => column.Name));

    /// <summary>The arguments that <c>fit</c> may declare after <c>data</c> and <c>params</c>.</summary>
    public static ScriptValue? Optional(string name, DataSet data) => name switch
    {
        "holdout" => data.Holdout is null ? ScriptValue.Null : Of(data.Holdout, data.Regions),
        "graph" => data.Graph?.Edges().ToList() is not { } edges ? ScriptValue.Null : Frame(
        [
            Regions("from", edges.Select(edge => edge.From), data.Regions),
            Regions("to", edges.Select(edge => edge.To), data.Regions),
            new("weight", [.. edges.Select(edge => edge.Weight)]),
        ]),
        "roles" => ScriptValue.Map([.. Columns(data.Rows, data.Regions).Where(column => column.Role is not null)
            .GroupBy(column => column.Role!, column => ScriptValue.Of(column.Name))
            .Select(role => (role.Key, role.Key == "covariates" ? ScriptValue.Vector([.. role]) : role.First()))]),
        _ => null,
    };

    private static IEnumerable<Column> Columns(Observations rows, IReadOnlyList<string> regions) =>
        rows.Columns.Count > 0 ? rows.Columns : new[]
    {
        new("y", rows.Response) { Role = "response" }, Regions("region", rows.Region, regions) with { Role = "region" },
        new("time", rows.Time) { Role = "time" }, new("trials", rows.Trials) { Role = "trials" },
        new("exposure", rows.Exposure) { Role = "exposure" },
    }.Where(column => !column.Values.IsEmpty)
        .Concat(rows.Covariates.Select(each => new Column(each.Name, each.Values) { Role = "covariates" }));

    private static Column Regions(string name, IEnumerable<int> indices, IReadOnlyList<string> regions) =>
        new(name, [.. indices.Select(index => (double)index)], ColumnKind.Factor) { Levels = regions };

    private static ScriptValue Frame(IEnumerable<Column> columns) => ScriptValue.Map(
        [.. columns.Select(column => (column.Name, new ScriptValue(
            (ValueKind)column.Kind, ImmutableCollectionsMarshal.AsArray(column.Values)!) { Levels = column.Levels }))],
        ValueKind.Frame);
}
