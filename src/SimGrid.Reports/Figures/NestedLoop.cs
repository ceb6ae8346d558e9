using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;
using SimGrid.Inputs.Messages;
using SimGrid.Reports.Summaries;
using SimGrid.Studies.Planning;

namespace SimGrid.Reports.Figures;

/// <summary>One measure in every scenario, over steps that show the factors' levels (Rücker and Schwarzer 2014).</summary>
internal static class NestedLoop
{
    private const string Loops = "loops";
    private const int PlotHeight = 230;
    private const int LoopHeight = 44;

    public static Figure Of(StudyLayout layout, Guides guides, List<SummaryRow> rows)
    {
        var measure = rows[0].Measure;
        var scenarios = rows.DistinctBy(row => row.Scenario).ToList();
        var varied = Enumerable.Range(0, layout.Factors.Count).Where(factor => layout.Factors[factor].Levels.Count > 1).ToList();
        var caption = $"{measure.Quantity}: {measure.Metric} in each of {Wording.Count(scenarios.Count, "scenario")}.";
        var figure = Frame(caption, measure.Metric!, scenarios.Count, varied.Count);
        if (guides.For(measure.Quantity, measure.Metric!) is { } ideal)
        {
            figure.Guide(new DataPoint(0, ideal), new DataPoint(scenarios.Count, ideal));
        }

        foreach (var (style, method) in layout.Methods.Index())
        {
            var own = rows.Where(row => row.Method == method.Label);
            var values = own.ToDictionary(row => row.Scenario, row => row.Measure.Value);
            if (values.Count > 0)
            {
                // Earlier methods are drawn thicker, so that one does not hide another with the same values.
                var thickness = 1.2 + (2.4 * (layout.Methods.Count - 1 - style) / Math.Max(1, layout.Methods.Count - 1));
                var steps = Steps(scenarios.Select(row => values.GetValueOrDefault(row.Scenario) ?? double.NaN));
                figure.Line(style, method.Label, steps, thickness: thickness);
            }
        }

        foreach (var (line, factor) in varied.Index())
        {
            var floor = varied.Count - line - 0.9;
            DrawLoop(figure, layout.Factors[factor], scenarios.ConvertAll(row => row.Levels[factor]), floor);
        }

        return figure;
    }

    private static Figure Frame(string caption, string metric, int scenarios, int loops)
    {
        var height = PlotHeight + (LoopHeight * loops);
        var shareOfLoops = 1 - ((double)PlotHeight / height);
        var figure = new Figure(caption, 590, height);

        figure.Axis(AxisPosition.Bottom, "", from: 0, to: scenarios).IsAxisVisible = false;

        var above = figure.Axis(AxisPosition.Left, metric);
        above.StartPosition = shareOfLoops;

        var below = figure.Axis(AxisPosition.Right, "", from: 0, to: loops);
        below.Key = Loops;
        below.IsAxisVisible = false;
        below.EndPosition = shareOfLoops;
        return figure;
    }

    private static void DrawLoop(Figure figure, Factor factor, List<int> levels, double floor)
    {
        var steps = Steps(levels.Select(level => floor + (0.35 * level / (factor.Levels.Count - 1))));
        var line = figure.Line(Figure.Grey, title: null, steps, thickness: 1);
        line.YAxisKey = Loops;

        var names = Wording.List(factor.Levels.Select(level => level ?? "null"));
        figure.Plot.Annotations.Add(new TextAnnotation
        {
            Text = Figure.Label($"{factor.Name}, from low step to high: {names}", 90),
            TextPosition = new DataPoint(0.005 * levels.Count, floor + 0.55),
            TextHorizontalAlignment = HorizontalAlignment.Left,
            TextVerticalAlignment = VerticalAlignment.Bottom,
            StrokeThickness = 0,
            Padding = new OxyThickness(0),
            YAxisKey = Loops,
        });
    }

    private static IEnumerable<DataPoint> Steps(IEnumerable<double> values) =>
        values.SelectMany((value, place) => new DataPoint[] { new(place, value), new(place + 1, value) });
}
