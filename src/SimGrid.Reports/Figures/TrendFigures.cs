using OxyPlot;
using OxyPlot.Axes;
using SimGrid.Core;
using SimGrid.Studies.Measuring;
using SimGrid.Studies.Planning;

namespace SimGrid.Reports.Figures;

/// <summary>Draws a measure against a factor: in facets by the others where those are few, and otherwise averaged.</summary>
internal sealed class TrendFigures(StudyLayout layout, Guides guides)
{
    private const int MostListed = 24;

    /// <param name="mostPanels">With more facets than this, the measure is averaged over the other factors.</param>
    public IEnumerable<Figure> Of(Trend trend, int mostPanels)
    {
        var varied = trend.VariedFactors();
        if (varied.Count == 0)
        {
            return [ByMethod(trend)];
        }

        if (varied.Count == 1)
        {
            return [Averaged(trend, varied[0], "")];
        }

        var across = varied.OrderByDescending(Suitability).ThenByDescending(factor => Range(trend, factor)).ToList();
        var facets = FacetsOf(trend, across[0], varied);

        // In a design of rows most facets may hold a single scenario, and a mean over the other factors would confound them.
        var scenarios = facets.Sum(facet => facet.Averages.Keys.DistinctBy(point => point.Level).Count());
        if (scenarios is > 0 and <= MostListed && scenarios < 1.5 * facets.Count)
        {
            return [ByScenario(trend, varied)];
        }

        if (facets.Count > 0 && facets.Count <= mostPanels)
        {
            return Faceted(trend, across[0], facets);
        }

        return across.Take(mostPanels).Order().Select(factor => Averaged(trend, factor, ", averaged over the other factors"));
    }

    private static bool IsOrdered(Factor factor) => factor.Type is FactorType.Whole or FactorType.Real;

    // How far the factor moves the measure, in the method that it moves most.
    private static double Range(Trend trend, int factor)
    {
        var byMethod = trend.Averages.Where(each => each.Key.Factor == factor).GroupBy(each => each.Key.Method);
        return byMethod.Max(own => own.Max(each => each.Value.Mean) - own.Min(each => each.Value.Mean));
    }

    private static Interval Vertical(Average of, double x) => new(new(x, of.Lower), new(x, of.Mean), new(x, of.Upper));

    private static Interval Horizontal(Average of, double y) => new(new(of.Lower, y), new(of.Mean, y), new(of.Upper, y));

    /// <param name="thickness">Of the line that joins the means.</param>
    private static void Draw(Figure figure, int method, string? title, List<Interval> intervals, double thickness)
    {
        if (intervals.Count > 0)
        {
            figure.Strokes(method, title: null, intervals.Select(each => (each.Lower, each.Upper)));
            figure.Line(method, title, intervals.Select(each => each.Mean), marked: true, thickness);
        }
    }

    private static bool IsRate(string metric) => metric is MetricNames.Rejection or MeasureNames.Power;

    /// <summary>For the horizontal axis: a factor that makes a curve is best, and one with two levels worst.</summary>
    private int Suitability(int factor) => layout.Factors[factor] switch
    {
        { Levels.Count: <= 2 } => 0,
        var own => IsOrdered(own) ? 2 : 1,
    };

    // Methods stand a little apart, so that their intervals do not hide each other.
    private double Shift(int method, double step) =>
        (method - ((layout.Methods.Count - 1) / 2.0)) * Math.Min(step, 0.5 / layout.Methods.Count);

    private string NameOf(GridValue value, List<int> factors) =>
        Factor.Label(factors.ConvertAll(factor => layout.Factors[factor]), [.. factors.Select(factor => value.Levels[factor])]);

    private List<Facet> FacetsOf(Trend trend, int across, List<int> varied)
    {
        var others = varied.FindAll(factor => factor != across);
        var drawn = trend.Values.Where(value => Trends.IsDrawn(layout.Factors[across], value.Levels[across]));
        var facets = drawn.GroupBy(value => NameOf(value, others));
        return [.. facets.Select(facet => new Facet(facet.Key, AveragesOf(facet)))];

        Dictionary<TrendPoint, Average> AveragesOf(IEnumerable<GridValue> values) => values
            .GroupBy(value => new TrendPoint(across, value.Levels[across], value.Method))
            .ToDictionary(same => same.Key, same => same.Aggregate(default(Average), (sum, value) => sum.With(value)));
    }

    private IEnumerable<Figure> Faceted(Trend trend, int across, List<Facet> facets)
    {
        var all = facets.SelectMany(facet => facet.Averages.Values).ToList();
        var guide = GuideOf(trend) ?? all[0].Mean;
        var least = Math.Min(guide, all.Min(average => average.Lower));
        var most = Math.Max(guide, all.Max(average => average.Upper));
        foreach (var facet in facets)
        {
            var caption = $"{trend.Quantity}: {trend.Metric} by {layout.Factors[across].Name}, at {facet.Name}.";
            var figure = ByFactor(caption, trend, across, facet.Averages);
            figure.Title(trend.Quantity.Element is { } element ? $"{element}: {facet.Name}" : facet.Name);

            // Facets are compared by eye, so they share a scale.
            figure.Span(AxisPosition.Left, IsRate(trend.Metric) ? 0 : least, most);
            yield return figure;
        }
    }

    private Figure Averaged(Trend trend, int index, string how)
    {
        var factor = layout.Factors[index];
        var caption = $"{trend.Quantity}: {trend.Metric} by {factor.Name}{how}.";
        if (layout.CommonBeyond([factor.Name]) is [_, ..] shared)
        {
            caption += $" The levels of {string.Join(", ", shared)} share their draws, so these intervals may be too narrow.";
        }

        var figure = ByFactor(caption, trend, index, trend.Averages);
        if (trend.Quantity.Element is { } element)
        {
            figure.Title(element);
        }

        return figure;
    }

    private double? GuideOf(Trend trend) => guides.For(trend.Quantity, trend.Metric);

    private Figure ByFactor(string caption, Trend trend, int index, Dictionary<TrendPoint, Average> averages)
    {
        var metric = trend.Metric;
        var factor = layout.Factors[index];
        var levels = Enumerable.Range(0, factor.Levels.Count).Where(level => Trends.IsDrawn(factor, level)).ToList();
        if (IsOrdered(factor))
        {
            levels = [.. levels.OrderBy(factor.Value)];
        }

        var figure = new Figure(caption);
        figure.Places(AxisPosition.Bottom, factor.Name, levels.ConvertAll(level => factor.Levels[level] ?? "null"));
        figure.Axis(AxisPosition.Left, metric);
        if (GuideOf(trend) is { } guide)
        {
            var title = metric == MetricNames.Rejection ? FormattableString.Invariant($"alpha = {guide}") : null;
            figure.Guide(new DataPoint(-0.5, guide), new DataPoint(levels.Count - 0.5, guide), title);
        }

        for (var method = 0; method < layout.Methods.Count; method++)
        {
            var intervals =
                from level in levels.Index()
                let average = averages.GetValueOrDefault(new TrendPoint(index, level.Item, method))
                where average.Count > 0
                select Vertical(average, x: level.Index + Shift(method, step: 0.1));
            Draw(figure, method, layout.Methods[method].Label, [.. intervals], thickness: IsOrdered(factor) ? 1.5 : 0);
        }

        return figure;
    }

    private Figure ByScenario(Trend trend, List<int> varied)
    {
        var names = trend.Values.Select(value => NameOf(value, varied)).Distinct().ToList();
        var figure = new Figure($"{trend.Quantity}: {trend.Metric} by scenario.", 590, 90 + (30 * names.Count));
        figure.Places(AxisPosition.Left, "", names);
        figure.Axis(AxisPosition.Bottom, trend.Metric).IntervalLength = 60;
        if (GuideOf(trend) is { } guide)
        {
            figure.Guide(new DataPoint(guide, -0.5), new DataPoint(guide, names.Count - 0.5));
        }

        foreach (var own in trend.Values.GroupBy(value => value.Method))
        {
            var intervals =
                from value in own
                let y = names.IndexOf(NameOf(value, varied)) + Shift(own.Key, step: 0.25)
                select Horizontal(default(Average).With(value), y);
            Draw(figure, own.Key, layout.Methods[own.Key].Label, [.. intervals], thickness: 0);
        }

        return figure;
    }

    private Figure ByMethod(Trend trend)
    {
        var shown = trend.Averages.DistinctBy(each => each.Key.Method).OrderBy(each => each.Key.Method).ToList();
        var labels = shown.ConvertAll(each => layout.Methods[each.Key.Method].Label);
        var figure = FitFigures.SideBySide($"{trend.Quantity}: {trend.Metric}.", trend.Metric, labels, GuideOf(trend));
        foreach (var (place, (point, average)) in shown.Index())
        {
            Draw(figure, point.Method, title: null, [Horizontal(average, place)], thickness: 1.5);
        }

        return figure;
    }

    private sealed record Interval(DataPoint Lower, DataPoint Mean, DataPoint Upper);

    /// <summary>The scenarios at one combination of the other factors' levels.</summary>
    private sealed record Facet(string Name, Dictionary<TrendPoint, Average> Averages);
}
