using SimGrid.Studies.Measuring;

namespace SimGrid.Reports.Summaries;

/// <summary>The data sets on which two methods both have what a measure needs, matched by scenario and replication.</summary>
internal sealed class Pairs
{
    private readonly MeasureRule _rule;
    private readonly TargetSeries _first;
    private readonly TargetSeries _second;
    private readonly SeriesRows _ours;
    private readonly SeriesRows _theirs;

    public Pairs(MeasureRule rule, TargetSeries first, TargetSeries second)
    {
        var ours = new List<int>();
        var theirs = new List<int>();
        var a = 0;
        var b = 0;
        while (a < first.Count && b < second.Count)
        {
            var order = first.Id(a).CompareTo(second.Id(b));
            if (order == 0 && rule.Has(first, a) && rule.Has(second, b))
            {
                ours.Add(a);
                theirs.Add(b);
            }

            if (order <= 0)
            {
                a++;
            }

            if (order >= 0)
            {
                b++;
            }
        }

        _rule = rule;
        _first = first;
        _second = second;
        _ours = new SeriesRows(first, ours);
        _theirs = new SeriesRows(second, theirs);
    }

    public int Count => _ours.Count;

    public IEnumerable<(double First, double Second)> Estimates() =>
        Enumerable.Range(0, Count).Select(i => (_ours[i].Estimate, _theirs[i].Estimate));

    /// <summary>The first method's measure less the second's, each times its sign.</summary>
    public Statistic Difference(int firstSign = 1, int secondSign = 1)
    {
        var a = _rule.Of(_first, _ours);
        var b = _rule.Of(_second, _theirs);
        var difference = (firstSign * a.Value) - (secondSign * b.Value);
        if (a.Influence is null)
        {
            return new Statistic(difference, Mcse: null);
        }

        var influence = _ours.Mean(i => (firstSign * a.Influence(i)) - (secondSign * b.Influence!(i)));
        return new Statistic(difference, influence.Mcse);
    }

    /// <summary>The first method's gain in precision over the second, in per cent (Morris, White and Crowther 2019).</summary>
    public Statistic RelativePrecision()
    {
        var a = _ours.CentredErrors();
        var b = _theirs.CentredErrors();
        var ours = _ours.Mean(i => a(i) * a(i)).Value;
        var freedom = _ours.MomentsOf(a).Freedom;
        var theirs = _ours.Mean(i => b(i) * b(i)).Value;
        var both = _ours.Mean(i => a(i) * b(i)).Value;
        var unshared = Math.Max(0, 1 - (both * both / (ours * theirs)) ?? double.NaN);
        return new Statistic(100 * ((theirs / ours) - 1), 200 * theirs / ours * Math.Sqrt(unshared / freedom));
    }
}
