using System.Globalization;
using SimGrid.Core;
using SimGrid.Inputs.Graphs;
using SimGrid.Inputs.Messages;
using SimGrid.Scripts.Values;

namespace SimGrid.Scripts.Data;

/// <summary>
/// Reads a generator's graph. An edge list comes as the columns from, to and weight. The hosts give every other form as
/// <c>numbered</c>: those columns with the nodes' numbers from 1, the <c>nodes</c>' names, and whether they are the rows.
/// </summary>
internal static class GeneratedGraph
{
    private const string Name = "'graph'";

    public static DataSet AddTo(DataSet data, ScriptValue graph)
    {
        try
        {
            if (graph["numbered"] is not { } numbered)
            {
                return Joined(data, new Neighbours(Name, null, Links(graph, id => id), BothWays: false));
            }

            var names = numbered["nodes"]!.Texts();
            data = data.Rows.Region.IsEmpty ? WithRowsAsRegions(data, names) : data;
            var ids = numbered["are_rows"] is null ? Identify(data, names) : RegionsOfRows(data, names.Length);
            var links = Links(numbered, number => ids[int.Parse(number, CultureInfo.InvariantCulture) - 1]);
            return Joined(data, new Neighbours(Name, ids, links, BothWays: true));
        }
        catch (InputException error)
        {
            throw new FitException(error.Message);
        }
    }

    private static DataSet Joined(DataSet data, Neighbours neighbours) =>
        data with { Graph = new GraphMatch(neighbours, new RegionIds([.. data.Regions]), _ => { }).Graph() };

    private static Link[] Links(ScriptValue edges, Func<string, string> idOf)
    {
        var from = edges["from"]?.Texts();
        var to = edges["to"]?.Texts();
        var weights = edges["weight"];
        var hasGoodWeights = weights is null
            || (weights.Kind <= ValueKind.Whole && weights.Count == to?.Length && weights.Numbers.All(double.IsFinite));
        if (from is null || to is null || to.Length != from.Length || !hasGoodWeights)
        {
            throw new FitException($"{Name} must be a data frame with the columns from, to and perhaps weight, "
                + "a list of neighbours, a square matrix of finite weights, or polygons");
        }

        return [.. from.Select((start, row) => new Link(idOf(start), idOf(to[row]), weights?.Numbers[row] ?? 1, 0))];
    }

    private static DataSet WithRowsAsRegions(DataSet data, string[] names) =>
        data.Holdout is null && data.Rows.Count == names.Length
        ? data with { Regions = names, Rows = data.Rows with { Region = [.. Enumerable.Range(0, names.Length)] } }
        : throw new FitException("the data need a column 'region', unless they have one row for each node of the graph "
            + "and no holdout");

    // Names that only count the nodes are those that a matrix or spdep gives by default, so they need not be the data's ids.
    private static string[] Identify(DataSet data, string[] names)
    {
        string[][] countings = [Counting(1, names.Length), Counting(0, names.Length)];
        if (!countings.Any(counting => counting.SequenceEqual(names)))
        {
            return names;
        }

        var byNumber = Array.Find(countings, counting => counting.ToHashSet().SetEquals(data.Regions));
        if (byNumber is null)
        {
            return RegionsOfRows(data, names.Length);
        }

        return !HasRowEach(data, names.Length) || RegionsOfRows(data, names.Length).SequenceEqual(byNumber)
            ? byNumber
            : throw new FitException($"the nodes of {Name} may follow the rows or the regions' numbers, whose orders differ; "
                + "sort both by region, or give an edge list");
    }

    private static string[] Counting(int first, int count) =>
        [.. Enumerable.Range(first, count).Select(number => number.ToString(CultureInfo.InvariantCulture))];

    private static bool HasRowEach(DataSet data, int nodes) =>
        data.Rows.Count == nodes && data.Rows.Region.Distinct().Count() == nodes;

    private static string[] RegionsOfRows(DataSet data, int nodes) => HasRowEach(data, nodes)
        ? [.. data.Rows.Region.Select(region => data.Regions[region])]
        : throw new FitException($"{Name} has {Wording.Count(nodes, "node")} without the regions' ids, and the data do not have "
            + "one row for each; give a graph whose nodes are named by the ids");
}
