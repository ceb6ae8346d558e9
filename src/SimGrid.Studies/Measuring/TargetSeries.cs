using SimGrid.Core;
using SimGrid.Numerics;
using SimGrid.Studies.Fitting;

namespace SimGrid.Studies.Measuring;

/// <summary>One method's results for one target, a row for each fit that has it. NaN is missing.</summary>
/// <param name="level">The level of the method's intervals, at which standard errors stand in if no fit gives one.</param>
public sealed class TargetSeries(double level)
{
    private readonly double _multiplier = Quantiles.CentralNormal(level);
    private readonly Chunks<long> _ids = [];
    private readonly Chunks<string?> _labels = [];
    private readonly HashSet<int> _scenariosWithTruth = [];
    private bool _hasOwnIntervals;

    public double Level => level;

    public int Count => _ids.Count;

    /// <summary>The rows that have a number as their estimate, as all of a vector's do.</summary>
    public int Estimated { get; private set; }

    /// <summary>The rows that have a category.</summary>
    public int Labelled { get; private set; }

    /// <summary>A scalar keeps its estimates, from which all its measures follow. Other targets keep their metrics.</summary>
    public bool IsScalar { get; private set; } = true;

    public OrderedDictionary<string, List<double>> Metrics { get; } = [];

    public Chunks<ScalarFit> Scalars { get; private set; } = [];

    /// <summary>Those that it has rows of.</summary>
    internal HashSet<int> Scenarios { get; } = [];

    /// <summary>Rises from row to row, and is equal for two methods' fits of one data set.</summary>
    public long Id(int row) => _ids[row];

    /// <summary>Null if the row has no category.</summary>
    public string? Label(int row) => row < _labels.Count ? _labels[row] : null;

    /// <summary>Whether a scalar's row has an estimate, and a truth if any other of its scenario has.</summary>
    public bool HasComparableError(int row) =>
        Scalars[row] is { HasEstimate: true } fit && (fit.HasTruth || !_scenariosWithTruth.Contains(Scenario(row)));

    internal int Scenario(int row) => (int)(_ids[row] >> 32);

    internal void Add(int scenario, int replication, ScoredTarget target)
    {
        if (IsScalar && target is { IsScalar: true, Estimates: { } fit })
        {
            AddScalar(scenario, fit, target.Truth);
        }
        else
        {
            BecomeVector();
            AddMetrics(Count, target.Metrics);
        }

        if (target.Estimates?.Label is { } label)
        {
            AddLabel(label);
        }

        if (!target.IsScalar || target.Estimates?.Values is [not double.NaN])
        {
            Estimated++;
        }

        Scenarios.Add(scenario);
        _ids.Add(((long)scenario << 32) + replication);
    }

    private static double First(double[]? part) => part?[0] ?? double.NaN;

    private void AddScalar(int scenario, Target given, double[]? truth)
    {
        var fit = new ScalarFit(
            given.Values[0], First(truth), First(given.Se), First(given.Lower), First(given.Upper), First(given.PValue));
        if (given.Lower is not null && !_hasOwnIntervals)
        {
            DropStandIns();
        }

        if (!_hasOwnIntervals)
        {
            fit = fit with { Lower = fit.Estimate - (_multiplier * fit.Se), Upper = fit.Estimate + (_multiplier * fit.Se) };
        }

        if (fit.HasTruth)
        {
            _scenariosWithTruth.Add(scenario);
        }

        Scalars.Add(fit);
    }

    // A coverage of some of the method's own intervals and some of ours would be that of neither.
    private void DropStandIns()
    {
        for (var row = 0; row < Scalars.Count; row++)
        {
            Scalars[row] = Scalars[row] with { Lower = double.NaN, Upper = double.NaN };
        }

        _hasOwnIntervals = true;
    }

    private void AddLabel(string label)
    {
        while (_labels.Count < Count)
        {
            _labels.Add(null);
        }

        _labels.Add(label);
        Labelled++;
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
            var alone = Target.Scalar("", earlier.Estimate) with
            {
                Lower = [earlier.Lower],
                Upper = [earlier.Upper],
                PValue = [earlier.PValue],
            };
            AddMetrics(row, Scoring.Score(alone, [earlier.Truth]));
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
