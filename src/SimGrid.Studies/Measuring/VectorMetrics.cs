using SimGrid.Core;
using SimGrid.Studies.Fitting;
using static SimGrid.Core.MetricNames;

namespace SimGrid.Studies.Measuring;

/// <summary>The metrics of a target that is not a scalar, as columns with a row for each fit. NaN is missing.</summary>
/// <param name="multiplier">The standard errors from an estimate to the end of an interval that stands in for one.</param>
public sealed class VectorMetrics(double alpha, double multiplier)
{
    private readonly OrderedDictionary<string, List<double>> _stored = [];
    private readonly OrderedDictionary<string, List<double>> _fromSes = [];
    private bool _hasOwnIntervals;

    public IEnumerable<string> Names => _stored.Keys.Concat(_fromSes.Keys);

    /// <summary>Whether a fit's rejection rate is left out, for want of its p-values at an alpha other than the usual.</summary>
    public bool LacksPValues { get; private set; }

    /// <summary>It may end before the last row. Null if no fit has the metric.</summary>
    public IReadOnlyList<double>? this[string metric] => _stored.GetValueOrDefault(metric) ?? _fromSes.GetValueOrDefault(metric);

    internal void Add(int row, ScoredTarget target)
    {
        for (var i = 0; i < target.Metrics.Count; i++)
        {
            var (name, value) = target.Metrics[i];
            var isAtOtherAlpha = name == Rejection && alpha != Scoring.Alpha && target.Name != FitResult.FiguresTarget;
            Put(_stored, name, row, isAtOtherAlpha ? RejectionOf(target.Estimates) : value);
            _hasOwnIntervals |= name is Coverage or Width;
        }

        // A coverage of some of the method's own intervals and some of ours would be that of neither.
        if (_hasOwnIntervals)
        {
            _fromSes.Clear();
        }
        else if (target.Estimates is { Kind: TargetKind.Numbers, Se: { } se } given)
        {
            AddFromSes(row, given.Values, se, target.Truth);
        }
    }

    private static void Put(OrderedDictionary<string, List<double>> columns, string name, int row, double? value)
    {
        if (!columns.TryGetValue(name, out var column))
        {
            column = [];
            columns[name] = column;
        }

        while (column.Count < row)
        {
            column.Add(double.NaN);
        }

        column.Add(value ?? double.NaN);
    }

    private double? RejectionOf(Target? given)
    {
        if (given?.PValue is not { } pValues)
        {
            LacksPValues = true;
            return null;
        }

        return (double)pValues.Count(p => p < alpha) / pValues.Count(p => !double.IsNaN(p));
    }

    private void AddFromSes(int row, double[] estimates, double[] se, double[]? truth)
    {
        var intervals = 0;
        var width = 0.0;
        var judged = 0;
        var covered = 0.0;
        for (var i = 0; i < estimates.Length; i++)
        {
            var fit = new ScalarFit(estimates[i], truth?[i] ?? double.NaN, se[i], double.NaN, double.NaN, double.NaN);
            fit = fit.WithIntervalOf(multiplier);
            if (fit.HasInterval)
            {
                intervals++;
                width += fit.Upper - fit.Lower;
            }

            if (fit.HasInterval && fit.HasTruth)
            {
                judged++;
                covered += fit.Covers(fit.Truth);
            }
        }

        if (judged > 0)
        {
            Put(_fromSes, Coverage, row, covered / judged);
        }

        if (intervals > 0)
        {
            Put(_fromSes, Width, row, width / intervals);
        }
    }
}
