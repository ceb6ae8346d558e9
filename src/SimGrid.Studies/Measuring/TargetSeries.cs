using SimGrid.Core;
using SimGrid.Numerics;
using SimGrid.Studies.Fitting;

namespace SimGrid.Studies.Measuring;

/// <summary>One method's results for one target or element, a row for each fit that has it. NaN is missing.</summary>
public sealed class TargetSeries
{
    private readonly double _multiplier;
    private readonly Chunks<long> _ids = [];
    private readonly Chunks<string?> _labels = [];
    private readonly HashSet<int> _scenariosWithTruth = [];
    private bool _hasOwnIntervals;

    internal TargetSeries(string target, Criteria criteria)
    {
        _multiplier = Quantiles.CentralNormal(criteria.Level);
        Level = criteria.Level;
        Alpha = criteria.Alpha;
        NullValue = criteria.Nulls.Of(target);
        Metrics = new VectorMetrics(Alpha, _multiplier);
    }

    public double Level { get; }

    public double Alpha { get; }

    public double NullValue { get; }

    public int Count => _ids.Count;

    /// <summary>The rows that have a number as their estimate, as all of a vector's do.</summary>
    public int Estimated { get; private set; }

    /// <summary>The rows that have a category.</summary>
    public int Labelled { get; private set; }

    /// <summary>The rows that have an estimate or a category; or all of them, if the target is only ever a test.</summary>
    public int Answered => Estimated + Labelled > 0 ? Estimated + Labelled : Count;

    /// <summary>Whether any row of a scalar has a truth.</summary>
    public bool HasTruth => _scenariosWithTruth.Count > 0;

    /// <summary>A scalar keeps its estimates, from which all its measures follow. Other targets keep their metrics.</summary>
    public bool IsScalar { get; private set; } = true;

    public VectorMetrics Metrics { get; }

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

    public int Scenario(int row) => (int)(_ids[row] >> 32);

    public int Replication(int row) => (int)_ids[row];

    internal void Add(int scenario, int replication, ScoredTarget target)
    {
        if (IsScalar && target is { IsScalar: true, Estimates: { } given })
        {
            AddScalar(scenario, FitAt(0, given, target.Truth), givesInterval: given.Lower is not null);
        }
        else
        {
            BecomeVector();
            Metrics.Add(Count, target);
        }

        if (target.Estimates?.Label is { } label)
        {
            AddLabel(label);
        }

        if (!target.IsScalar || target.Estimates?.Values is [not double.NaN])
        {
            Estimated++;
        }

        EndRow(scenario, replication);
    }

    /// <summary>Adds an element of a vector, to the same effect as a scalar with its values.</summary>
    internal void AddElement(int scenario, int replication, Target given, double[]? truth, int place)
    {
        var fit = FitAt(place, given, truth);
        var hasLimit = !double.IsNaN(fit.Lower) || !double.IsNaN(fit.Upper);
        if (!fit.HasEstimate && !fit.HasSe && !fit.HasPValue && !hasLimit)
        {
            Scenarios.Add(scenario);
            return;
        }

        AddScalar(scenario, fit, hasLimit);
        if (fit.HasEstimate)
        {
            Estimated++;
        }

        EndRow(scenario, replication);
    }

    private static ScalarFit FitAt(int place, Target given, double[]? truth)
    {
        return new ScalarFit(At(given.Values), At(truth), At(given.Se), At(given.Lower), At(given.Upper), At(given.PValue));

        double At(double[]? part) => part?[place] ?? double.NaN;
    }

    private void EndRow(int scenario, int replication)
    {
        Scenarios.Add(scenario);
        _ids.Add(((long)scenario << 32) + replication);
    }

    private void AddScalar(int scenario, ScalarFit fit, bool givesInterval)
    {
        if (givesInterval && !_hasOwnIntervals)
        {
            DropStandIns();
        }

        if (!_hasOwnIntervals)
        {
            fit = fit.WithIntervalOf(_multiplier);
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
            Metrics.Add(row, new ScoredTarget("", IsScalar: true, Scoring.Score(alone, [earlier.Truth]), alone));
        }

        Scalars = [];
        IsScalar = false;
    }
}
