using OxyPlot;
using OxyPlot.Axes;
using SimGrid.Inputs.Messages;
using SimGrid.Reports.Summaries;
using SimGrid.Studies.Measuring;

namespace SimGrid.Reports.Figures;

/// <summary>One method's estimates against another's, on the same data sets.</summary>
internal static class Scatters
{
    private const int MostPoints = 200;
    private const int LeastPoints = 5;

    /// <param name="reference">The method on the horizontal axis. If it has no estimates, the first that has is taken.</param>
    public static IEnumerable<Figure> Of(ShownFits shown, int? reference)
    {
        var estimating = shown.ByMethod.FindAll(each => each.Series is { IsScalar: true, Estimated: >= LeastPoints });
        var standard = estimating.Find(each => each.Method == reference) ?? estimating.FirstOrDefault();
        foreach (var other in estimating.Where(each => !ReferenceEquals(each, standard)))
        {
            var pairs = new Pairs(Measures.Estimate, standard!.Series, other.Series);
            var points = pairs.Estimates().Take(MostPoints).Select(pair => new DataPoint(pair.First, pair.Second)).ToList();
            if (points.Distinct().Count() >= LeastPoints)
            {
                yield return Draw(shown, standard, other, points);
            }
        }
    }

    private static Figure Draw(ShownFits shown, MethodResults standard, MethodResults other, List<DataPoint> points)
    {
        var caption = $"{shown.Quantity}: {shown.Label(other)} against {shown.Label(standard)}{shown.Where}, "
            + $"in {Wording.Count(points.Count, "replication")}.";
        var figure = new Figure(caption, 285, 270);
        var least = points.Min(point => Math.Min(point.X, point.Y));
        var most = points.Max(point => Math.Max(point.X, point.Y));
        foreach (var (side, ofMethod) in new[] { (AxisPosition.Bottom, standard), (AxisPosition.Left, other) })
        {
            figure.Axis(side, Figure.Label(Figure.Method(shown.Label(ofMethod)), 36)).IntervalLength = 55;
            figure.Span(side, least, most);
        }

        figure.Guide(new DataPoint(least, least), new DataPoint(most, most));
        var dots = figure.Line(other.Method, title: null, points, marked: true, thickness: 0);
        dots.MarkerType = MarkerType.Circle;
        dots.MarkerSize = 1.6;
        return figure;
    }
}
