using NetTopologySuite.Geometries;
using NetTopologySuite.Geometries.Utilities;
using NetTopologySuite.Operation.OverlayNG;
using NetTopologySuite.Simplify;
using NetTopologySuite.Triangulate;
using OxyPlot;

namespace SimGrid.Reports.Figures;

/// <summary>Draws the outline of each cluster of a map.</summary>
internal sealed class ClusterBorders
{
    // Finer detail than this share of the map is below a pixel.
    private const double Detail = 1.0 / 800;

    private readonly List<Geometry> _areas;
    private readonly double _tolerance;

    /// <param name="areas">One for each region.</param>
    public ClusterBorders(IEnumerable<Geometry> areas)
    {
        _areas = [.. areas.Select(area => area.IsValid ? area : GeometryFixer.Fix(area))];
        _tolerance = Detail * _areas.Aggregate(new Envelope(), (all, area) => all.ExpandedBy(area.EnvelopeInternal)).MaxExtent;
    }

    /// <summary>A site's area is all that is nearer to it than to any other, which on a lattice is its square.</summary>
    public static ClusterBorders OfSites(double[] x, double[] y)
    {
        var factory = GeometryFactory.Default;
        var sites = x.Zip(y, (across, up) => new Coordinate(across, up)).ToList();
        var bounds = new Envelope(sites);
        bounds.ExpandBy(0.5 * bounds.MaxExtent / Math.Max(1, Math.Sqrt(sites.Count) - 1));

        var diagram = new VoronoiDiagramBuilder { ClipEnvelope = bounds };
        diagram.SetSites(sites);
        var cells = diagram.GetDiagram(factory).Geometries.ToDictionary(cell => (Coordinate)cell.UserData);
        var window = factory.ToGeometry(bounds);
        return new ClusterBorders(sites.Select(site =>
            cells.TryGetValue(site, out var cell) ? cell.Intersection(window) : factory.CreatePolygon()));
    }

    /// <param name="clusters">Each region's, or NaN.</param>
    public void Draw(Figure figure, double[] clusters)
    {
        var regions = Enumerable.Range(0, clusters.Length).Where(region => !double.IsNaN(clusters[region]));
        var rings = regions.GroupBy(region => clusters[region], region => _areas[region]).SelectMany(Outline);
        var points = rings.SelectMany(ring => ring.Select(at => new DataPoint(at.X, at.Y)).Append(DataPoint.Undefined));
        var line = figure.Line(Figure.Black, title: null, points, thickness: 1.2);
        line.MinimumSegmentLength = 0;
    }

    // Shapes that do not quite meet leave slivers between them, which are no border.
    private IEnumerable<Coordinate[]> Outline(IEnumerable<Geometry> areas)
    {
        var polygons = areas.SelectMany(PolygonExtracter.GetPolygons).ToList();
        if (polygons.Count == 0)
        {
            return [];
        }

        return
            from polygon in PolygonExtracter.GetPolygons(OverlayNGRobust.Union(polygons)).Cast<Polygon>()
            from ring in polygon.Holes.Where(IsWide).Prepend(polygon.Shell)
            select TopologyPreservingSimplifier.Simplify(ring, _tolerance).Coordinates;

        bool IsWide(LinearRing hole) => NetTopologySuite.Algorithm.Area.OfRing(hole.Coordinates) > _tolerance * hole.Length / 4;
    }
}
