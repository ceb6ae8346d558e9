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
using SimGrid.Numerics;
using SimGrid.Reports.Pages;
using SimGrid.Studies.Fitting;
using SimGrid.Studies.Planning;

namespace SimGrid.Reports.Figures;

/// <summary>
/// Draws the first replication's targets on the plane: on the user's shapes, on simulated sites, or as a heat map.
/// </summary>
internal sealed class MapFigures(StudyLayout layout, List<Shape> shapes)
{
    private const int Side = 230, Shades = 64, MostTargets = 6;

    private static readonly OxyPalette Scale = OxyPalettes.Viridis(Shades);
    private static readonly OxyColor SmallCluster = OxyColor.Parse("#DDDDDD");

    private readonly Envelope _bounds =
        shapes.Aggregate(new Envelope(), (all, shape) => all.ExpandedBy(shape.Geometry.EnvelopeInternal));
    private List<Geometry>? _simple;

    /// <summary>For each target, the truth and then each method, on one colour scale.</summary>
    public IEnumerable<(string Title, IEnumerable<Figure> Figures)> Of(int scenario, IEnumerable<Specimen> specimens)
    {
        var pictures =
            specimens.SelectMany(specimen => specimen.Fit.Record.Exhibits.Where(exhibit => exhibit.Kind != ExhibitKind.Trace)
            .Concat(specimen.Fit.Record.Targets.Select(OnShapes).OfType<Exhibit>())
            .Select(exhibit => (layout.Methods[specimen.Method].Label, Exhibit: exhibit)));
        foreach (var target in pictures.GroupBy(each => each.Exhibit.Name).OrderBy(each => each.First().Exhibit.Truth.Length == 0)
            .Take(MostTargets))
        {
            var first = target.First().Exhibit;
            var panels = first.Truth.Length == 0 ? [.. target]
                : target.Prepend(("the truth", first with { Values = first.Truth })).ToList();

            // A few extreme values would otherwise leave the rest of the map in one colour.
            double[] values = [.. panels.SelectMany(panel => panel.Item2.Values).Where(double.IsFinite).Order()];
            var low = Quantiles.OfSorted(values, 0.005);
            var high = Quantiles.OfSorted(values, 0.995);
            (low, high) = low < high ? (low, high) : (values[0], values[^1] > values[0] ? values[^1] : values[0] + 1);
            yield return ($"{target.Key}{FitFigures.In(layout, scenario)}",
                panels.Select(panel => Draw($"{target.Key}: {Figure.Method(panel.Item1)}", panel.Item2, low, high)));
        }
    }

    private static void Surface(Figure figure, Exhibit exhibit)
    {
        var side = (int)Math.Sqrt(exhibit.Values.Length);
        var cells = new double[side, side];
        for (var cell = 0; cell < side * side; cell++)
        {
            cells[cell % side, cell / side] = exhibit.Values[cell];
        }

        foreach (var (position, title,
            ends) in new[] { (AxisPosition.Bottom, "first covariate", exhibit.X),
                (AxisPosition.Left, "second covariate", exhibit.Y) })
        {
            var axis = figure.Axis(position, title);
            (axis.Minimum, axis.Maximum) = (ends[0], ends[1]);
        }

        figure.Plot.Series.Add(new HeatMapSeries
        {
            X0 = exhibit.X[0],
            X1 = exhibit.X[1],
            Y0 = exhibit.Y[0],
            Y1 = exhibit.Y[1],
            Data = cells,
            CoordinateDefinition = HeatMapCoordinateDefinition.Edge,
        });
    }

    private static void Sites(Figure figure, Exhibit exhibit, Func<double, OxyColor> colourOf)
    {
        Frame(figure, new Envelope(exhibit.X.Min(), exhibit.X.Max(), exhibit.Y.Min(), exhibit.Y.Max()), 1);
        var size = Math.Clamp(0.47 * Side / Math.Sqrt(exhibit.Values.Length), 0.8, 12);
        foreach (var same in Enumerable.Range(0, exhibit.Values.Length).GroupBy(site => colourOf(exhibit.Values[site])))
        {
            // One broken line for each colour is far smaller than a shape for each site.
            var half = size * (exhibit.X.Max() - exhibit.X.Min()) / Side * 1.1;
            figure.Strokes(0, null, same.Select(site => (new DataPoint(exhibit.X[site] - half, exhibit.Y[site]),
                new DataPoint(exhibit.X[site] + half, exhibit.Y[site]))), 2 * size)
                .Color = same.Key;
        }
    }

    // A square window, in which a unit across is this many units up.
    private static void Frame(Figure figure, Envelope bounds, double aspect)
    {
        var reach = 0.53 * Math.Max(1e-9, Math.Max(bounds.Width * aspect, bounds.Height));
        foreach (var (position, centre,
            half) in new[] { (AxisPosition.Bottom, bounds.Centre.X, reach / aspect),
                (AxisPosition.Left, bounds.Centre.Y, reach) })
        {
            figure.Plot.Axes.Add(
                new LinearAxis { Position = position, Minimum = centre - half, Maximum = centre + half, IsAxisVisible = false });
        }

        figure.Plot.PlotAreaBorderThickness = new OxyThickness(0);
    }

    private Exhibit? OnShapes(ScoredTarget target)
    {
        if (shapes.Count == 0 || target.Estimates is not { Elements: { Count: > 1 } elements } known
            || known.Name == Target.Prediction)
        {
            return null;
        }

        var ids = new RegionIds([.. elements.Distinct()]);
        var places = shapes.ConvertAll(shape => ids.Find(shape.Id));
        return ids.Ids.Count < elements.Count || 2 * places.Count(place => place >= 0) < Math.Max(elements.Count, shapes.Count)
            ? null : new Exhibit(
            known.Kind == TargetKind.Partition ? ExhibitKind.Clusters : ExhibitKind.Effects, known.Name,
            [.. places.Select(place => place < 0 ? double.NaN : known.Values[place])], [], [], []);
    }

    private Figure Draw(string caption, Exhibit exhibit, double low, double high)
    {
        var clusters = exhibit.Kind != ExhibitKind.Clusters ? null
            : exhibit.Values.Where(double.IsFinite).CountBy(cluster => cluster).OrderByDescending(each => each.Value)
            .Select(each => each.Key).ToList();
        var coloured = Figure.Colours.Length - 1;
        var side = exhibit.X.Length == 0 ? 320 : exhibit.Kind == ExhibitKind.Surface ? 175 : Side;
        var margins = exhibit.Kind == ExhibitKind.Surface ? new OxyThickness(52, 0, 46, 42)
            : new OxyThickness(0, 0, clusters is null ? 46 : 0, 0);
        var figure = new Figure(
            clusters is null ? $"{caption}."
                : $"{caption}: "
                    + $"{Wording.Count(clusters.Count, "cluster")}"
                    + (clusters.Count > coloured ? ", the smaller ones in grey." : "."),
            side + (int)(margins.Left + margins.Right) + 18, side + (int)margins.Bottom + 12);
        figure.Plot.PlotMargins = margins;
        if (clusters is null)
        {
            figure.Plot.Axes.Add(
                new LinearColorAxis
                {
                    Position = AxisPosition.Right,
                    Palette = Scale,
                    Minimum = low,
                    Maximum =
                    high,
                    MinorTickSize = 0,
                    RenderAsImage = true,
                    LowColor = Scale.Colors[0],
                    HighColor = Scale.Colors[^1]
                });
        }

        if (exhibit.Kind == ExhibitKind.Surface)
        {
            Surface(figure, exhibit);
        }
        else
        {
            (exhibit.X.Length > 0 ? (Action<Figure, Exhibit, Func<double, OxyColor>>)Sites : Shapes)(figure, exhibit, ColourOf);
        }

        return figure;

        OxyColor ColourOf(double value) => double.IsNaN(value) ? OxyColors.White
            : clusters is null ? Scale.Colors[(int)Math.Clamp(Shades * (value - low) / (high - low), 0, Shades - 1)]
            : clusters.IndexOf(value) is var rank && rank < coloured ? Figure.Colours[rank]
            : SmallCluster;
    }

    private void Shapes(Figure figure, Exhibit exhibit, Func<double, OxyColor> colourOf)
    {
        Frame(figure, _bounds,
            new Envelope(-180, 180, -85, 85).Covers(_bounds) ? Math.Cos(double.DegreesToRadians(_bounds.Centre.Y)) : 1);
        _simple ??= shapes.ConvertAll(shape => TopologyPreservingSimplifier.Simplify(shape.Geometry, _bounds.MaxExtent / 800));

        // The largest first, so that a region inside another's hole stays in sight.
        foreach (var (polygon, value) in _simple.Zip(exhibit.Values)
            .SelectMany(
                each => PolygonExtracter.GetPolygons(each.First).Cast<Polygon>().Select(polygon => (polygon, each.Second)))
            .OrderByDescending(each => each.polygon.EnvelopeInternal.Area))
        {
            var area =
                new PolygonAnnotation
                {
                    Fill = colourOf(value),
                    Stroke =
                    double.IsNaN(value) ? SmallCluster : OxyColors.White,
                    StrokeThickness = 0.3,
                    MinimumSegmentLength = 0
                };
            area.Points.AddRange(Points(polygon.Shell));
            figure.Plot.Annotations.Add(area);
        }

        foreach (var same in _simple.Zip(exhibit.Values).Where(each => each.First.Dimension == Dimension.Curve)
            .GroupBy(each => colourOf(each.Second)))
        {
            var lines = same.SelectMany(each => LineStringExtracter.GetLines(each.First))
                .SelectMany(line => Points(line).Append(DataPoint.Undefined));
            figure.Line(0, null, lines, thickness: 1.2).Color = same.Key == OxyColors.White ? SmallCluster : same.Key;
        }

        static IEnumerable<DataPoint> Points(Geometry line) => line.Coordinates.Select(point => new DataPoint(point.X, point.Y));
    }
}
