namespace SimGrid.Studies.Measuring;

/// <summary>
/// The mean of a metric over one or more scenarios, in one pass (Welford 1962). Scenarios are fixed strata: their
/// differences are not Monte Carlo error, so only the spread within each enters the standard error.
/// </summary>
public sealed class Moments
{
    private int _count;
    private double _mean;
    private double _squares;
    private double _sum;
    private double _lostFromSum;
    private double _pooledSquares;
    private double _varianceOfSum;
    private bool _hasLoneValue;

    internal int Count { get; private set; }

    /// <summary>Values less one for each scenario.</summary>
    public int Freedom { get; private set; }

    /// <summary>
    /// From a compensated sum (Neumaier 1974): the running mean drifts, and would give 950 in 1,000 as 0.9499999.
    /// </summary>
    internal double? Mean => Count == 0 ? null : (_sum + _lostFromSum) / Count;

    internal double? StandardError => Count == 0 || _hasLoneValue ? null : Math.Sqrt(_varianceOfSum) / Count;

    /// <summary>The same for a share, with the binomial variance p(1 - p) of each scenario.</summary>
    internal double? ShareError => StandardError is null ? null : Math.Sqrt(_pooledSquares) / Count;

    /// <summary>The standard deviation within scenarios.</summary>
    internal double? Spread => Freedom == 0 ? null : Math.Sqrt(_pooledSquares / Freedom);

    internal void Add(double value)
    {
        var step = value - _mean;
        _count++;
        _mean += step / _count;
        _squares += step * (value - _mean);

        var sum = _sum + value;
        _lostFromSum += Math.Abs(_sum) >= Math.Abs(value) ? _sum - sum + value : value - sum + _sum;
        _sum = sum;
    }

    /// <summary>Takes the values added since the last call into the totals.</summary>
    internal void EndScenario()
    {
        if (_count > 0)
        {
            Count += _count;
            Freedom += _count - 1;
            _pooledSquares += _squares;
            _varianceOfSum += _count > 1 ? _squares * _count / (_count - 1) : 0;
            _hasLoneValue |= _count == 1;
            _count = 0;
            _mean = 0;
            _squares = 0;
        }
    }
}
