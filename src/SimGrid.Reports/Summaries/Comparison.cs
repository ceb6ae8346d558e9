using SimGrid.Numerics;
using SimGrid.Studies.Measuring;

namespace SimGrid.Reports.Summaries;

/// <summary>A metric over replications. <paramref name="Count"/> is the number of fits that it rests on.</summary>
public sealed record Measure(string? Target, string? Metric, double? Value, double? Mcse, int Count)
{
    /// <summary>From the reference method, over the replications that both have.</summary>
    public Measure? Difference { get; init; }

    /// <summary>The method is the best here, or cannot be told from it.</summary>
    public bool IsBest { get; init; }
}

/// <summary>The measures of all methods in one scenario, or in several that are pooled.</summary>
internal sealed class Comparison(
    IReadOnlyList<MethodSeries> methods, int? reference, bool marksBest, Predicate<string> wantsMetric)
{
    private const double Unseen = 0.01;

    /// <summary>Each method's measures.</summary>
    public List<Measure>[] Measure()
    {
        List<Entry>[] entries = [.. methods.Select((method, index) => method.Targets.Where(target => target.Value.Count > 0)
            .SelectMany(target => Entries(index, target.Key, target.Value)).ToList())];
        var rivals = entries.SelectMany(each => each)
            .Where(entry => marksBest && entry is { Rule.Goal: not Goal.None, Measure.Mcse: not null })
            .ToLookup(entry => (entry.Measure.Target, entry.Measure.Metric));
        var best =
            rivals.Where(same => same.Count() > 1).ToDictionary(same => same.Key, same => same.MinBy(entry => entry.Loss)!);
        return Array.ConvertAll(entries, own => own.ConvertAll(entry => entry.Measure with
        {
            IsBest =
                entry.Measure.Mcse is not null && best.TryGetValue((entry.Measure.Target, entry.Measure.Metric), out var leader)
                && IsLevelWith(entry, leader),
        }));
    }

    private static Measure Of(string target, string metric, Statistic statistic, int count) =>
        statistic.Value is { } value && double.IsFinite(value)
        ? new Measure(target, metric, value, statistic.Mcse is { } mcse && double.IsFinite(mcse) ? mcse : null, count)
        : new Measure(target, metric, null, null, count);

    private static double Apart(int count) => Quantiles.CentralStudentT(0.95, Math.Max(1, count - 1));

    // A paired t test at 5%. A method that cannot be told from perfect cannot be told from the best either, and nor can one
    // that differs by less than a table shows, as two programs for one estimator do.
    private static bool IsLevelWith(Entry entry, Entry leader)
    {
        if (entry.Loss - leader.Loss <= Unseen * entry.Measure.Mcse
            || (entry.Rule.Goal is Goal.Zero or Goal.Nominal && entry.Loss <= Apart(entry.Measure.Count) * entry.Measure.Mcse))
        {
            return true;
        }

        var pairs = new Pairs(entry.Rule, entry.Series, leader.Series);
        return pairs.Difference(entry.Sign, leader.Sign) is { Value: { } gap, Mcse: { } error } && pairs.Count > 1
            ? gap - (entry.Sign * entry.Ideal) + (leader.Sign * leader.Ideal) <= Apart(pairs.Count) * error
            : entry.Loss - leader.Loss <= Apart(entry.Measure.Count) * double.Hypot(
                entry.Measure.Mcse!.Value, leader.Measure.Mcse!.Value);
    }

    private IEnumerable<Entry> Entries(int method, string target, TargetSeries series)
    {
        var standard = reference is { } index ? methods[index].Targets.GetValueOrDefault(target) : null;
        foreach (var rule in Measures.Of(target, series).Where(rule => wantsMetric(rule.Name)))
        {
            if (rule.RowsOf(series) is var rows && (rows.Count > 0 || !series.IsScalar))
            {
                var pairs = standard is null || method == reference ? null : new Pairs(rule, series, standard);
                var measure = Of(target, rule.Name, rule.Of(series, rows), rows.Count) with
                {
                    Difference = pairs is null ? null : Of(target, rule.Name, pairs.Difference(), pairs.Count),
                };
                yield return new Entry(rule, series, measure);
            }
        }

        if (standard is { IsScalar: true } && series.IsScalar && wantsMetric(MeasureNames.RelativePrecision))
        {
            var pairs = new Pairs(Measures.Spread, series, standard);
            yield return new Entry(
                Measures.Spread with { Goal = Goal.None }, series,
                Of(target, MeasureNames.RelativePrecision, pairs.RelativePrecision(), pairs.Count));
        }
    }

    private sealed record Entry(MeasureRule Rule, TargetSeries Series, Measure Measure)
    {
        public double Ideal => Rule.Goal == Goal.Nominal ? Series.Level : 0;

        public int Sign => Rule.Goal == Goal.High || (Rule.Goal != Goal.Low && Measure.Value < Ideal) ? -1 : 1;

        public double Loss => Sign * (Measure.Value!.Value - Ideal);
    }
}
