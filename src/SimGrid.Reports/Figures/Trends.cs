using OxyPlot;
using OxyPlot.Axes;
using SimGrid.Core;
using SimGrid.Numerics;
using SimGrid.Reports.Summaries;
using SimGrid.Studies.Measuring;
using SimGrid.Studies.Planning;

using Point = (int Factor, int Level, string Method);

namespace SimGrid.Reports.Figures;

/// <summary>
/// Each measure against each factor, averaged over the scenarios that have a level, with 95% Monte Carlo intervals.
/// </summary>
internal sealed class Trends(StudyLayout layout)
{
    private const int MostLevels = 60;

    private static readonly double Reach = Quantiles.CentralNormal(0.95);

    private readonly OrderedDictionary<(string Target, string Metric), Dictionary<Point, Sum>> _sums = [];

    public IEnumerable<(string Target, string Metric)> Measures => _sums.Keys;

    /// <summary>The value that a measure should have, if it has one.</summary>
    public static double? Ideal(StudyLayout layout, string metric) => metric switch
    {
        MetricNames.Bias or MeasureNames.RelativeBias or MeasureNames.RelativeError => 0,
        MetricNames.Coverage or MeasureNames.BiasEliminatedCoverage
            when layout.Methods.Select(method => method.IntervalLevel()).Distinct()
            .ToList() is [var level] => level,
        _ => null,
    };

    public void Add(SummaryRow row)
    {
        if (row.Measure is { Target: { } target, Metric: { } metric, Value: { } value })
        {
            var sums = _sums.GetValueOrDefault((target, metric)) ?? (_sums[(target, metric)] = []);
            for (var factor = 0; factor < Math.Max(1, layout.Factors.Count); factor++)
            {
                var key = (factor, Level: row.Levels.ElementAtOrDefault(factor), row.Method);
                if (layout.Factors.Count == 0 || key.Level % Stride(factor) == 0)
                {
                    var (count, total, variance) = sums.GetValueOrDefault(key, new Sum(0, 0, 0));
                    sums[key] = new Sum(count + 1, total + value, variance + (row.Measure.Mcse * row.Measure.Mcse));
                }
            }
        }
    }

    public IEnumerable<Figure> Figures(string target, string metric)
    {
        var varied = Enumerable.Range(0, layout.Factors.Count)
            .Where(factor => _sums[(target, metric)].Keys.Where(key => key.Factor == factor).DistinctBy(key => key.Level)
                .Count() > 1).ToList();
        return varied.Count == 0 ? [ByMethod(target, metric)]
            : varied.Select(factor => ByFactor(target, metric, factor, varied.Count > 1));
    }

    private int Stride(int factor) => (layout.Factors[factor].Levels.Count + MostLevels - 1) / MostLevels;

    private Figure ByFactor(string target, string metric, int index, bool averaged)
    {
        var factor = layout.Factors[index];
        var stride = Stride(index);
        var sums = _sums[(target, metric)];
        var levels = Enumerable.Range(0, factor.Levels.Count).Where(level => level % stride == 0).ToList();
        var isOrdered = factor.Type is FactorType.Whole or FactorType.Real;
        levels = isOrdered ? [.. levels.OrderBy(level => factor.Value(level))] : levels;
        var figure = new Figure($"{target}: {metric} by {factor.Name}{(averaged ? ", averaged over the other factors" : "")}.");
        figure.Places(AxisPosition.Bottom, factor.Name, levels.ConvertAll(level => factor.Levels[level] ?? "null"));
        figure.Axis(AxisPosition.Left, metric);
        if (Ideal(layout, metric) is { } ideal)
        {
            figure.Guide(new DataPoint(-0.5, ideal), new DataPoint(levels.Count - 0.5, ideal));
        }

        foreach (var (style, method) in layout.Methods.Index())
        {
            // Methods stand a little apart, so that their intervals do not hide each other.
            var shift = (style - ((layout.Methods.Count - 1) / 2.0)) * Math.Min(0.1, 0.5 / layout.Methods.Count);
            var points =
                levels.Select((level, place) => (X: place + shift, Sum: sums.GetValueOrDefault((index, level, method.Label))))
                .Where(point => point.Sum is not null).ToList();
            if (points.Count > 0)
            {
                figure.Strokes(style, null,
                    points.Select(each => (new DataPoint(each.X, each.Sum!.Lower), new DataPoint(each.X, each.Sum.Upper))));
                figure.Line(style, method.Label, points.Select(each => new DataPoint(each.X, each.Sum!.Mean)), marked: true,
                    isOrdered ? 1.5 : 0);
            }
        }

        return figure;
    }

    private Figure ByMethod(string target, string metric)
    {
        var points = layout.Methods.Index()
            .Select(method =>
                (method, Sum: _sums[(target, metric)].FirstOrDefault(each => each.Key.Method == method.Item.Label).Value))
            .Where(each => each.Sum is not null).ToList();
        var figure = FitFigures.Abreast(
            $"{target}: {metric}.", metric, points.ConvertAll(each => each.method.Item.Label), Ideal(layout, metric));
        foreach (var (place, (method, sum)) in points.Index())
        {
            figure.Strokes(method.Index, null, [(new DataPoint(sum.Lower, place), new DataPoint(sum.Upper, place))]);
            figure.Line(method.Index, null, [new DataPoint(sum.Mean, place)], marked: true);
        }

        return figure;
    }

    private sealed record Sum(int Count, double Total, double? Variance)
    {
        public double Mean => Total / Count;

        public double Lower => Mean - (Reach * Math.Sqrt(Variance ?? 0) / Count);

        public double Upper => (2 * Mean) - Lower;
    }
}
