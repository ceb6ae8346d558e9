using OxyPlot;
using OxyPlot.Axes;
using SimGrid.Core;
using SimGrid.Numerics;
using SimGrid.Studies;

namespace SimGrid.Results.Report;

/// <summary>Figures of single fits: zippers, distributions, traces and tuning curves.</summary>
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

    public static IEnumerable<Figure> Traces(Findings findings) =>
        findings.Specimens.Select(specimen => (specimen, Chains: specimen.Fit.Record.Exhibits
        .Where(exhibit => exhibit.Kind == ExhibitKind.Trace).ToList())).Where(each => each.Chains.Count > 0).Take(MostPanels)
        .Select(each =>
        {
            var figure = new Figure($"{Subject(findings.Layout, each.specimen.Scenario, each.specimen.Method)}.", height: 200);
            figure.Axis(AxisPosition.Bottom, "kept draw");
            figure.Axis(AxisPosition.Left, "value");
            foreach (var (style, chain) in each.Chains.Index())
            {
                figure.Line(style, each.Chains.Count > 1 ? chain.Name : null,
                    chain.X.Zip(chain.Values, (x, y) => new DataPoint(x, y)), thickness: 0.8);
            }

            return figure;
        });

    /// <summary>The mean score of each candidate. Where several parameters are tuned, the others stand at their choice.</summary>
    public static IEnumerable<Figure> TuningCurves(Findings findings)
    {
        foreach (var fits in findings.Specimens.Where(each => each.Fit.Record.Tuning.Any(row => row.Chosen))
            .GroupBy(each => (each.Scenario, each.Method)).Take(MostPanels))
        {
            foreach (var parameter in fits.First().Fit.Record.Tuning.Select(row => row.Parameter).Distinct())
            {
                var figure = new Figure($"{Subject(findings.Layout, fits.Key.Scenario, fits.Key.Method)}.");
                var curves =
                    fits.Select(each => (each.Fit.Replication, Points: Curve(each.Fit.Record.Tuning, parameter))).ToList();
                var sizes = curves.SelectMany(curve => curve.Points).Select(point => Math.Abs(point.Value))
                    .Where(size => size > 0).DefaultIfEmpty(1).ToList();

                // Candidates often span orders of magnitude and include 0, so the axis is logarithmic but for its first step.
                var unit = sizes.Max() > 30 * sizes.Min()
                    ? Math.Pow(10, Math.Floor(Math.Log10(Math.Max(sizes.Min(), sizes.Max() / 1e6)))) : 0;
                var axis = figure.Axis(AxisPosition.Bottom, parameter);
                if (unit > 0)
                {
                    axis.MajorStep = 1;
                    axis.LabelFormatter = x =>
                        WideTable.Format(x == 0 ? 0 : Math.Sign(x) * unit * Math.Pow(10, Math.Abs(x) - 1), null);
                }

                figure.Axis(AxisPosition.Left, "score");
                foreach (var (style, (replication, points)) in curves.Index())
                {
                    figure.Line(style, $"replication {replication}", points.Select(At), marked: true, 1).MarkerSize = 2;
                    var ring = figure.Line(style, null, points.Where(point => point.Chosen).Select(At), marked: true);
                    (ring.MarkerType, ring.MarkerSize, ring.MarkerFill) = (MarkerType.Circle, 7, OxyColors.Transparent);
                }

                yield return figure;

                DataPoint At((double Value, double Score, bool) point) => new(
                    unit == 0 ? point.Value : Math.Abs(point.Value) < unit ? point.Value / unit
                        : Math.Sign(point.Value) * (1 + Math.Log10(Math.Abs(point.Value) / unit)),
                    point.Score);
            }
        }
    }

    public static string Subject(StudyLayout layout, int scenario, int method) =>
        layout.Methods[method].Label + In(layout, scenario);

    public static string In(StudyLayout layout, int scenario) => layout.Factors.Count == 0 ? "" : $" at {layout.Label(scenario)}";

    private static List<(double Value, double Score, bool Chosen)> Curve(IReadOnlyList<TuningRow> rows, string parameter)
    {
        var choice =
            rows.Where(row => row.Chosen && row.Parameter != parameter).Select(row => (row.Parameter, row.Candidate)).ToHashSet();
        return
        [
            .. from step in rows.GroupBy(row => row.Step)
               where step.All(row =>
                   row.Score is not null && (row.Parameter == parameter || choice.Contains((row.Parameter, row.Candidate))))
               let own = step.First(row => row.Parameter == parameter)
               orderby own.Candidate
               select (own.Candidate, step.Average(row => row.Score!.Value), own.Chosen),
        ];
    }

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
        (ranks.Minimum, ranks.Maximum) = (0, 100);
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
