using SimGrid.Inputs;
using SimGrid.Reports.Summaries;
using SimGrid.Studies.Measuring;
using SimGrid.Studies.Planning;

namespace SimGrid.Reports.Figures;

/// <summary>Gathers every measure across the grid, in memory that is bounded however large the grid is.</summary>
/// <param name="isMain">Says of a metric whether its value in each scenario is worth keeping even in a large grid.</param>
internal sealed class Trends(StudyLayout layout, Predicate<string> isMain)
{
    private const int MostLevels = 60;
    private const int MostTrends = 5_000;
    private const int MostValues = 2_000_000;
    private const int SmallGrid = 1_000;

    private readonly OrderedDictionary<(Quantity Quantity, string Metric), Trend> _trends = [];
    private readonly Dictionary<string, int> _methods = layout.Methods.Select(method => method.Label).Numbered();
    private long _roomTaken;

    /// <summary>A factor with too many levels has them thinned.</summary>
    public static bool IsDrawn(Factor factor, int level) => level % ((factor.Levels.Count + MostLevels - 1) / MostLevels) == 0;

    public List<Trend> Of(string target) => [.. _trends.Values.Where(trend => trend.Quantity.Target == target)];

    public void Add(SummaryRow row)
    {
        if (row.Measure is not { Target: not null, Metric: { } metric and not MeasureNames.Missing, Value: not null })
        {
            return;
        }

        var key = (row.Measure.Quantity, metric);
        if (!_trends.ContainsKey(key) && _trends.Count < MostTrends)
        {
            _trends[key] = new Trend(key.Quantity, metric, keepsValues: TakeRoom(metric));
        }

        var method = _methods[row.Method];
        _trends.GetValueOrDefault(key)?.Add(row, method, PointsOf(row, method));
    }

    private bool TakeRoom(string metric)
    {
        var hasRoom = _roomTaken < MostValues && (layout.Scenarios.Count <= SmallGrid || isMain(metric));
        if (hasRoom)
        {
            _roomTaken += (long)layout.Scenarios.Count * layout.Methods.Count;
        }

        return hasRoom;
    }

    private IEnumerable<TrendPoint> PointsOf(SummaryRow row, int method)
    {
        if (layout.Factors.Count == 0)
        {
            return [new TrendPoint(Factor: 0, Level: 0, method)];
        }

        var points = row.Levels.Select((level, factor) => new TrendPoint(factor, level, method));
        return points.Where(point => IsDrawn(layout.Factors[point.Factor], point.Level));
    }
}
