using NetTopologySuite.Geometries;
using NetTopologySuite.Operation.Linemerge;
using SimGrid.Inputs.Data;
using SimGrid.Inputs.Messages;

namespace SimGrid.Inputs.Graphs;

/// <summary>Finds which shapes touch, by the points that they share, as spdep's poly2nb does.</summary>
internal sealed class Contiguity
{
    // Points this close in both coordinates are one. A cell of the index is much larger, so most points probe only one.
    private const double Snap = 1.4901161193847656e-8;
    private const double Cell = 64 * Snap;
    private const double EarthRadius = 6_371_008.8;
    private const int NoPoint = -1;

    // The points of a cell form a chain, from its last through each one's Previous.
    private readonly Dictionary<(long, long), int> _lastInCell = [];
    private readonly List<(double X, double Y, int Previous)> _points = [];

    public static Neighbours Of(List<Shape> shapes, string file, Adjacency rule)
    {
        var place = new Place(file);
        if (shapes.Find(shape => !shape.Geometry.IsEmpty && shape.Geometry.Dimension != shapes[0].Geometry.Dimension) is { } odd)
        {
            throw new InputException(
                place, $"{Wording.Quote(odd.Id)} is a {odd.Geometry.GeometryType}, unlike the first feature");
        }

        return shapes[0].Geometry.Dimension switch
        {
            Dimension.Surface => new Contiguity().Polygons(shapes, file, rule == Adjacency.Rook ? 2 : 1),
            Dimension.Curve => new Contiguity().Streets(shapes, file),
            _ => throw new InputException(place, "neighbours come from polygons or lines, and the first feature is neither"),
        };
    }

    private static double Metres(Coordinate a, Coordinate b)
    {
        var north = Math.Sin(double.DegreesToRadians(b.Y - a.Y) / 2);
        var east = Math.Sin(double.DegreesToRadians(b.X - a.X) / 2);
        var shrink = Math.Cos(double.DegreesToRadians(a.Y)) * Math.Cos(double.DegreesToRadians(b.Y));
        return 2 * EarthRadius * Math.Asin(Math.Sqrt((north * north) + (shrink * east * east)));
    }

    /// <summary>Counts the points that each pair of regions shares.</summary>
    /// <param name="touches">In order of point, then of region.</param>
    private static Dictionary<(int From, int To), int> SharedPoints(List<(int Point, int Region)> touches, string file)
    {
        var shared = new Dictionary<(int From, int To), int>();
        var first = 0;
        for (var i = 0; i < touches.Count; i++)
        {
            if (touches[i].Point != touches[first].Point)
            {
                first = i;
            }

            if (shared.Count > InputLimits.Edges)
            {
                throw Neighbours.TooMany(file);
            }

            if (i - first >= InputLimits.AtAJunction)
            {
                throw new InputException(
                    new Place(file), $"more than {Wording.Number(InputLimits.AtAJunction)} polygons share one point");
            }

            for (var j = first; j < i; j++)
            {
                var pair = (touches[j].Region, touches[i].Region);
                shared[pair] = shared.GetValueOrDefault(pair) + 1;
            }
        }

        return shared;
    }

    private static Geometry OneLine(Shape shape, string file)
    {
        if (shape.Geometry is LineString { IsEmpty: false })
        {
            return shape.Geometry;
        }

        var merger = new LineMerger();
        merger.Add(shape.Geometry);
        if (merger.GetMergedLineStrings() is not [var only])
        {
            throw new InputException(new Place(file), $"street {Wording.Quote(shape.Id)} is not one unbroken line");
        }

        return only;
    }

    // A region may be several features, such as a coast and its islands.
    private Neighbours Polygons(List<Shape> shapes, string file, int pointsNeeded)
    {
        var regions = shapes.GroupBy(shape => shape.Id, shape => shape.Geometry).ToList();
        var touches = new List<(int Point, int Region)>();
        foreach (var (region, parts) in regions.Index())
        {
            foreach (var point in parts.SelectMany(part => part.Coordinates).Select(PointOf).Distinct())
            {
                touches.Add((point, region));
            }
        }

        touches.Sort();
        var ids = regions.ConvertAll(region => region.Key);
        var links = SharedPoints(touches, file)
            .Where(pair => pair.Value >= pointsNeeded)
            .Select(pair => new Link(ids[pair.Key.From], ids[pair.Key.To], Weight: 1, Line: 0));
        return new Neighbours(file, ids, [.. links], BothWays: false);
    }

    private Neighbours Streets(List<Shape> shapes, string file)
    {
        var degrees = new Envelope(-180, 180, -90, 90);
        var onGlobe = shapes.TrueForAll(shape => degrees.Covers(shape.Geometry.EnvelopeInternal));
        var streets = shapes.ConvertAll(shape =>
        {
            var line = OneLine(shape, file);
            var points = line.Coordinates;
            var length = onGlobe ? points.Zip(points[1..], Metres).Sum() : line.Length;
            return new Street(PointOf(points[0]), PointOf(points[^1]), length);
        });
        return new Neighbours(file, shapes.ConvertAll(shape => shape.Id), [], BothWays: false) { Streets = streets };
    }

    private int PointOf(Coordinate at)
    {
        for (var x = Index(at.X - Snap); x <= Index(at.X + Snap); x++)
        {
            for (var y = Index(at.Y - Snap); y <= Index(at.Y + Snap); y++)
            {
                var last = _lastInCell.GetValueOrDefault((x, y), NoPoint);
                for (var point = last; point != NoPoint; point = _points[point].Previous)
                {
                    if (Math.Abs(_points[point].X - at.X) <= Snap && Math.Abs(_points[point].Y - at.Y) <= Snap)
                    {
                        return point;
                    }
                }
            }
        }

        var cell = (Index(at.X), Index(at.Y));
        var added = _points.Count;
        _points.Add((at.X, at.Y, _lastInCell.GetValueOrDefault(cell, NoPoint)));
        _lastInCell[cell] = added;
        return added;

        static long Index(double value) => (long)Math.Clamp(Math.Floor(value / Cell), -1e18, 1e18);
    }
}
