using OxyPlot;
using OxyPlot.Axes;
using SimGrid.Core;
using SimGrid.Numerics;
using SimGrid.Reports.Summaries;
using SimGrid.Studies.Measuring;
using SimGrid.Studies.Planning;

namespace SimGrid.Reports.Figures;

/// <summary>
/// Each measure against each factor, averaged over the scenarios that have a level, with 95% Monte Carlo intervals.
/// </summary>
internal sealed class Trends(StudyLayout layout)
{
    private const int MostLevels = 60;

    private static readonly double Reach = Quantiles.CentralNormal(0.95);

    private readonly OrderedDictionary<(string Target, string Metric), Dictionary<Point, Sum>> _sums = [];

    /// <summary>The value that a measure should have, if it has one.</summary>
    public static double? Ideal(StudyLayout layout, string metric) => metric switch
    {
        MetricNames.Bias or MeasureNames.RelativeBias or MeasureNames.RelativeError => 0,
        MetricNames.Coverage or MeasureNames.BiasEliminatedCoverage => CommonLevel(layout),
        _ => null,
    };

    public List<string> MetricsOf(string target) => [.. _sums.Keys.Where(key => key.Target == target).Select(key => key.Metric)];

    public void Add(SummaryRow row)
    {
        if (row.Measure is not { Target: { } target, Metric: { } metric, Value: { } value })
        {
            return;
        }

        _sums.TryAdd((target, metric), []);
        var sums = _sums[(target, metric)];
        foreach (var point in PointsOf(row))
        {
            var sum = sums.GetValueOrDefault(point, new Sum(0, 0, 0));
            sums[point] = new Sum(sum.Count + 1, sum.Total + value, sum.Variance + (row.Measure.Mcse * row.Measure.Mcse));
        }
    }

    public IEnumerable<Figure> Figures(string target, string metric)
    {
        var levelsByFactor = _sums[(target, metric)].Keys.ToLookup(point => point.Factor, point => point.Level);
        var factors = Enumerable.Range(0, layout.Factors.Count);
        var varied = factors.Where(factor => levelsByFactor[factor].Distinct().Count() > 1).ToList();
        if (varied.Count == 0)
        {
            return [ByMethod(target, metric)];
        }

        return varied.Select(factor => ByFactor(target, metric, factor, averaged: varied.Count > 1));
    }

    private static double? CommonLevel(StudyLayout layout) =>
        layout.Methods.Select(method => method.IntervalLevel()).Distinct().ToList() is [var level] ? level : null;

    private IEnumerable<Point> PointsOf(SummaryRow row)
    {
        if (layout.Factors.Count == 0)
        {
            return [new Point(Factor: 0, Level: 0, row.Method)];
        }

        var points = row.Levels.Select((level, factor) => new Point(factor, level, row.Method));
        return points.Where(point => IsDrawn(point.Factor, point.Level));
    }

    // A factor with too many levels has them thinned.
    private bool IsDrawn(int factor, int level)
    {
        var stride = (layout.Factors[factor].Levels.Count + MostLevels - 1) / MostLevels;
        return level % stride == 0;
    }

    private Figure ByFactor(string target, string metric, int index, bool averaged)
    {
        var factor = layout.Factors[index];
        var levels = Enumerable.Range(0, factor.Levels.Count).Where(level => IsDrawn(index, level)).ToList();
        var isOrdered = factor.Type is FactorType.Whole or FactorType.Real;
        if (isOrdered)
        {
            levels = [.. levels.OrderBy(factor.Value)];
        }

        var caption = $"{target}: {metric} by {factor.Name}{(averaged ? ", averaged over the other factors" : "")}.";
        if (layout.CommonBeyond([factor.Name]) is [_, ..] shared)
        {
            caption += $" The levels of {string.Join(", ", shared)} share their draws, so these intervals may be too narrow.";
        }

        var figure = new Figure(caption);
        figure.Places(AxisPosition.Bottom, factor.Name, levels.ConvertAll(level => factor.Levels[level] ?? "null"));
        figure.Axis(AxisPosition.Left, metric);
        if (Ideal(layout, metric) is { } ideal)
        {
            figure.Guide(new DataPoint(-0.5, ideal), new DataPoint(levels.Count - 0.5, ideal));
        }

        var sums = _sums[(target, metric)];
        foreach (var (style, method) in layout.Methods.Index())
        {
            // Methods stand a little apart, so that their intervals do not hide each other.
            var shift = (style - ((layout.Methods.Count - 1) / 2.0)) * Math.Min(0.1, 0.5 / layout.Methods.Count);
            var bars = new List<(DataPoint From, DataPoint To)>();
            var means = new List<DataPoint>();
            foreach (var (place, level) in levels.Index())
            {
                if (sums.TryGetValue(new Point(index, level, method.Label), out var sum))
                {
                    var x = place + shift;
                    bars.Add((new DataPoint(x, sum.Lower), new DataPoint(x, sum.Upper)));
                    means.Add(new DataPoint(x, sum.Mean));
                }
            }

            if (means.Count > 0)
            {
                figure.Strokes(style, title: null, bars);
                figure.Line(style, method.Label, means, marked: true, thickness: isOrdered ? 1.5 : 0);
            }
        }

        return figure;
    }

    private Figure ByMethod(string target, string metric)
    {
        var sums = _sums[(target, metric)].DistinctBy(each => each.Key.Method)
            .ToDictionary(each => each.Key.Method, each => each.Value);
        List<string> labels = [.. layout.Methods.Select(method => method.Label)];
        var shown = labels.FindAll(sums.ContainsKey);
        var figure = FitFigures.Abreast($"{target}: {metric}.", metric, shown, Ideal(layout, metric));
        foreach (var (place, label) in shown.Index())
        {
            var style = labels.IndexOf(label);
            var sum = sums[label];
            figure.Strokes(style, title: null, [(new DataPoint(sum.Lower, place), new DataPoint(sum.Upper, place))]);
            figure.Line(style, title: null, [new DataPoint(sum.Mean, place)], marked: true);
        }

        return figure;
    }

    /// <summary>A method at a level of a factor.</summary>
    private readonly record struct Point(int Factor, int Level, string Method);

    private sealed record Sum(int Count, double Total, double? Variance)
    {
        public double Mean => Total / Count;

        public double Lower => Mean - (Reach * Math.Sqrt(Variance ?? 0) / Count);

        public double Upper => (2 * Mean) - Lower;
    }
}
