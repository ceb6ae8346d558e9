using SimGrid.Numerics;
using SimGrid.Studies.Measuring;

namespace SimGrid.Reports.Summaries;

/// <summary>A method's value of a measure, and what it came from.</summary>
internal sealed record Entry(MeasureRule Rule, MethodResults Results, Measure Measure)
{
    /// <summary>The few fits that dominate the measure, in each scenario that has such.</summary>
    public IReadOnlyList<Extremes> Extremes { get; init; } = [];

    public double Ideal => Rule.Goal == Goal.Nominal ? Results.Series.Level : 0;

    /// <summary>1 where a lower value would be better, and -1 where a higher one would.</summary>
    public int Sign => Rule.Goal switch
    {
        Goal.High => -1,
        Goal.Low => 1,
        _ => Measure.Value < Ideal ? -1 : 1,
    };

    public double Loss => Sign * (Measure.Value!.Value - Ideal);
}

/// <summary>Marks the best method in each measure of a quantity, and those that cannot be told from it.</summary>
internal static class Ranking
{
    private const double Unseen = 0.01;

    // An error this many times the best method's is too large to show that a method is level with it.
    private const double Huge = 5;

    public static List<Entry> Marked(List<Entry> entries)
    {
        var bestOf = entries
            .Where(Competes)
            .GroupBy(entry => entry.Rule.Name)
            .Where(ofMeasure => ofMeasure.Count() > 1)
            .ToDictionary(ofMeasure => ofMeasure.Key, ofMeasure => ofMeasure.MinBy(entry => entry.Loss)!);
        return entries.ConvertAll(entry => entry with { Measure = entry.Measure with { IsBest = IsBest(entry) } });

        bool IsBest(Entry entry) =>
            Competes(entry) && bestOf.TryGetValue(entry.Rule.Name, out var best) && IsLevelWith(entry, best);
    }

    // A number with no truth may be a score such as an accuracy, of which the steadiest is not the best.
    private static bool Competes(Entry entry) =>
        entry is { Rule.Goal: not Goal.None, Measure.Mcse: not null }
        && (entry.Rule.Name != MeasureNames.EmpiricalSe || entry.Results.Series.HasTruth);

    private static double Apart(int count) => Quantiles.CentralStudentT(0.95, Math.Max(1, count - 1));

    // A paired t test at 5%. A method that cannot be told from perfect cannot be told from the best either, and nor can one
    // that differs by less than a table shows, as two programs for one estimator do.
    private static bool IsLevelWith(Entry entry, Entry best)
    {
        var ownError = entry.Measure.Mcse!.Value;
        var bestError = best.Measure.Mcse!.Value;
        var behind = entry.Loss - best.Loss;
        if (IsImprecise(entry, bestError) && behind > Apart(best.Measure.Count) * double.Hypot(bestError, bestError))
        {
            return false;
        }

        var hasIdeal = entry.Rule.Goal is Goal.Zero or Goal.Nominal;
        if (behind <= Unseen * ownError || (hasIdeal && entry.Loss <= Apart(entry.Measure.Count) * ownError))
        {
            return true;
        }

        var isNear = behind <= Apart(entry.Measure.Count) * double.Hypot(ownError, bestError);
        var pairs = new Pairs(entry.Rule, entry.Results.Series, best.Results.Series);
        if (pairs.Difference(entry.Sign, best.Sign) is not { Value: { } gap, Mcse: { } error } || pairs.Count < 2)
        {
            return isNear;
        }

        // The pairs say nothing of the fits that only one of the two has, and the table shows those too.
        var areAllPaired = pairs.Count == entry.Measure.Count && pairs.Count == best.Measure.Count;
        var pairedBehind = gap - (entry.Sign * entry.Ideal) + (best.Sign * best.Ideal);
        return pairedBehind <= Apart(pairs.Count) * error && (areAllPaired || isNear);
    }

    /// <summary>Whether its own error would hide any difference, so that it is judged as if it had the best method's.</summary>
    private static bool IsImprecise(Entry entry, double bestError)
    {
        // Shares and indices are bounded, and so are their errors.
        if (entry.Rule.Goal is Goal.Nominal or Goal.High)
        {
            return false;
        }

        return entry.Extremes.Count > 0 || (bestError > 0 && entry.Measure.Mcse > Huge * bestError);
    }
}
