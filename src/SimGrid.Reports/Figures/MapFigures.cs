using NetTopologySuite.Geometries;
using NetTopologySuite.Geometries.Utilities;
using NetTopologySuite.Simplify;
using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;
using OxyPlot.Series;
using SimGrid.Core;
using SimGrid.Inputs.Graphs;
using SimGrid.Inputs.Messages;
using SimGrid.Reports.Pages;
using SimGrid.Studies.Fitting;
using SimGrid.Studies.Planning;

namespace SimGrid.Reports.Figures;

/// <summary>The maps of one target in one scenario, which are drawn only when they are read.</summary>
internal sealed record MapPanels(string Title, IEnumerable<Figure> Figures);

/// <summary>
/// Draws the first replication's targets on the plane: on the user's shapes, on simulated sites, or as a heat map.
/// </summary>
internal sealed class MapFigures(StudyLayout layout, List<Shape> shapes)
{
    private const int Side = 230;
    private const int MostTargets = 6;
    private const int LegendWidth = 46;

    private static readonly Envelope Degrees = new(-180, 180, -85, 85);

    private readonly Envelope _bounds =
        shapes.Aggregate(new Envelope(), (all, shape) => all.ExpandedBy(shape.Geometry.EnvelopeInternal));
    private List<Geometry>? _simple;

    public IEnumerable<Geometry> Geometries => shapes.Select(shape => shape.Geometry);

    /// <summary>For each target, the truth and then each method, on one colour scale.</summary>
    public IEnumerable<MapPanels> Of(int scenario, IEnumerable<ExampleFit> examples)
    {
        var targets = examples.SelectMany(PanelsOf).GroupBy(panel => panel.PlotData.Name);
        foreach (var target in targets.OrderBy(each => each.First().PlotData.Truth.Length == 0).Take(MostTargets))
        {
            var panels = target.ToList();
            var first = panels[0].PlotData;
            if (first.Truth.Length > 0)
            {
                panels.Insert(0, new Panel("the truth", first with { Values = first.Truth }));
            }

            var colours = NumberColours.Spanning(panels.SelectMany(panel => panel.PlotData.Values));
            var figures = panels.Select(panel => Draw($"{target.Key}: {Figure.Method(panel.Source)}", panel.PlotData, colours));
            yield return new MapPanels($"{target.Key}{FitFigures.In(layout, scenario)}", figures);
        }
    }

    /// <summary>The target's value for each of the user's shapes; null unless its elements are mostly their regions.</summary>
    public PlotData? OnShapes(ScoredTarget target)
    {
        if (shapes.Count == 0 || target.Estimates is not { Name: not Target.Prediction, Elements: { Count: > 1 } elements } known)
        {
            return null;
        }

        var ids = new RegionIds([.. elements.Distinct()]);
        var places = shapes.ConvertAll(shape => ids.Find(shape.Id));
        var matched = places.Count(place => place >= 0);
        if (ids.Ids.Count < elements.Count || 2 * matched < Math.Max(elements.Count, shapes.Count))
        {
            return null;
        }

        var kind = known.Kind == TargetKind.Partition ? PlotKind.Clusters : PlotKind.Effects;
        double[] values = [.. places.Select(place => place < 0 ? double.NaN : known.Values[place])];
        return new PlotData(kind, known.Name, values, Truth: [], X: [], Y: []);
    }

    public Figure Draw(string caption, PlotData plot, NumberColours colours)
    {
        if (plot.Kind == PlotKind.Clusters)
        {
            return DrawClusters(caption, plot);
        }

        var isSurface = plot.Kind == PlotKind.Surface;
        var margins = isSurface ? new OxyThickness(52, 0, LegendWidth, 42) : new OxyThickness(0, 0, LegendWidth, 0);
        var figure = Blank($"{caption}.", plot, margins);
        figure.Plot.Axes.Add(colours.Legend());
        if (isSurface)
        {
            Surface(figure, plot);
        }
        else
        {
            Regions(figure, plot, colours.Of);
        }

        return figure;
    }

    /// <summary>Only the regions whose value is 1, in one colour.</summary>
    public Figure Marked(string caption, PlotData flags, OxyColor colour)
    {
        var figure = Blank(caption, flags, new OxyThickness(0));
        Regions(figure, flags, flag => flag == 1 ? colour : OxyColors.Undefined);
        return figure;
    }

    private static Figure Blank(string caption, PlotData plot, OxyThickness margins)
    {
        var side = plot switch
        {
            { X: [] } => 320,
            { Kind: PlotKind.Surface } => 175,
            _ => Side,
        };
        var figure = new Figure(caption, side + (int)(margins.Left + margins.Right) + 18, side + (int)margins.Bottom + 12);
        figure.Plot.PlotMargins = margins;
        return figure;
    }

    private static void Surface(Figure figure, PlotData plot)
    {
        var side = (int)Math.Sqrt(plot.Values.Length);
        var cells = new double[side, side];
        for (var cell = 0; cell < side * side; cell++)
        {
            cells[cell % side, cell / side] = plot.Values[cell];
        }

        figure.Axis(AxisPosition.Bottom, "first covariate", plot.X[0], plot.X[1]);
        figure.Axis(AxisPosition.Left, "second covariate", plot.Y[0], plot.Y[1]);
        figure.Plot.Series.Add(new HeatMapSeries
        {
            X0 = plot.X[0],
            X1 = plot.X[1],
            Y0 = plot.Y[0],
            Y1 = plot.Y[1],
            Data = cells,
            CoordinateDefinition = HeatMapCoordinateDefinition.Edge,
        });
    }

    private static void Sites(Figure figure, PlotData plot, Func<double, OxyColor> colourOf)
    {
        Frame(figure, new Envelope(plot.X.Min(), plot.X.Max(), plot.Y.Min(), plot.Y.Max()), aspect: 1);
        var size = Math.Clamp(0.47 * Side / Math.Sqrt(plot.Values.Length), 0.8, 12);
        var half = size * (plot.X.Max() - plot.X.Min()) / Side * 1.1;
        var byColour = Enumerable.Range(0, plot.Values.Length).GroupBy(site => colourOf(plot.Values[site]));
        foreach (var same in byColour.Where(same => same.Key.IsVisible()))
        {
            // One broken line for each colour is far smaller than a shape for each site.
            var dashes = same.Select(site => (Beside(site, -half), Beside(site, half)));
            var line = figure.Strokes(0, title: null, dashes, thickness: 2 * size);
            line.Color = same.Key;
        }

        DataPoint Beside(int site, double offset) => new(plot.X[site] + offset, plot.Y[site]);
    }

    // A square window, in which a unit across is this many units up.
    private static void Frame(Figure figure, Envelope bounds, double aspect)
    {
        var reach = 0.53 * Math.Max(1e-9, Math.Max(bounds.Width * aspect, bounds.Height));
        figure.Plot.Axes.Add(Hidden(AxisPosition.Bottom, bounds.Centre.X, reach / aspect));
        figure.Plot.Axes.Add(Hidden(AxisPosition.Left, bounds.Centre.Y, reach));
        figure.Plot.PlotAreaBorderThickness = new OxyThickness(0);

        static LinearAxis Hidden(AxisPosition position, double centre, double half) =>
            new() { Position = position, Minimum = centre - half, Maximum = centre + half, IsAxisVisible = false };
    }

    private static IEnumerable<DataPoint> Points(Geometry line) => line.Coordinates.Select(at => new DataPoint(at.X, at.Y));

    // The largest first, so that a region inside another's hole stays in sight.
    private static void Areas(Figure figure, List<Region> regions)
    {
        var areas =
            from region in regions
            from polygon in PolygonExtracter.GetPolygons(region.Geometry).Cast<Polygon>()
            orderby polygon.EnvelopeInternal.Area descending
            select (polygon, region.Colour);
        foreach (var (polygon, colour) in areas)
        {
            var area = new PolygonAnnotation
            {
                Fill = colour,
                Stroke = colour == OxyColors.White ? ClusterColours.Pale : OxyColors.White,
                StrokeThickness = 0.3,
                MinimumSegmentLength = 0,
                Layer = AnnotationLayer.BelowSeries,
            };
            area.Points.AddRange(Points(polygon.Shell));
            figure.Plot.Annotations.Add(area);
        }
    }

    private static void Streets(Figure figure, List<Region> regions)
    {
        foreach (var same in regions.Where(each => each.Geometry.Dimension == Dimension.Curve).GroupBy(each => each.Colour))
        {
            var streets = same.SelectMany(region => LineStringExtracter.GetLines(region.Geometry));
            var points = streets.SelectMany(street => Points(street).Append(DataPoint.Undefined));
            var line = figure.Line(0, title: null, points, thickness: 1.2);
            line.Color = same.Key == OxyColors.White ? ClusterColours.Pale : same.Key;
        }
    }

    private IEnumerable<Panel> PanelsOf(ExampleFit example)
    {
        var record = example.Fit.Record;
        var stored = record.Plots.Where(plot => plot.IsPicture);
        var onShapes = record.Targets.Where(target => !ParticleListing.Is(target.Name)).Select(OnShapes).OfType<PlotData>();
        var drawable = stored.Concat(onShapes).Where(plot => plot.Values.Any(double.IsFinite));
        return drawable.Select(plot => new Panel(layout.Methods[example.Method].Label, plot));
    }

    private Figure DrawClusters(string caption, PlotData plot)
    {
        var colours = new ClusterColours(plot.Values);
        var grey = colours.HasGrey ? ", the smaller ones in grey" : "";
        var figure = Blank($"{caption}: {Wording.Count(colours.Count, "cluster")}{grey}.", plot, new OxyThickness(0));
        Regions(figure, plot, colours.Of);
        return figure;
    }

    private void Regions(Figure figure, PlotData plot, Func<double, OxyColor> colourOf)
    {
        if (plot.X.Length > 0)
        {
            Sites(figure, plot, colourOf);
            return;
        }

        var aspect = Degrees.Covers(_bounds) ? Math.Cos(double.DegreesToRadians(_bounds.Centre.Y)) : 1;
        Frame(figure, _bounds, aspect);
        _simple ??= shapes.ConvertAll(shape => TopologyPreservingSimplifier.Simplify(shape.Geometry, _bounds.MaxExtent / 800));
        var regions = _simple.Zip(plot.Values, (geometry, value) => new Region(geometry, colourOf(value))).ToList();
        regions.RemoveAll(region => region.Colour.IsInvisible());
        Areas(figure, regions);
        Streets(figure, regions);
    }

    /// <param name="Source">A method's label, or "the truth".</param>
    private sealed record Panel(string Source, PlotData PlotData);

    /// <param name="Colour">White where it has no value.</param>
    private sealed record Region(Geometry Geometry, OxyColor Colour);
}
