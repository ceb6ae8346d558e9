using SimGrid.Numerics;
using SimGrid.Reports.Summaries;
using SimGrid.Studies.Measuring;

namespace SimGrid.Reports.Figures;

/// <summary>A measure of one method in one scenario.</summary>
/// <param name="Levels">The scenario's level of each factor.</param>
/// <param name="Mcse">NaN if it has none.</param>
internal readonly record struct GridValue(IReadOnlyList<int> Levels, int Method, double Value, double Mcse);

/// <summary>A method at a level of a factor.</summary>
internal readonly record struct TrendPoint(int Factor, int Level, int Method);

/// <summary>The mean of a measure over some scenarios, with its 95% Monte Carlo interval.</summary>
internal readonly record struct Average(int Count, double Total, double Variance)
{
    private static readonly double Reach = Quantiles.CentralNormal(0.95);

    public double Mean => Total / Count;

    public double Lower => double.IsNaN(Variance) ? Mean : Mean - (Reach * Math.Sqrt(Variance) / Count);

    public double Upper => (2 * Mean) - Lower;

    public Average With(GridValue value) => new(Count + 1, Total + value.Value, Variance + (value.Mcse * value.Mcse));
}

/// <summary>One measure of one quantity across the grid.</summary>
/// <param name="keepsValues">Whether there is room for its value in each scenario, beside the averages.</param>
internal sealed class Trend(Quantity quantity, string metric, bool keepsValues)
{
    public Quantity Quantity => quantity;

    public string Metric => metric;

    /// <summary>Empty if there is no room for them.</summary>
    public List<GridValue> Values { get; } = [];

    /// <summary>For each method and level, over the scenarios that have the level.</summary>
    public Dictionary<TrendPoint, Average> Averages { get; } = [];

    public void Add(SummaryRow row, int method, IEnumerable<TrendPoint> points)
    {
        var value = new GridValue(row.Levels, method, row.Measure.Value!.Value, row.Measure.Mcse ?? double.NaN);
        if (keepsValues)
        {
            Values.Add(value);
        }

        foreach (var point in points)
        {
            Averages[point] = Averages.GetValueOrDefault(point).With(value);
        }
    }

    /// <summary>The factors of which it has more than one level.</summary>
    public List<int> VariedFactors()
    {
        var levels = Averages.Keys.Select(point => (point.Factor, point.Level)).Distinct();
        return [.. levels.CountBy(level => level.Factor).Where(count => count.Value > 1).Select(count => count.Key).Order()];
    }
}
