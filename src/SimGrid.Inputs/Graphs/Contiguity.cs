using NetTopologySuite.Geometries;
using NetTopologySuite.Operation.Linemerge;
using SimGrid.Inputs.Data;
using SimGrid.Inputs.Messages;

namespace SimGrid.Inputs.Graphs;

/// <summary>Finds which shapes touch, by the points that they share, as spdep's poly2nb does.</summary>
internal sealed class Contiguity
{
    // Points this close in both coordinates are one. A cell of the index is much larger, so most points probe only one.
    private const double Snap = 1.4901161193847656e-8, Cell = 64 * Snap;
    private const double EarthRadius = 6_371_008.8;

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
        double north = Math.Sin(double.DegreesToRadians(b.Y - a.Y) / 2), east = Math.Sin(double.DegreesToRadians(b.X - a.X) / 2);
        var shrink = Math.Cos(double.DegreesToRadians(a.Y)) * Math.Cos(double.DegreesToRadians(b.Y));
        return 2 * EarthRadius * Math.Asin(Math.Sqrt((north * north) + (shrink * east * east)));
    }

    // A region may be several features, such as a coast and its islands.
    private Neighbours Polygons(List<Shape> shapes, string file, int pointsNeeded)
    {
        var regions = shapes.GroupBy(shape => shape.Id, shape => shape.Geometry).ToList();
        var touches = regions.SelectMany((region, index) =>
            region.SelectMany(part => part.Coordinates).Select(PointOf).Distinct().Select(point => (Point: point, Region: index)))
                .ToList();
        touches.Sort();
        var shared = new Dictionary<(int, int), int>();
        for (var (i, first) = (0, 0); i < touches.Count; i++)
        {
            first = touches[i].Point == touches[first].Point ? first : i;
            if (i - first >= InputLimits.AtAJunction || shared.Count > InputLimits.Edges)
            {
                throw shared.Count > InputLimits.Edges
                    ? Neighbours.TooMany(file)
                    : new InputException(
                        new Place(file), $"more than {Wording.Number(InputLimits.AtAJunction)} polygons share one point");
            }

            for (var j = first; j < i; j++)
            {
                var pair = (touches[j].Region, touches[i].Region);
                shared[pair] = shared.GetValueOrDefault(pair) + 1;
            }
        }

        return new Neighbours(
            file, regions.ConvertAll(region => region.Key),
            [.. shared.Where(pair => pair.Value >= pointsNeeded)
                .Select(pair => new Link(regions[pair.Key.Item1].Key, regions[pair.Key.Item2].Key, 1, 0))],
            BothWays: false);
    }

    private Neighbours Streets(List<Shape> shapes, string file)
    {
        var degrees = new Envelope(-180, 180, -90, 90);
        var onGlobe = shapes.TrueForAll(shape => degrees.Covers(shape.Geometry.EnvelopeInternal));
        var streets = shapes.ConvertAll(shape =>
        {
            var merger = new LineMerger();
            merger.Add(shape.Geometry);
            var line = shape.Geometry is LineString { IsEmpty: false } ? shape.Geometry
                : merger.GetMergedLineStrings() is [var only] ? only
                : throw new InputException(new Place(file), $"street {Wording.Quote(shape.Id)} is not one unbroken line");
            var points = line.Coordinates;
            return new Street(
                PointOf(points[0]), PointOf(points[^1]), onGlobe ? points.Zip(points[1..], Metres).Sum() : line.Length);
        });
        return new Neighbours(file, shapes.ConvertAll(shape => shape.Id), [], BothWays: false) { Streets = streets };
    }

    private int PointOf(Coordinate at)
    {
        for (var x = Index(at.X - Snap); x <= Index(at.X + Snap); x++)
        {
            for (var y = Index(at.Y - Snap); y <= Index(at.Y + Snap); y++)
            {
                for (var point = _lastInCell.GetValueOrDefault((x, y), -1); point >= 0; point = _points[point].Previous)
                {
                    if (Math.Abs(_points[point].X - at.X) <= Snap && Math.Abs(_points[point].Y - at.Y) <= Snap)
                    {
                        return point;
                    }
                }
            }
        }

        var cell = (Index(at.X), Index(at.Y));
        _points.Add((at.X, at.Y, _lastInCell.GetValueOrDefault(cell, -1)));
        return _lastInCell[cell] = _points.Count - 1;

        static long Index(double value) => (long)Math.Clamp(Math.Floor(value / Cell), -1e18, 1e18);
    }
}
