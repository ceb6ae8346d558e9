using SimGrid.Core;
using SimGrid.Studies.Measuring;

namespace SimGrid.Reports.Summaries;

/// <summary>Which vectors of a group of scenarios are summarised by element, and in how many passes over the fits.</summary>
internal sealed class ElementChoice(SummaryQuery query, IReadOnlyList<MethodSeries> methods)
{
    private const int MostUnasked = 20;

    /// <summary>What the first pass keeps: whole targets, and the names of their elements.</summary>
    public static Keeping FirstPass(SummaryQuery query) => new()
    {
        Whole = query.Wants,
        Listed = target => query.Elements != ElementView.Pooled && query.Wants(target),
        MostElements = query.Elements == ElementView.ShortNamed ? MostUnasked : int.MaxValue,
    };

    /// <summary>The method's elements of the target that are summarised, in its own order.</summary>
    public IReadOnlyList<string> Of(MethodSeries method, string target)
    {
        if (method.ElementsOf(target) is not { } elements || method.Targets[target].IsScalar)
        {
            return [];
        }

        // Predictions are named, but by rows that differ from one data set to the next.
        var isShort = elements is { AreNamed: true, IsTooLong: false } && target != Target.Prediction;
        return query.Elements == ElementView.Each || isShort ? elements.Names : [];
    }

    /// <summary>Whether the elements' measures stand in place of the whole vector's. A selection's F1 is no element's.</summary>
    public bool Replaces(MethodSeries method, string target) =>
        query.Elements == ElementView.Each && Of(method, target).Count > 0
        && method.ElementsOf(target) is { AreFlags: false, Unstored: 0 };

    /// <summary>The elements, in sets that each fit in memory for all the methods at once.</summary>
    public IEnumerable<Quantity[]> Slices()
    {
        var quantities =
            from method in methods
            from target in method.Targets.Keys
            from element in Of(method, target)
            select new Quantity(target, element);
        var fits = Math.Max(1, methods.Sum(method => (long)method.Ok));
        return quantities.Distinct().Chunk((int)Math.Max(1, query.MostElementRows / fits));
    }
}
