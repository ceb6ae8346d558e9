using OxyPlot;
using OxyPlot.Axes;
using SimGrid.Core;
using SimGrid.Inputs.Messages;
using SimGrid.Numerics;
using SimGrid.Reports.Summaries;
using SimGrid.Studies.Measuring;
using SimGrid.Studies.Planning;

namespace SimGrid.Reports.Figures;

/// <summary>Figures of how a scenario's fits are spread: zippers and boxes.</summary>
internal static class FitFigures
{
    private const int MostStrokes = 200;
    private const int LeastFits = 20;
    private const int LeastForBox = 5;
    private const int CoversStyle = 5;
    private const int MissesStyle = 3;

    private static readonly string[] Boxed = [MetricNames.Rmse, MetricNames.AdjustedRand, MetricNames.F1];

    /// <summary>A figure with a line for each method.</summary>
    public static Figure SideBySide(string caption, string axis, List<string> methods, double? ideal)
    {
        var longest = methods.Max(label => Figure.Method(label).Length);
        var width = Math.Clamp(260 + (7 * longest), 390, 600);
        var height = 70 + (22 * Math.Min(40, methods.Count));
        var figure = new Figure(caption, width, height);
        figure.Places(AxisPosition.Left, "", methods.ConvertAll(Figure.Method));
        figure.Axis(AxisPosition.Bottom, axis).IntervalLength = 60;
        if (ideal is { } value)
        {
            figure.Guide(new DataPoint(value, -0.5), new DataPoint(value, methods.Count - 0.5));
        }

        return figure;
    }

    /// <summary>Intervals ranked by how far their estimate is from the truth (Morris, White and Crowther 2019).</summary>
    public static IEnumerable<Figure> Zippers(ShownFits shown)
    {
        var ranked = shown.ByMethod.Where(each => each.Series.Scalars.Where(CanBeRanked).Skip(LeastFits - 1).Any());
        return ranked.Select(each => Zipper($"{shown.Quantity}: {shown.Label(each)}{shown.Where}", each.Series));
    }

    public static IEnumerable<Figure> Boxes(ShownFits shown)
    {
        var boxes = shown.ByMethod.Select(BoxOf).OfType<MethodBox>().Where(box => box.Sorted.Length >= LeastForBox).ToList();
        if (boxes.Count == 0)
        {
            yield break;
        }

        var what = boxes[0].What;
        boxes.RemoveAll(box => box.What != what);
        var labels = boxes.ConvertAll(box => shown.Layout.Methods[box.Method].Label);
        var figure = SideBySide($"{shown.Quantity}: {what}{shown.Where}.", what, labels, ideal: what == "error" ? 0 : null);
        foreach (var (place, box) in boxes.Index())
        {
            Draw(figure, box, place);
        }

        yield return figure;
    }

    public static string Subject(StudyLayout layout, int scenario, int method) =>
        layout.Methods[method].Label + In(layout, scenario);

    public static string In(StudyLayout layout, int scenario) => layout.Factors.Count == 0 ? "" : $" at {layout.Label(scenario)}";

    /// <summary>Null if the target has no number for each fit that is worth a box.</summary>
    private static MethodBox? BoxOf(MethodResults ofMethod)
    {
        var series = ofMethod.Series;
        if (series is { IsScalar: true, Estimated: > 0 })
        {
            var rows = Measures.Spread.RowsOf(series);
            var what = series.Scalars.Any(fit => fit.HasError) ? "error" : "estimate";

            // A flag has only its rate to show.
            var isFlag = series.Scalars.All(fit => fit.Estimate is 0 or 1 or double.NaN);
            return isFlag ? null : new MethodBox(ofMethod.Method, what, rows.Sorted(i => rows[i].Error));
        }

        if (Array.Find(Boxed, metric => series.Metrics[metric] is not null) is { } boxed)
        {
            return new MethodBox(ofMethod.Method, boxed, [.. series.Metrics[boxed]!.Where(double.IsFinite).Order()]);
        }

        return null;
    }

    private static void Draw(Figure figure, MethodBox box, int place)
    {
        figure.Strokes(box.Method, title: null, [(At(0.025), At(0.975))]);
        var middle = figure.Strokes(box.Method, title: null, [(At(0.25), At(0.75))], thickness: 9);
        middle.LineJoin = LineJoin.Bevel;

        var median = At(0.5).X;
        var across = (new DataPoint(median, place - 0.35), new DataPoint(median, place + 0.35));
        figure.Strokes(Figure.Black, title: null, [across], thickness: 2);

        DataPoint At(double share) => new(Quantiles.OfSorted(box.Sorted, share), place);
    }

    private static bool CanBeRanked(ScalarFit fit) => fit.HasError && fit.HasInterval;

    // How far the truth lies toward the end of the interval on its side, so that it is above 1 just for those that miss.
    private static double Reach(ScalarFit fit) =>
        Math.Abs(fit.Error) / (fit.Error > 0 ? fit.Estimate - fit.Lower : fit.Upper - fit.Estimate);

    private static Figure Zipper(string subject, TargetSeries series)
    {
        var rows = Enumerable.Range(0, series.Count).Where(row => CanBeRanked(series.Scalars[row])).ToArray();
        Array.Sort(Array.ConvertAll(rows, row => Reach(series.Scalars[row])), rows);
        var fits = rows.Select(row => series.Scalars[row]);
        var covered = fits.Average(fit => fit.Covers(fit.Truth));
        var caption = FormattableString.Invariant($"{subject}: {100 * covered:F1}% of {Wording.Number(rows.Length)} cover.");
        var figure = new Figure(caption, 285, 240);
        figure.Axis(AxisPosition.Bottom, "interval less the truth");
        figure.Axis(AxisPosition.Left, "centile of |z|", from: 0, to: 100);
        foreach (var lines in IntervalLines(Thinned(series, rows)).GroupBy(line => line.Covers))
        {
            var (style, title) = lines.Key ? (CoversStyle, "covers") : (MissesStyle, "misses");
            figure.Strokes(style, title, lines.Select(line => (line.From, line.To)), thickness: 1);
        }

        figure.Strokes(Figure.Black, title: null, [(new DataPoint(0, 0), new DataPoint(0, 100))], thickness: 0.8);
        figure.Plot.Annotations.Add(new OxyPlot.Annotations.LineAnnotation
        {
            Type = OxyPlot.Annotations.LineAnnotationType.Horizontal,
            Y = 100 * series.Level,
            Color = OxyColors.Black,
        });
        return figure;
    }

    // Evenly spread over the ranks.
    private static ScalarFit[] Thinned(TargetSeries series, int[] ranked)
    {
        var count = Math.Min(ranked.Length, MostStrokes);
        var ranks = Enumerable.Range(0, count).Select(step => (int)((step + 0.5) * ranked.Length / count));
        return [.. ranks.Select(rank => series.Scalars[ranked[rank]])];
    }

    private static IEnumerable<IntervalLine> IntervalLines(ScalarFit[] ranked)
    {
        // The open end of a one-sided interval is drawn as far as anything else reaches.
        var ends = ranked.SelectMany(fit => new[] { fit.Lower - fit.Truth, fit.Upper - fit.Truth, fit.Error });
        var reach = ends.Where(double.IsFinite).Select(Math.Abs).DefaultIfEmpty(1).Max();
        foreach (var (step, fit) in ranked.Index())
        {
            var centile = 100 * (step + 0.5) / ranked.Length;
            var from = new DataPoint(Math.Clamp(fit.Lower - fit.Truth, -reach, reach), centile);
            var to = new DataPoint(Math.Clamp(fit.Upper - fit.Truth, -reach, reach), centile);
            yield return new IntervalLine(from, to, Covers: fit.Covers(fit.Truth) == 1);
        }
    }

    /// <param name="What">The name of the number that it has for each fit.</param>
    private sealed record MethodBox(int Method, string What, double[] Sorted);

    /// <summary>One interval of a zipper.</summary>
    private sealed record IntervalLine(DataPoint From, DataPoint To, bool Covers);
}
