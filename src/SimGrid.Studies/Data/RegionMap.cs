using SimGrid.Core;
using SimGrid.Numerics.Graphs;

namespace SimGrid.Studies.Data;

/// <summary>The regions of a user's table, the network that joins them, and the rows that are left in the data.</summary>
internal sealed class RegionMap
{
    private const int MostAtAJunction = 1000;

    private readonly CsvTable _table;
    private readonly DataFileParameters _roles;
    private readonly Func<string, Place> _placeOf;

    public RegionMap(CsvTable table, DataFileParameters roles, Func<string, Place> placeOf, InputFiles inputs)
    {
        (_table, _roles, _placeOf) = (table, roles, placeOf);
        CheckRoles();
        var ids = roles.Region is not null ? table.Filled(roles.Region, placeOf("region"))
            : roles.Segments is not null ? [.. new NumberedLabels(table.RowCount)]
            : [];
        string[] names = [.. ids.Distinct()];
        var numbers = names.Index().ToDictionary(region => region.Item, region => region.Index);
        (Rows, Regions, RegionOfRow) = ([.. Enumerable.Range(0, table.RowCount)], names, [.. ids.Select(id => numbers[id])]);
        var graph = table.RowCount == 0 ? null
            : roles.Graph is not null ? EdgeList.Read(inputs.Table(roles.Graph, placeOf("graph")), numbers)
            : roles.Segments is not null ? Streets(Rows)
            : null;
        if (graph is null)
        {
            return;
        }

        var nodes = roles.Component == GraphComponent.Largest
            ? ConnectedParts.Of(graph).MaxBy(part => part.Length)!
            : [.. Enumerable.Range(0, names.Length)];
        var hidden = Marginalised();
        int[] order = [.. nodes.OrderBy(hidden.Contains)];
        var kept = nodes.Count(node => !hidden.Contains(node));
        var places = order.Index().ToDictionary(node => node.Item, node => node.Index);

        // Street weights are scaled by the distances within the component, before the reduction.
        graph = roles.Segments is not null
            ? Streets(order)
            : new Graph(order.Length, [.. graph.Edges().Where(edge => places.ContainsKey(edge.From))
                .Select(edge => edge with { From = places[edge.From], To = places[edge.To] })]);
        Network = kept > 0 ? new Network(graph, kept) : throw Fault("marginalize", "'marginalize' takes every region");
        Rows = Array.FindAll(Rows, row => places.GetValueOrDefault(RegionOfRow[row], kept) < kept);
        (Regions, RegionOfRow) =
            ([.. order.Take(kept).Select(node => names[node])], [.. Rows.Select(row => places[RegionOfRow[row]])]);
    }

    /// <summary>The table's rows that remain.</summary>
    public int[] Rows { get; }

    public string[] Regions { get; }

    /// <summary>The region of each remaining row; empty if the data have no regions.</summary>
    public int[] RegionOfRow { get; }

    public Network? Network { get; }

    private InputException Fault(string role, string message) => new(_placeOf(role), message);

    private void CheckRoles()
    {
        if (_roles.Graph is not null && (_roles.Region is null || _roles.Segments is not null))
        {
            throw Fault("graph", _roles.Segments is null
                ? "'graph' needs 'region', the column that holds its ids"
                : "give 'graph' or 'segments', not both");
        }

        if (_roles is { Graph: null, Segments: null }
            && (_roles.Marginalize is not null || _roles.Component != GraphComponent.All))
        {
            var role = _roles.Marginalize is null ? "component" : "marginalize";
            throw Fault(role, $"'{role}' needs 'graph' or 'segments'");
        }
    }

    private HashSet<int> Marginalised()
    {
        var picked = _roles.Marginalize?.Match(_table, _roles.Region) ?? new bool[_table.RowCount];
        var regions = Rows.Where(row => picked[row]).Select(row => RegionOfRow[row]).ToHashSet();
        if (_roles.Marginalize is not null && regions.Count == 0)
        {
            throw Fault("marginalize", "no row meets all the conditions of 'marginalize'");
        }

        return Array.FindIndex(Rows, row => !picked[row] && regions.Contains(RegionOfRow[row])) is >= 0 and var mixed
            ? throw new InputException(
                _table.PlaceOf(mixed),
                $"'marginalize' takes other rows of region {Wording.Quote(Regions[RegionOfRow[mixed]])} but not this one")
            : regions;
    }

    // A street table has one row for each segment, so rows and regions are numbered alike.
    private Graph Streets(int[] rows)
    {
        var (columns, place, table) = (_roles.Segments!, _placeOf("segments"), _table.Take(rows));
        if (Array.FindIndex(Rows, row => RegionOfRow[row] != row) is >= 0 and var repeated)
        {
            throw new InputException(
                _table.PlaceOf(repeated), $"segment {Wording.Quote(Regions[RegionOfRow[repeated]])} has a second row here");
        }

        string[] start = table.Filled(columns.Start, place), end = table.Filled(columns.End, place);
        var length = table.Numbers(columns.Length, place);
        if (Array.FindIndex(length, metres => metres < 0) is >= 0 and var negative)
        {
            throw new InputException(table.PlaceOf(negative), "a segment's length cannot be negative");
        }

        var counts = start.Concat(end).CountBy(junction => junction).ToList();
        if (counts.Find(junction => junction.Value > MostAtAJunction) is { Key: not null } crowded)
        {
            throw Fault(
                "segments",
                $"{Wording.Number(crowded.Value)} segments meet at junction {Wording.Quote(crowded.Key)}; the limit is "
                + $"{Wording.Number(MostAtAJunction)}");
        }

        var junctions = counts.Index().ToDictionary(junction => junction.Item.Key, junction => junction.Index);
        return StreetGraph.Of(Array.ConvertAll(start, id => junctions[id]), Array.ConvertAll(end, id => junctions[id]), length);
    }
}
