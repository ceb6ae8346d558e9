using SimGrid.Numerics;
using SimGrid.Studies.Measuring;
using static SimGrid.Core.MetricNames;
using static SimGrid.Studies.Measuring.MeasureNames;

namespace SimGrid.Reports.Summaries;

/// <summary>A few fits of a scenario that lie so far from the rest that they make up most of a mean square.</summary>
/// <param name="AreSes">They are standard errors, and not estimates.</param>
/// <param name="Replications">The furthest first.</param>
/// <param name="Among">How many fits of the scenario have such a value.</param>
/// <param name="Share">Their part of the sum of squares.</param>
internal sealed record Extremes(bool AreSes, int Scenario, List<int> Replications, int Among, double Share)
{
    private const int LeastFits = 10;
    private const int MostSampled = 2_000;

    // Four fits in five lie within a certain distance of the median. One is extreme at ten times that, or 13 SDs if normal.
    private const double Bulk = 0.8;
    private const double Far = 10;

    private static readonly string[] OfEstimates =
        [Mean, Bias, RelativeBias, EmpiricalSe, ErrorSd, Mse, Rmse, Mad, RelativeError];
    private static readonly string[] OfSes = [ModelSe, MeanVariance, RelativeError, Width];

    public static bool CanDominate(string metric) => OfEstimates.Contains(metric) || OfSes.Contains(metric);

    /// <param name="isUsed">Whether a row is in the measures.</param>
    public static List<Extremes> In(TargetSeries series, Predicate<int> isUsed)
    {
        if (series.IsScalar)
        {
            return [.. Find(series, ErrorOf, areSes: false), .. Find(series, SeOf, areSes: true)];
        }

        var errors = series.Metrics[Rmse] ?? [];
        return [.. Find(series, row => row < errors.Count && isUsed(row) ? errors[row] : double.NaN, areSes: false)];

        double ErrorOf(int row) => isUsed(row) && series.HasComparableError(row) ? series.Scalars[row].Error : double.NaN;

        double SeOf(int row) => isUsed(row) ? series.Scalars[row].Se : double.NaN;
    }

    public bool Dominates(string metric) => (AreSes ? OfSes : OfEstimates).Contains(metric);

    // Scenario by scenario, since each has a scale of its own.
    private static IEnumerable<Extremes> Find(TargetSeries series, Func<int, double> value, bool areSes)
    {
        var first = 0;
        for (var end = 1; end <= series.Count; end++)
        {
            if (end < series.Count && series.Scenario(end) == series.Scenario(first))
            {
                continue;
            }

            if (InRows(series, first, end, value, areSes) is { } found)
            {
                yield return found;
            }

            first = end;
        }
    }

    private static Extremes? InRows(TargetSeries series, int first, int end, Func<int, double> value, bool areSes)
    {
        var sample = Sample(first, end, value);
        if (sample.Length < LeastFits)
        {
            return null;
        }

        var median = Quantiles.OfSorted(sample, 0.5);
        var reach = Far * ReachOfBulk(sample, median);
        var extreme = new List<int>();
        var among = 0;
        var ofAll = 0.0;
        var ofExtreme = 0.0;
        for (var row = first; row < end; row++)
        {
            // An SE or a vector's RMSE is squared as it is, so a constant one with a few that differ is not dominated by those.
            var own = value(row);
            var distance = own - median;
            var square = areSes || !series.IsScalar ? own * own : distance * distance;
            if (double.IsNaN(distance))
            {
                continue;
            }

            among++;
            ofAll += square;
            if (Math.Abs(distance) > reach && (!areSes || distance > Far * median))
            {
                extreme.Add(row);
                ofExtreme += square;
            }
        }

        if (extreme.Count == 0 || ofExtreme < ofAll / 2)
        {
            return null;
        }

        var furthestFirst = extreme.OrderByDescending(row => Math.Abs(value(row) - median)).Select(series.Replication);
        var share = double.IsFinite(ofAll) ? ofExtreme / ofAll : 1;
        return new Extremes(areSes, series.Scenario(first), [.. furthestFirst], among, share);
    }

    /// <summary>Sorted values from evenly spread rows.</summary>
    private static double[] Sample(int first, int end, Func<int, double> value)
    {
        var stride = 1 + ((end - first) / MostSampled);
        var rows = Enumerable.Range(0, (end - first + stride - 1) / stride).Select(step => first + (step * stride));
        double[] values = [.. rows.Select(value).Where(each => !double.IsNaN(each))];
        Array.Sort(values);
        return values;
    }

    private static double ReachOfBulk(double[] sample, double median)
    {
        var distances = Array.ConvertAll(sample, each => Math.Abs(each - median));
        Array.Sort(distances);
        var reach = distances[(int)(Bulk * (distances.Length - 1))];

        // Where most fits agree, as a flag's or a lasso's do, their spread says nothing of how far the rest may lie.
        var mostAgree = distances[distances.Length / 2] <= 1e-9 * Math.Max(1, Math.Abs(median));
        return mostAgree ? Math.Max(reach, Math.Max(1, Math.Abs(median))) : reach;
    }
}
