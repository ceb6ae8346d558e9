using SimGrid.Core;
using SimGrid.Numerics;
using SimGrid.Studies.Fitting;

namespace SimGrid.Studies.Measuring;

/// <summary>One method's results for one target, a row for each fit that has it. NaN is missing.</summary>
/// <param name="level">The level of the method's intervals, at which a standard error stands in for a missing one.</param>
public sealed class TargetSeries(double level)
{
    private readonly double _multiplier = Quantiles.CentralNormal(level);
    private readonly Chunks<long> _ids = [];

    public double Level => level;

    public int Count => _ids.Count;

    /// <summary>A scalar keeps its estimates, from which all its measures follow. Other targets keep their metrics.</summary>
    public bool IsScalar { get; private set; } = true;

    public OrderedDictionary<string, List<double>> Metrics { get; } = [];

    public Chunks<ScalarFit> Scalars { get; private set; } = [];

    /// <summary>Rises from row to row, and is equal for two methods' fits of one data set.</summary>
    public long Id(int row) => _ids[row];

    internal int Scenario(int row) => (int)(_ids[row] >> 32);

    internal void Add(int scenario, int replication, ScoredTarget target)
    {
        if (IsScalar && target is { IsScalar: true, Estimates: { } fit })
        {
            var estimate = fit.Values[0];
            var se = fit.Se?[0] ?? double.NaN;
            Scalars.Add(new ScalarFit(
                estimate, target.Truth?[0] ?? double.NaN, se, fit.Lower?[0] ?? estimate - (_multiplier * se),
                fit.Upper?[0] ?? estimate + (_multiplier * se)));
        }
        else
        {
            BecomeVector();
            AddMetrics(Count, target.Metrics);
        }

        _ids.Add(((long)scenario << 32) + replication);
    }

    // A target that is a scalar in only some scenarios is a vector of one there.
    private void BecomeVector()
    {
        if (!IsScalar)
        {
            return;
        }

        foreach (var (row, earlier) in Scalars.Index())
        {
            var alone = Target.Scalar("", earlier.Estimate);
            if (earlier.HasInterval)
            {
                alone = alone with { Lower = [earlier.Lower], Upper = [earlier.Upper] };
            }

            AddMetrics(row, Scoring.Score(alone, earlier.HasTruth ? [earlier.Truth] : null));
        }

        Scalars = [];
        IsScalar = false;
    }

    private void AddMetrics(int row, IReadOnlyList<Metric> metrics)
    {
        foreach (var (name, value) in metrics)
        {
            if (!Metrics.TryGetValue(name, out var column))
            {
                column = [];
                Metrics[name] = column;
            }

            column.AddRange(Enumerable.Repeat(double.NaN, row - column.Count));
            column.Add(value ?? double.NaN);
        }
    }
}

public readonly record struct ScalarFit(double Estimate, double Truth, double Se, double Lower, double Upper)
{
    public bool HasTruth => !double.IsNaN(Truth);

    public bool HasSe => !double.IsNaN(Se);

    public bool HasInterval => !double.IsNaN(Lower + Upper);

    /// <summary>Without a truth, the estimate itself, which has the same spread.</summary>
    public double Error => HasTruth ? Estimate - Truth : Estimate;

    public double Covers(double value) => Lower <= value && value <= Upper ? 1 : 0;
}
