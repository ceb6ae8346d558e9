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
/// <param name="categories">The values that a category takes anywhere in the study.</param>
internal sealed class Comparison(
    IReadOnlyList<MethodSeries> methods, int? reference, bool marksBest, Predicate<MeasureRule> wants,
    Func<string, Categories> categories)
{
    private const double Unseen = 0.01;

    private static readonly MeasureRule Precision =
        new(MeasureNames.RelativePrecision, Goal.None, Measures.Spread.Has, Measures.Spread.Of);

    /// <summary>Each method's measures.</summary>
    public List<Measure>[] Measure()
    {
        List<Entry>[] entries = [.. methods.Select((_, method) => Entries(method))];
        var leaders = marksBest ? Leaders(entries.SelectMany(own => own)) : [];
        return Array.ConvertAll(entries, own => own.ConvertAll(entry => entry.Measure with { IsBest = IsBest(entry) }));

        bool IsBest(Entry entry) =>
            entry.Measure.Mcse is not null && leaders.TryGetValue(entry.Contest, out var leader) && IsLevelWith(entry, leader);
    }

    /// <summary>The best entry of each measure that has a goal and more than one method.</summary>
    private static Dictionary<Contest, Entry> Leaders(IEnumerable<Entry> entries) => entries
        .Where(entry => entry is { Rule.Goal: not Goal.None, Measure.Mcse: not null })
        .GroupBy(entry => entry.Contest)
        .Where(rivals => rivals.Count() > 1)
        .ToDictionary(rivals => rivals.Key, rivals => rivals.MinBy(entry => entry.Loss)!);

    private static Measure Of(string target, string metric, Statistic statistic, int count)
    {
        var value = Finite(statistic.Value);
        return new Measure(target, metric, value, value is null ? null : Finite(statistic.Mcse), count);
    }

    private static double? Finite(double? value) => value is { } number && double.IsFinite(number) ? number : null;

    private static double Apart(int count) => Quantiles.CentralStudentT(0.95, Math.Max(1, count - 1));

    // A paired t test at 5%. A method that cannot be told from perfect cannot be told from the best either, and nor can one
    // that differs by less than a table shows, as two programs for one estimator do.
    private static bool IsLevelWith(Entry entry, Entry leader)
    {
        var ownError = entry.Measure.Mcse!.Value;
        var behind = entry.Loss - leader.Loss;
        var hasIdeal = entry.Rule.Goal is Goal.Zero or Goal.Nominal;
        if (behind <= Unseen * ownError || (hasIdeal && entry.Loss <= Apart(entry.Measure.Count) * ownError))
        {
            return true;
        }

        var pairs = new Pairs(entry.Rule, entry.Series, leader.Series);
        if (pairs.Difference(entry.Sign, leader.Sign) is { Value: { } gap, Mcse: { } error } && pairs.Count > 1)
        {
            return gap - (entry.Sign * entry.Ideal) + (leader.Sign * leader.Ideal) <= Apart(pairs.Count) * error;
        }

        return behind <= Apart(entry.Measure.Count) * double.Hypot(ownError, leader.Measure.Mcse!.Value);
    }

    private List<Entry> Entries(int method)
    {
        var targets = methods[method].Targets.Where(target => target.Value.Count > 0);
        return [.. targets.SelectMany(target => Entries(method, target.Key, target.Value))];
    }

    private IEnumerable<Entry> Entries(int method, string target, TargetSeries series)
    {
        var standard = reference is { } index ? methods[index].Targets.GetValueOrDefault(target) : null;
        foreach (var rule in Measures.Of(target, series, categories).Where(rule => wants(rule)))
        {
            var rows = rule.RowsOf(series);
            if (rows.Count == 0 && series.IsScalar)
            {
                continue;
            }

            var measure = Of(target, rule.Name, rule.Of(series, rows), rows.Count);
            if (standard is not null && method != reference)
            {
                var pairs = new Pairs(rule, series, standard);
                measure = measure with { Difference = Of(target, rule.Name, pairs.Difference(), pairs.Count) };
            }

            yield return new Entry(rule, series, measure);
        }

        if (standard is { IsScalar: true, Estimated: > 0 } && series is { IsScalar: true, Estimated: > 0 } && wants(Precision))
        {
            var pairs = new Pairs(Measures.Spread, series, standard);
            var precision = Of(target, MeasureNames.RelativePrecision, pairs.RelativePrecision(), pairs.Count);
            yield return new Entry(Precision, series, precision);
        }
    }

    /// <summary>A measure of a target, in which methods compete.</summary>
    private readonly record struct Contest(string? Target, string? Metric);

    private sealed record Entry(MeasureRule Rule, TargetSeries Series, Measure Measure)
    {
        public Contest Contest => new(Measure.Target, Measure.Metric);

        public double Ideal => Rule.Goal == Goal.Nominal ? Series.Level : 0;

        /// <summary>1 where a lower value would be better, and -1 where a higher one would.</summary>
        public int Sign => Rule.Goal switch
        {
            Goal.High => -1,
            Goal.Low => 1,
            _ => Measure.Value < Ideal ? -1 : 1,
        };

        public double Loss => Sign * (Measure.Value!.Value - Ideal);
    }
}
