using System.Collections.Immutable;
using System.Runtime.InteropServices;
using SimGrid.Core;
using SimGrid.Inputs.Data;
using SimGrid.Inputs.Messages;
using SimGrid.Scripts.Values;

namespace SimGrid.Scripts.Data;

/// <summary>
/// Reads one generated data set as a table. Scripts get every column back. For other models a column has the role that it is
/// named after (<c>y</c> is the response) or that the study gives it, and the rest are covariates.
/// </summary>
internal sealed class GeneratedTable(ScriptParameters parameters)
{
    private const string Covariates = "covariates";
    private const string Response = "response";

    private static readonly string[] Roles = [Response, "region", "time", "trials", "exposure"];

    private readonly OrderedDictionary<string, int> _regions = [];

    /// <param name="parts">The data, and perhaps a holdout and a graph.</param>
    public DataSet Read(ScriptValue parts)
    {
        var rows = Rows(Columns(parts["data"] ?? ScriptValue.Null, "data"));
        var held = parts["holdout"] is { } holdout ? HeldRows(holdout, rows) : null;
        var data = new DataSet { Rows = rows, Holdout = held?.WithoutResponse(), Regions = [.. _regions.Keys] };
        return parts["graph"] is { } graph ? GeneratedGraph.AddTo(data, graph) : data;
    }

    // Held-out rows must get the same indicators as the fitted ones, even if they lack a level.
    private static Column WithLevelsOf(Column held, Column fitted)
    {
        if (held.Kind < ColumnKind.Text)
        {
            return held;
        }

        var codes = fitted.Levels.Union(held.Levels).Index().ToDictionary(level => level.Item, level => (double)level.Index);
        return held with
        {
            Levels = [.. codes.Keys],
            Values = [.. held.Values.Select(code => double.IsNaN(code) ? code : codes[held.Levels[(int)code]])],
        };
    }

    // Null if it is a table.
    private static string? Fault(ScriptValue frame)
    {
        if (frame.Names is not { Count: > 0 } names || names.Distinct().Count() < names.Count || names.Contains(""))
        {
            return "its columns must each have a name of their own";
        }

        foreach (var (name, column) in frame.Entries())
        {
            if (column.Kind > ValueKind.Factor)
            {
                return $"{Wording.Quote(name)} is not a vector of numbers or text";
            }

            if (column.Count == 0 || column.Count != frame.Items[0].Count)
            {
                var first = column == frame.Items[0] ? "" : $" and {Wording.Quote(names[0])} has {frame.Items[0].Count}";
                return $"{Wording.Quote(name)} has {Wording.Count(column.Count, "value")}{first}";
            }
        }

        return null;
    }

    private Observations HeldRows(ScriptValue holdout, Observations fitted)
    {
        var columns = Columns(holdout, "holdout");

        // Its regions are numbered in the order of its own levels.
        Rows(columns);
        if (!columns.Select(Shape).SequenceEqual(fitted.Columns.Select(Shape)))
        {
            throw new FitException("'holdout' must have the columns of 'data'");
        }

        return Rows([.. columns.Zip(fitted.Columns, WithLevelsOf)]);

        static (string Name, bool IsText) Shape(Column column) => (column.Name, column.Kind >= ColumnKind.Text);
    }

    private List<Column> Columns(ScriptValue value, string what)
    {
        var frame = value.IsList ? value : ScriptValue.Map([("y", value)]);
        if (Fault(frame) is { } fault)
        {
            throw new FitException($"'{what}' must be a data frame with rows, but {fault}");
        }

        var covariates = parameters.Columns(Covariates);
        if ((covariates ?? []).Concat(parameters.Columns(Response) ?? []).Except(frame.Names!).FirstOrDefault() is { } absent)
        {
            throw new FitException($"in '{what}', {Wording.Unknown("column", absent, frame.Names!)}");
        }

        return [.. frame.Entries().Select(entry => ColumnOf(entry.Name, entry.Value) with { Role = RoleOf(entry.Name) })];

        string? RoleOf(string column)
        {
            var isCovariate = covariates is null || covariates.Contains(column);
            return Array.Find(Roles, role => parameters.ColumnIn(role) == column) ?? (isCovariate ? Covariates : null);
        }
    }

    public static Column ColumnOf(string name, ScriptValue value) =>
        new(name, ImmutableCollectionsMarshal.AsImmutableArray(value.Numbers), (ColumnKind)value.Kind)
        {
            Levels = value.Levels,
            Class = value.Class,
        };

    private Observations Rows(List<Column> columns)
    {
        var covariates = columns.Where(column => column is { Role: Covariates, Levels.Count: <= IndicatorColumns.MostLevels });
        return new Observations
        {
            Labels = new NumberedLabels(columns[0].Values.Length),
            Response = Numbers(Response),
            Covariates = [.. covariates.SelectMany(IndicatorColumns.Of)],
            Region = columns.Find(column => column.Role == "region") is { } region ? RegionsOf(region) : [],
            Time = Numbers("time"),
            Trials = Numbers("trials"),
            Exposure = Numbers("exposure"),
            Columns = columns,
        };

        ImmutableArray<double> Numbers(string role) =>
            columns.Find(column => column.Role == role && column.Kind < ColumnKind.Text)?.Values ?? [];
    }

    private ImmutableArray<int> RegionsOf(Column column)
    {
        foreach (var level in column.Kind == ColumnKind.Factor ? column.Levels : [])
        {
            RegionOf(level);
        }

        var ids = new ScriptValue((ValueKind)column.Kind, [.. column.Values]) { Levels = column.Levels };
        return [.. ids.Texts().Select(RegionOf)];
    }

    private int RegionOf(string id)
    {
        _regions.TryAdd(id, _regions.Count);
        return _regions[id];
    }
}
