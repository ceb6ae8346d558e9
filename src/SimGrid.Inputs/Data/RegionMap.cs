using System.Text;
using SimGrid.Inputs.Graphs;
using SimGrid.Inputs.Messages;
using SimGrid.Inputs.Tables;
using SimGrid.Inputs.Text;
using SimGrid.Numerics.Graphs;

namespace SimGrid.Inputs.Data;

/// <summary>The regions of a user's table, the network that joins them, and the rows that are left in the data.</summary>
internal sealed class RegionMap
{
    private readonly UserTable _table;
    private readonly DataFileParameters _roles;
    private readonly Func<string, Place> _placeOf;
    private readonly InputFiles _inputs;

    public RegionMap(UserTable table, DataFileParameters roles, Func<string, Place> placeOf, InputFiles inputs)
    {
        _table = table;
        _roles = roles;
        _placeOf = placeOf;
        _inputs = inputs;
        CheckRoles();

        var ids = IdOfEachRow();
        Rows = [.. Enumerable.Range(0, table.RowCount)];
        Regions = [.. ids.Distinct()];
        var numbers = Regions.Numbered();
        RegionOfRow = Array.ConvertAll(ids, id => numbers[id]);
        CheckShapes();
        var connections = table.RowCount > 0 ? ReadConnections() : null;
        if (_roles.WeightRange is not null && table.RowCount > 0 && connections?.Streets is null)
        {
            throw Fault("weight_range", "'weight_range' needs streets: 'segments', or a 'graph' of lines");
        }

        if (connections is not null)
        {
            KeepNetwork(connections);
        }
    }

    /// <summary>The table's rows that remain.</summary>
    public int[] Rows { get; private set; }

    public string[] Regions { get; private set; }

    /// <summary>The region of each remaining row; empty if the data have no regions.</summary>
    public int[] RegionOfRow { get; private set; }

    public Network? Network { get; private set; }

    private Encoding? NamedEncoding => _roles.Encoding is null ? null : TextFile.Named(_roles.Encoding);

    /// <summary>The graph on some of its connected parts, whose nodes take these new numbers.</summary>
    private static Graph Renumbered(Graph graph, Dictionary<int, int> places)
    {
        var edges = graph.Edges()
            .Where(edge => places.ContainsKey(edge.From))
            .Select(edge => edge with { From = places[edge.From], To = places[edge.To] });
        return new Graph(places.Count, [.. edges]);
    }

    private InputException Fault(string role, string message) => new(_placeOf(role), message);

    private void CheckRoles()
    {
        if (_roles is { Graph: not null, Segments: not null })
        {
            throw Fault("graph", "give 'graph' or 'segments', not both");
        }

        if (_roles is { Graph: not null, Region: null })
        {
            throw Fault("graph", "'graph' needs 'region', the column that holds its ids");
        }

        if (_roles is { Graph: null, Segments: null }
            && (_roles.Marginalize is not null || _roles.Component != GraphComponent.All))
        {
            var role = _roles.Marginalize is null ? "component" : "marginalize";
            throw Fault(role, $"'{role}' needs 'graph' or 'segments'");
        }
    }

    private string[] IdOfEachRow()
    {
        if (_roles.Region is not null)
        {
            return Texts(_roles.Region, "region");
        }

        if (_roles.Segments is not null)
        {
            return [.. Enumerable.Range(0, _table.RowCount).Select(row => $"{_table.Original(row) + 1}")];
        }

        return [];
    }

    private void CheckShapes()
    {
        if (_roles.Shapes is null)
        {
            return;
        }

        var regions = new RegionIds(Regions);
        if (!Shapes(_roles.Shapes, "shapes").Exists(shape => regions.Has(shape.Id)))
        {
            throw Fault("shapes", "none of the shapes has the id of one of the data's regions");
        }
    }

    private Connections? ReadConnections()
    {
        if (_roles.Graph is not null)
        {
            return ReadGraph(_roles.Graph);
        }

        if (_roles.Segments is not null)
        {
            var streets = ReadSegments(_roles.Segments);
            return new Connections(Join(streets), streets);
        }

        return null;
    }

    /// <summary>Applies 'component' and 'marginalize'. The regions that stay in the data come first in the network.</summary>
    private void KeepNetwork(Connections connections)
    {
        var nodes = _roles.Component == GraphComponent.Largest
            ? ConnectedParts.Of(connections.Graph).MaxBy(part => part.Length)!
            : [.. Enumerable.Range(0, Regions.Length)];
        var hidden = Marginalised();
        int[] order = [.. nodes.OrderBy(hidden.Contains)];
        var kept = nodes.Count(node => !hidden.Contains(node));
        var places = order.Numbered();

        // Street weights are scaled by the distances within the component, before the reduction.
        var graph = connections.Streets is { } streets
            ? Join(Array.ConvertAll(order, node => streets[node]))
            : Renumbered(connections.Graph, places);
        if (kept == 0)
        {
            throw Fault("marginalize", "'marginalize' takes every region");
        }

        Network = new Network(graph, kept);
        Rows = Array.FindAll(Rows, row => places.TryGetValue(RegionOfRow[row], out var place) && place < kept);
        Regions = [.. order.Take(kept).Select(node => Regions[node])];
        RegionOfRow = [.. Rows.Select(row => places[RegionOfRow[row]])];
    }

    private HashSet<int> Marginalised()
    {
        var picked = _roles.Marginalize?.Match(_table, _roles.Region) ?? new bool[_table.RowCount];
        var regions = Rows.Where(row => picked[row]).Select(row => RegionOfRow[row]).ToHashSet();
        if (_roles.Marginalize is not null && regions.Count == 0)
        {
            throw Fault("marginalize", "no row meets all the conditions of 'marginalize'");
        }

        var mixed = Array.FindIndex(Rows, row => !picked[row] && regions.Contains(RegionOfRow[row]));
        if (mixed >= 0)
        {
            throw new InputException(
                _table.PlaceOf(mixed),
                $"'marginalize' takes other rows of region {Wording.Quote(Regions[RegionOfRow[mixed]])} but not this one");
        }

        return regions;
    }

    private int FilledColumn(string column, string role) => _table.Filled(_table.Column(column, _placeOf(role)));

    private string[] Texts(string column, string role) => _table.Texts(FilledColumn(column, role));

    private List<Shape> Shapes(string name, string role)
    {
        var place = new Place(_inputs.Locate(name));
        var idName = _roles.GraphId ?? _roles.Region
            ?? throw Fault(role, $"'{role}' needs 'region', the column that holds its ids");
        return ShapeFiles.Read(name, place, part => _inputs.Read(part, _placeOf(role)).Content, idName, NamedEncoding);
    }

    private Connections ReadGraph(string name)
    {
        var place = _placeOf("graph");
        var path = _inputs.Locate(name);
        var hasShapes = ShapeFiles.Reads(name);
        var regions = new RegionIds(hasShapes || _roles.GraphId is null ? Regions : OtherIds(_roles.GraphId));
        var file = Path.GetExtension(name).ToUpperInvariant() switch
        {
            ".GAL" => GeoDaFiles.ReadGal(Text(), path),
            ".GWT" => GeoDaFiles.ReadGwt(Text(), path, _inputs.Warn),
            _ when hasShapes => Contiguity.Of(Shapes(name, "graph"), path, _roles.Contiguity),
            _ => GraphTable.Read(Table(), regions.Has, _inputs.Warn),
        };
        if (_roles.Contiguity != Adjacency.Queen && (!hasShapes || file.Streets is not null))
        {
            throw Fault("contiguity", "'contiguity' needs a 'graph' of polygons");
        }

        var match = new GraphMatch(file, regions, _inputs.Warn);
        if (file.Streets is null)
        {
            return new Connections(match.Graph(), Streets: null);
        }

        var streets = match.Nodes().Zip(file.Streets, (region, street) => (Region: region, Street: street))
            .OrderBy(each => each.Region)
            .Select(each => each.Street)
            .ToArray();
        return new Connections(Join(streets), streets);

        string Text() =>
            TextFile.Decode(_inputs.Read(name, place).Content, path, _inputs.Warn, NamedEncoding, TextFile.EncodingKey);

        UserTable Table()
        {
            var options = new TableOptions(GraphTable.Expected, _inputs.Warn)
            {
                Encoding = NamedEncoding,
                DecimalMark = _roles.Decimal,
            };
            return _inputs.Table(name, place, options);
        }
    }

    private string[] OtherIds(string column)
    {
        var regionsWithIds = RegionOfRow.Zip(Texts(column, "graph_id")).Distinct();
        string[] ids = [.. regionsWithIds.Select(pair => pair.Second)];
        if (ids.Length != Regions.Length || ids.Distinct().Count() != ids.Length)
        {
            throw Fault("graph_id", $"column {Wording.Quote(column)} must give each region one id of its own");
        }

        return ids;
    }

    // A street table has one row for each segment, so rows and regions are numbered alike.
    private Street[] ReadSegments(SegmentColumns columns)
    {
        var repeated = Array.FindIndex(Rows, row => RegionOfRow[row] != row);
        if (repeated >= 0)
        {
            throw new InputException(
                _table.PlaceOf(repeated), $"segment {Wording.Quote(Regions[RegionOfRow[repeated]])} has a second row here");
        }

        var start = Texts(columns.Start, "segments");
        var end = Texts(columns.End, "segments");
        var length = _table.Numbers(FilledColumn(columns.Length, "segments"));
        var negative = Array.FindIndex(length, metres => metres < 0);
        if (negative >= 0)
        {
            throw new InputException(_table.PlaceOf(negative), "a segment's length cannot be negative");
        }

        var junctions = start.Concat(end).Numbered();
        return Array.ConvertAll(Rows, row => new Street(junctions[start[row]], junctions[end[row]], length[row]));
    }

    private Graph Join(Street[] streets)
    {
        var start = Array.ConvertAll(streets, street => street.Start);
        var end = Array.ConvertAll(streets, street => street.End);
        var (busiest, count) = start.Concat(end).CountBy(junction => junction).MaxBy(junction => junction.Value);
        if (count > InputLimits.AtAJunction)
        {
            var street = Array.IndexOf([.. start, .. end], busiest) % streets.Length;
            throw Fault(
                _roles.Graph is null ? "segments" : "graph",
                $"{Wording.Number(count)} segments meet at an end of {Wording.Quote(Regions[street])}; "
                + $"the limit is {Wording.Number(InputLimits.AtAJunction)}");
        }

        return StreetGraph.Of(start, end, Array.ConvertAll(streets, street => street.Length), _roles.WeightRange);
    }

    /// <summary>The graph of all the regions, and where they are streets, the street that each is.</summary>
    private sealed record Connections(Graph Graph, Street[]? Streets);
}
