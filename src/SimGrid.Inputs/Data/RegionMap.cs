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
        var ids = roles.Region is not null ? Texts(roles.Region, "region")
            : roles.Segments is not null ? [.. Enumerable.Range(0, table.RowCount).Select(row => $"{table.Original(row) + 1}")]
            : [];
        string[] names = [.. ids.Distinct()];
        var numbers = names.Index().ToDictionary(region => region.Item, region => region.Index);
        Rows = [.. Enumerable.Range(0, table.RowCount)];
        Regions = names;
        RegionOfRow = Array.ConvertAll(ids, id => numbers[id]);
        if (roles.Shapes is not null && !Shapes(roles.Shapes, "shapes").Select(shape => shape.Id).Any(new RegionIds(names).Has))
        {
            throw Fault("shapes", "none of the shapes has the id of one of the data's regions");
        }

        var (graph, streets) = table.RowCount == 0 ? (null, null)
            : roles.Graph is not null ? ReadGraph(roles.Graph)
            : (null, roles.Segments is null ? null : ReadSegments(roles.Segments));
        graph ??= streets is null ? null : Join(streets);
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
        graph = streets is not null
            ? Join(Array.ConvertAll(order, node => streets[node]))
            : new Graph(order.Length, [.. graph.Edges().Where(edge => places.ContainsKey(edge.From))
                .Select(edge => edge with { From = places[edge.From], To = places[edge.To] })]);
        Network = kept > 0 ? new Network(graph, kept) : throw Fault("marginalize", "'marginalize' takes every region");
        Rows = Array.FindAll(Rows, row => places.GetValueOrDefault(RegionOfRow[row], kept) < kept);
        Regions = [.. order.Take(kept).Select(node => names[node])];
        RegionOfRow = [.. Rows.Select(row => places[RegionOfRow[row]])];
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

    private string[] Texts(string column, string role) => _table.Texts(_table.Filled(_table.Column(column, _placeOf(role))));

    private List<Shape> Shapes(string name, string role) => ShapeFiles.Read(
        name, new Place(_inputs.Locate(name)), part => _inputs.Read(part, _placeOf(role)).Content,
        _roles.GraphId ?? _roles.Region ?? throw Fault(role, $"'{role}' needs 'region', the column that holds its ids"),
        _roles.Encoding is null ? null : TextFile.Named(_roles.Encoding));

    private (Graph?, Street[]?) ReadGraph(string name)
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
            _ => GraphTable.Read(
                _inputs.Table(name, place, new TableOptions(GraphTable.Expected, _inputs.Warn)
                {
                    Encoding = _roles.Encoding is null ? null : TextFile.Named(_roles.Encoding),
                    DecimalMark = _roles.Decimal,
                }),
                regions.Has, _inputs.Warn),
        };
        if (_roles.Contiguity != Adjacency.Queen && (!hasShapes || file.Streets is not null))
        {
            throw Fault("contiguity", "'contiguity' needs a 'graph' of polygons");
        }

        var match = new GraphMatch(file, regions, _inputs.Warn);
        return file.Streets is null
            ? (match.Graph(), null)
            : (null, [.. match.Nodes().Zip(file.Streets).OrderBy(each => each.First).Select(each => each.Second)]);

        string Text() => TextFile.Decode(_inputs.Read(name, place).Content, path, _inputs.Warn);
    }

    private string[] OtherIds(string column)
    {
        var pairs = RegionOfRow.Zip(Texts(column, "graph_id")).Distinct().ToList();
        return pairs.Count == Regions.Length && pairs.DistinctBy(pair => pair.Second).Count() == pairs.Count
            ? [.. pairs.Select(pair => pair.Second)]
            : throw Fault("graph_id", $"column {Wording.Quote(column)} must give each region one id of its own");
    }

    // A street table has one row for each segment, so rows and regions are numbered alike.
    private Street[] ReadSegments(SegmentColumns columns)
    {
        if (Array.FindIndex(Rows, row => RegionOfRow[row] != row) is >= 0 and var repeated)
        {
            throw new InputException(
                _table.PlaceOf(repeated), $"segment {Wording.Quote(Regions[RegionOfRow[repeated]])} has a second row here");
        }

        string[] start = Texts(columns.Start, "segments"), end = Texts(columns.End, "segments");
        var length = _table.Numbers(_table.Filled(_table.Column(columns.Length, _placeOf("segments"))));
        if (Array.FindIndex(length, metres => metres < 0) is >= 0 and var negative)
        {
            throw new InputException(_table.PlaceOf(negative), "a segment's length cannot be negative");
        }

        var junctions = start.Concat(end).Distinct().Index().ToDictionary(junction => junction.Item, junction => junction.Index);
        return Array.ConvertAll(Rows, row => new Street(junctions[start[row]], junctions[end[row]], length[row]));
    }

    private Graph Join(Street[] streets)
    {
        int[] start = Array.ConvertAll(streets, street => street.Start), end = Array.ConvertAll(streets, street => street.End);
        var (junction, count) = start.Concat(end).CountBy(each => each).MaxBy(each => each.Value);
        return count <= InputLimits.AtAJunction ? StreetGraph.Of(start, end, Array.ConvertAll(streets, street => street.Length))
            : throw Fault(
            _roles.Graph is null ? "segments" : "graph",
            $"{Wording.Number(count)} segments meet at an end of "
            + $"{Wording.Quote(Regions[Array.IndexOf([.. start, .. end], junction) % streets.Length])}; "
            + $"the limit is {Wording.Number(InputLimits.AtAJunction)}");
    }
}
