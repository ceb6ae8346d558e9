using OxyPlot;
using OxyPlot.Axes;
using SimGrid.Core;
using SimGrid.Inputs.Messages;
using SimGrid.Numerics;
using SimGrid.Studies.Measuring;
using SimGrid.Studies.Planning;

namespace SimGrid.Reports.Figures;

/// <summary>Figures of how a scenario's fits are spread: zippers and boxes.</summary>
internal static class FitFigures
{
    private const int MostStrokes = 200, LeastFits = 20, LeastForBox = 5, MostPanels = 24;

    /// <summary>A figure with a line for each method.</summary>
    public static Figure Abreast(string caption, string axis, List<string> methods, double? ideal)
    {
        var figure = new Figure(caption, Math.Clamp(260 + (7 * methods.Max(label => Figure.Method(label).Length)), 390, 600),
            70 + (22 * Math.Min(40, methods.Count)));
        figure.Places(AxisPosition.Left, "", methods.ConvertAll(Figure.Method));
        figure.Axis(AxisPosition.Bottom, axis).IntervalLength = 60;
        if (ideal is { } value)
        {
            figure.Guide(new DataPoint(value, -0.5), new DataPoint(value, methods.Count - 0.5));
        }

        return figure;
    }

    /// <summary>Intervals ranked by how far their estimate is from the truth (Morris, White and Crowther 2019).</summary>
    public static IEnumerable<(string, Figure)> Zippers(StudyLayout layout, int scenario, IReadOnlyList<MethodSeries> methods) =>
        (from method in methods.Index()
         from target in method.Item.Targets
         where target.Value.Scalars.Count(fit => fit.HasTruth && fit.HasInterval) >= LeastFits
         select (target.Key, Zipper($"{target.Key}: {Subject(layout, scenario, method.Index)}", target.Value))).Take(MostPanels);

    public static IEnumerable<(string, Figure)> Boxes(StudyLayout layout, int scenario, IReadOnlyList<MethodSeries> methods)
    {
        foreach (var target in methods.SelectMany(method => method.Targets.Keys).Distinct().Except([FitResult.FiguresTarget])
            .Take(MostPanels))
        {
            var boxes =
                methods.Index().Select(method => (method.Index, Spread: PerFit(method.Item.Targets.GetValueOrDefault(target))))
                .Where(each => each.Spread.Values.Length >= LeastForBox).ToList();
            if (boxes.Count == 0)
            {
                continue;
            }

            var what = boxes[0].Spread.Name;
            boxes.RemoveAll(box => box.Spread.Name != what);
            var figure = Abreast(
                $"{target}: {what}{In(layout, scenario)}.", what, boxes.ConvertAll(box => layout.Methods[box.Index].Label),
                what == "error" ? 0 : null);
            foreach (var (place, (method, (_, values))) in boxes.Index())
            {
                figure.Strokes(method, null, [(At(0.025), At(0.975))]);
                figure.Strokes(method, null, [(At(0.25), At(0.75))], thickness: 9).LineJoin = LineJoin.Bevel;
                figure.Strokes(
                    6, null, [(new DataPoint(At(0.5).X, place - 0.35), new DataPoint(At(0.5).X, place + 0.35))], thickness: 2);

                DataPoint At(double share) => new(Quantiles.OfSorted(values, share), place);
            }

            yield return (target, figure);
        }
    }

    public static string Subject(StudyLayout layout, int scenario, int method) =>
        layout.Methods[method].Label + In(layout, scenario);

    public static string In(StudyLayout layout, int scenario) => layout.Factors.Count == 0 ? "" : $" at {layout.Label(scenario)}";

    private static (string Name, double[] Values) PerFit(TargetSeries? series)
    {
        var name = series is { IsScalar: true, Count: > 0 } ? series.Scalars[0].HasTruth ? "error" : "estimate"
            : Array.Find([MetricNames.Rmse, MetricNames.AdjustedRand, MetricNames.F1], metric =>
                series?.Metrics.ContainsKey(metric) == true);
        double[] values = name is null ? [] : series!.IsScalar ? [.. series.Scalars.Select(fit => fit.Error)]
            : [.. series.Metrics[name].Where(double.IsFinite)];
        Array.Sort(values);
        return (name ?? "", values);
    }

    // How far the truth lies toward the end of the interval on its side, so that it is above 1 just for those that miss.
    private static double Reach(ScalarFit fit) =>
        Math.Abs(fit.Error) / (fit.Error > 0 ? fit.Estimate - fit.Lower : fit.Upper - fit.Estimate);

    private static Figure Zipper(string subject, TargetSeries series)
    {
        int[] rows =
            [.. Enumerable.Range(0, series.Count).Where(row => series.Scalars[row] is { HasTruth: true, HasInterval: true })];
        Array.Sort(Array.ConvertAll(rows, row => Reach(series.Scalars[row])), rows);
        var covered = rows.Average(row => series.Scalars[row].Covers(series.Scalars[row].Truth));
        var figure = new Figure(
            FormattableString.Invariant($"{subject}: {100 * covered:F1}% of {Wording.Number(rows.Length)} cover."), 285, 240);
        figure.Axis(AxisPosition.Bottom, "interval less the truth");
        var ranks = figure.Axis(AxisPosition.Left, "centile of |z|");
        ranks.Minimum = 0;
        ranks.Maximum = 100;
        var count = Math.Min(rows.Length, MostStrokes);
        var shown = Enumerable.Range(0, count).Select(
            step => (Centile: 100 * (step + 0.5) / count, Fit: series.Scalars[rows[(int)((step + 0.5) * rows.Length / count)]]));
        foreach (var group in shown.GroupBy(each => each.Fit.Covers(each.Fit.Truth) == 1))
        {
            figure.Strokes(
                group.Key ? 5 : 3, group.Key ? "covers" : "misses",
                group.Select(each => (new DataPoint(each.Fit.Lower - each.Fit.Truth, each.Centile),
                    new DataPoint(each.Fit.Upper - each.Fit.Truth, each.Centile))), 1);
        }

        figure.Strokes(6, null, [(new DataPoint(0, 0), new DataPoint(0, 100))], 0.8);
        figure.Plot.Annotations.Add(new OxyPlot.Annotations.LineAnnotation
        {
            Type = OxyPlot.Annotations.LineAnnotationType.Horizontal,
            Y = 100 * series.Level,
            Color = OxyColors.Black,
        });
        return figure;
    }
}
