using System.Collections.Immutable;
using System.Runtime.InteropServices;
using SimGrid.Core;
using SimGrid.Inputs.Data;
using SimGrid.Inputs.Graphs;
using SimGrid.Inputs.Messages;
using SimGrid.Numerics.Graphs;
using SimGrid.Scripts.Values;

namespace SimGrid.Scripts;

/// <summary>
/// Reads what <c>generate</c> returns. Scripts get every column back as it was. For other models a column has the role that it
/// is named after (<c>y</c> is the response) or that the study gives it, and the rest are covariates.
/// </summary>
internal sealed class ScriptSample(ScriptParameters parameters, ScriptValue value)
{
    private static readonly string[] Keys = ["data", "truth", "holdout", "graph"];
    private static readonly string[] Roles = ["response", "region", "time", "trials", "exposure"];

    private readonly OrderedDictionary<string, int> _regions = [];

    public Sample Read()
    {
        if (!value.IsList || value["data"] is not { } data || value.Names!.Except(Keys).Any())
        {
            throw new FitException(value.Names?.Contains("data") == true && value.Names.Except(Keys).FirstOrDefault() is { } stray
                ? $"generate returned an {Wording.Unknown("part", stray, Keys)}"
                : "generate must return 'data' and 'truth', as a dict or as list(data = data.frame(x, y), truth = list(slope = "
                    + "2))");
        }

        var rows = Rows(data, "data");
        var held = value["holdout"] is { } holdout ? Rows(holdout, "holdout") : null;
        if (held is not null)
        {
            held = held.Columns.Select(Shape).SequenceEqual(rows.Columns.Select(Shape))
                ? Rows([.. held.Columns.Zip(rows.Columns, WithLevelsOf)])
                : throw new FitException("'holdout' must have the columns of 'data'");
        }

        var graph = value["graph"] is { } edges ? GraphOf(edges) : null;
        var set = new DataSet { Rows = rows, Holdout = held?.WithoutResponse(), Regions = [.. _regions.Keys], Graph = graph };
        List<Target> truth = [.. value["truth"] is { Count: > 0 } known ? ScriptTargets.Truth(known, set) : []];
        return new Sample(
            set, held is { Response.IsEmpty: false } && !truth.Exists(each => each.Name == Target.Prediction)
                ? [.. truth, Target.Vector(Target.Prediction, held.Labels, [.. held.Response])]
                : truth);

        static (string, bool) Shape(Column column) => (column.Name, column.Kind >= ColumnKind.Text);
    }

    // Held-out rows must get the same indicators as the fitted ones, even if they lack a level.
    private static Column WithLevelsOf(Column held, Column fitted)
    {
        var codes = fitted.Levels.Union(held.Levels).Index().ToDictionary(level => level.Item, level => (double)level.Index);
        return held.Kind < ColumnKind.Text ? held : held with
        {
            Levels = [.. codes.Keys],
            Values = [.. held.Values.Select(code => double.IsNaN(code) ? code : codes[held.Levels[(int)code]])],
        };
    }

    private Observations Rows(ScriptValue frame, string what)
    {
        frame = frame.IsList ? frame : ScriptValue.Map([("y", frame)]);
        if (frame.Names is not { Count: > 0 } names || names.Distinct().Count() < names.Count || names.Contains("")
            || frame.Items.Any(column => column.IsList || column.Count == 0 || column.Count != frame.Items[0].Count))
        {
            throw new FitException(
                $"'{what}' must be a data frame with rows: columns of one length, each with a name of its own");
        }

        var roles = Roles.Select(role => (Column: Named(role)?[0] ?? (role == "response" ? "y" : role), role))
            .DistinctBy(each => each.Column).ToDictionary();
        var covariates = Named("covariates");
        if ((covariates ?? []).Concat(Named("response") ?? []).Except(names).FirstOrDefault() is { } absent)
        {
            throw new FitException($"in '{what}', {Wording.Unknown("column", absent, names)}");
        }

        return Rows([.. frame.Entries().Select(entry =>
            new Column(
                entry.Name, ImmutableCollectionsMarshal.AsImmutableArray(entry.Value.Numbers), (ColumnKind)entry.Value.Kind)
            {
                Levels = entry.Value.Levels,
                Role = roles.GetValueOrDefault(entry.Name) ?? (covariates?.Contains(entry.Name) != false ? "covariates" : null),
            })]);
    }

    private Observations Rows(List<Column> columns)
    {
        var region = columns.Find(column => column.Role == "region");
        foreach (var level in region is { Kind: ColumnKind.Factor } ? region.Levels : [])
        {
            RegionOf(level);
        }

        return new Observations
        {
            Labels = new NumberedLabels(columns[0].Values.Length),
            Response = Numbers("response"),
            Covariates = [.. columns.Where(column =>
                column is { Role: "covariates", Levels.Count: <= IndicatorColumns.MostLevels }).SelectMany(IndicatorColumns.Of)],
            Region = region is null ? [] : [.. new ScriptValue(
                (ValueKind)region.Kind, [.. region.Values]) { Levels = region.Levels }.Texts().Select(RegionOf)],
            Time = Numbers("time"),
            Trials = Numbers("trials"),
            Exposure = Numbers("exposure"),
            Columns = columns,
        };

        ImmutableArray<double> Numbers(string role) =>
            columns.Find(column => column.Role == role && column.Kind < ColumnKind.Text)?.Values ?? [];
    }

    private string[]? Named(string role) =>
        parameters.GetValueOrDefault(role) is { Kind: ValueKind.Text } names ? names.Texts() : null;

    private int RegionOf(string id) => _regions.TryAdd(id, _regions.Count) ? _regions.Count - 1 : _regions[id];

    private Graph GraphOf(ScriptValue edges)
    {
        if (edges["from"]?.Texts() is not { } from || edges["to"]?.Texts() is not { } to || to.Length != from.Length
            || (edges["weight"] is { } given
                && (given.Kind > ValueKind.Whole || given.Count != to.Length || !given.Numbers.All(double.IsFinite))))
        {
            throw new FitException("'graph' must be a data frame with the columns from, to and perhaps weight");
        }

        var links = from.Select((start, row) => new Link(start, to[row], edges["weight"]?.Numbers[row] ?? 1, 0));
        try
        {
            return new GraphMatch(new Neighbours("'graph'", null, [.. links], BothWays: false), new RegionIds([.. _regions.Keys]),
                _ => { }).Graph();
        }
        catch (InputException error)
        {
            throw new FitException(error.Message);
        }
    }
}
