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
    private const int PlotHeight = 230, LoopHeight = 44;

    public static Figure Of(StudyLayout layout, List<SummaryRow> rows)
    {
        var measure = rows[0].Measure;
        var scenarios = rows.DistinctBy(row => row.Scenario).ToList();
        var places = scenarios.Index().ToDictionary(each => each.Item.Scenario, each => each.Index);
        var factors = layout.Factors.Index().Where(factor => factor.Item.Levels.Count > 1).ToList();
        var height = PlotHeight + (LoopHeight * factors.Count);
        var figure = new Figure(
            $"{measure.Target}: {measure.Metric} in each of {Wording.Count(scenarios.Count, "scenario")}.", 590, height);
        var across = figure.Axis(AxisPosition.Bottom, "");
        across.IsAxisVisible = false;
        across.Minimum = 0;
        across.Maximum = scenarios.Count;
        figure.Axis(AxisPosition.Left, measure.Metric!).StartPosition = 1 - ((double)PlotHeight / height);
        var below = figure.Axis(AxisPosition.Right, "");
        (below.Key, below.IsAxisVisible, below.EndPosition, below.Minimum, below.Maximum) =
            (Loops, false, 1 - ((double)PlotHeight / height), 0, factors.Count);
        if (Trends.Ideal(layout, measure.Metric!) is { } ideal)
        {
            figure.Guide(new DataPoint(0, ideal), new DataPoint(scenarios.Count, ideal));
        }

        foreach (var (style, method) in layout.Methods.Index()
            .Where(method => rows.Exists(row => row.Method == method.Item.Label)))
        {
            var values =
                rows.Where(row => row.Method == method.Label).ToDictionary(row => places[row.Scenario], row => row.Measure.Value);

            // Earlier methods are drawn thicker, so that one does not hide another with the same values.
            var thickness = 1.2 + (2.4 * (layout.Methods.Count - 1 - style) / Math.Max(1, layout.Methods.Count - 1));
            figure.Line(style, method.Label, Steps(place => values.GetValueOrDefault(place) ?? double.NaN), thickness: thickness);
        }

        foreach (var (line, (index, factor)) in factors.Index())
        {
            var floor = factors.Count - line - 0.9;
            figure.Line(7, null, Steps(place => floor + (0.35 * scenarios[place].Levels[index] / (factor.Levels.Count - 1))),
                thickness: 1).YAxisKey = Loops;
            figure.Plot.Annotations.Add(new TextAnnotation
            {
                Text = Figure.Label(
                    $"{factor.Name}, from low step to high: {Wording.List(factor.Levels.Select(level => level ?? "null"))}", 90),
                TextPosition = new DataPoint(0.005 * scenarios.Count, floor + 0.55),
                TextHorizontalAlignment = HorizontalAlignment.Left,
                TextVerticalAlignment = VerticalAlignment.Bottom,
                StrokeThickness = 0,
                Padding = new OxyThickness(0),
                YAxisKey = Loops,
            });
        }

        return figure;

        IEnumerable<DataPoint> Steps(Func<int, double> value) =>
            Enumerable.Range(0, scenarios.Count)
                .SelectMany(place => new DataPoint[] { new(place, value(place)), new(place + 1, value(place)) });
    }
}
