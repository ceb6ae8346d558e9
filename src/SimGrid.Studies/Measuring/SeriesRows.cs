using SimGrid.Numerics;

namespace SimGrid.Studies.Measuring;

/// <summary>A measure over some fits.</summary>
/// <param name="Influence">Each fit's share in it, to first order. Paired differences take their errors from these.</param>
public sealed record Statistic(double? Value, double? Mcse, Func<int, double>? Influence = null)
{
    public bool IsShare { get; init; }
}

/// <summary>Some rows of a series, numbered from 0, and the statistics of which every measure is made.</summary>
public sealed class SeriesRows(TargetSeries series, List<int>? rows)
{
    public int Count => rows?.Count ?? series.Count;

    internal double Alpha => series.Alpha;

    internal double NullValue => series.NullValue;

    public ScalarFit this[int i] => series.Scalars[Row(i)];

    internal int Row(int i) => rows?[i] ?? i;

    public Moments MomentsOf(Func<int, double> term)
    {
        var moments = new Moments();
        for (var i = 0; i < Count; i++)
        {
            moments.Add(term(i));
            if (EndsScenario(i))
            {
                moments.EndScenario();
            }
        }

        return moments;
    }

    public Statistic Mean(Func<int, double> term, bool isShare = false)
    {
        var moments = MomentsOf(term);
        return new Statistic(moments.Mean, isShare ? moments.ShareError : moments.StandardError, term) { IsShare = isShare };
    }

    internal Statistic Share(Func<int, double> term) => Mean(term, isShare: true);

    /// <summary>The root of a mean square, by the delta method.</summary>
    internal Statistic Root(Func<int, double> square)
    {
        var mean = Mean(square);
        var root = Math.Sqrt(mean.Value ?? double.NaN);
        var slope = root == 0 ? 0 : 1 / (2 * root);
        return new Statistic(root, slope * mean.Mcse, i => slope * square(i));
    }

    /// <summary>The standard deviation of the errors within scenarios, with its normal-theory error.</summary>
    internal Statistic Spread()
    {
        var moments = MomentsOf(i => this[i].Error);
        var centred = CentredErrors();
        var slope = moments.Spread > 0 ? 1 / (2 * moments.Spread.Value) : 0;
        return new Statistic(
            moments.Spread, moments.Spread / Math.Sqrt(2.0 * moments.Freedom), i => slope * centred(i) * centred(i));
    }

    internal Statistic Median(Func<int, double> term) => new(Count == 0 ? null : Quantiles.OfSorted(Sorted(term), 0.5), null);

    public double[] Sorted(Func<int, double> term)
    {
        var values = new double[Count];
        for (var i = 0; i < values.Length; i++)
        {
            values[i] = term(i);
        }

        Array.Sort(values);
        return values;
    }

    /// <summary>Each error less the bias of its scenario.</summary>
    public Func<int, double> CentredErrors()
    {
        var biases = new Dictionary<int, double>();
        var moments = new Moments();
        for (var i = 0; i < Count; i++)
        {
            moments.Add(this[i].Error);
            if (EndsScenario(i))
            {
                moments.EndScenario();
                biases[series.Scenario(Row(i))] = moments.Mean!.Value;
                moments = new Moments();
            }
        }

        return i => this[i].Error - biases[series.Scenario(Row(i))];
    }

    private bool EndsScenario(int i) => i + 1 == Count || series.Scenario(Row(i + 1)) != series.Scenario(Row(i));
}
