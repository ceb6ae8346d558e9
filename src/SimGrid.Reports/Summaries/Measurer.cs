using SimGrid.Core;
using SimGrid.Studies.Measuring;

namespace SimGrid.Reports.Summaries;

/// <summary>Some scenarios that are summarised as one, with every method's fits in them.</summary>
/// <param name="Methods">What <see cref="ElementChoice.FirstPass"/> keeps of each method.</param>
/// <param name="Reread">Passes over a method's fits again, to keep something else.</param>
internal sealed record Group(IReadOnlyList<MethodSeries> Methods, Func<int, Keeping, MethodSeries> Reread)
{
    /// <summary>The place of the method that the others are compared with.</summary>
    public int? Reference { get; init; }

    /// <summary>Told of each quantity while its results are in memory.</summary>
    public Action<Quantity, List<MethodResults>, List<Entry>>? Measured { get; init; }
}

/// <summary>Works out each method's measures in a group of scenarios: target by target, the elements before the whole.</summary>
/// <param name="categories">The values that a category takes anywhere in the study.</param>
internal sealed class Measurer(SummaryQuery query, MetricChoice metrics, Func<string, Categories> categories)
{
    public List<Measure>[] Measure(Group group)
    {
        var elements = new ElementChoice(query, group.Methods);
        var entries = Wholes(group, elements);
        foreach (var (index, slice) in elements.Slices().Index())
        {
            // Or the last slice would stay in memory beside this one.
            if (index > 0)
            {
                GC.Collect();
            }

            entries.AddRange(Elements(group, elements, slice));
        }

        var found = entries.ToLookup(each => (each.Method, each.Measure.Quantity), each => each.Measure);
        return [.. group.Methods.Select((fits, method) => InOrder(fits, elements, quantity => found[(method, quantity)]))];
    }

    private static List<Measure> InOrder(MethodSeries method, ElementChoice elements, Func<Quantity, IEnumerable<Measure>> of)
    {
        var measures = new List<Measure>();
        foreach (var target in method.Targets.Keys)
        {
            measures.AddRange(elements.Of(method, target).SelectMany(element => of(new Quantity(target, element))));
            if (!elements.Replaces(method, target))
            {
                measures.AddRange(of(new Quantity(target)));
            }
        }

        return measures;
    }

    private List<Found> Wholes(Group group, ElementChoice elements)
    {
        var found = new List<Found>();
        foreach (var target in group.Methods.SelectMany(method => method.Targets.Keys).Distinct().Where(query.Wants))
        {
            var quantity = new Quantity(target);
            var byMethod = MethodResults.For(quantity, group.Methods);
            var isReplaced = byMethod.TrueForAll(ofMethod => elements.Replaces(ofMethod.Fits, target));
            found.AddRange(Compare(group, quantity, byMethod, rule => !isReplaced && metrics.Offer(rule)));
        }

        return found;
    }

    private List<Found> Elements(Group group, ElementChoice elements, Quantity[] slice)
    {
        var kept = slice.ToHashSet();
        var methods = group.Methods.Select(Reread).ToList();
        var found = new List<Found>();
        foreach (var quantity in slice)
        {
            var areFlags = methods.Exists(method => method.ElementsOf(quantity.Target) is { AreFlags: true });
            var byMethod = MethodResults.For(quantity, methods);
            found.AddRange(Compare(group, quantity, byMethod, rule => metrics.Offer(rule) && Suits(rule, areFlags)));
        }

        return found;

        MethodSeries Reread(MethodSeries first, int method)
        {
            var targets = slice.Select(quantity => quantity.Target).Where(target => elements.Of(first, target).Count > 0);
            var listed = targets.ToHashSet();
            return group.Reread(method, new Keeping { Whole = _ => false, Listed = listed.Contains, Elements = kept.Contains });
        }
    }

    // Of a flag, a reader wants its rate.
    private bool Suits(MeasureRule rule, bool isFlag)
    {
        var isUnasked = query is { IsForPeople: true, Metrics: [] };
        return !isFlag || !isUnasked || rule.Name is MeasureNames.Mean or MeasureNames.Missing or MetricNames.Rejection;
    }

    private List<Found> Compare(Group group, Quantity quantity, List<MethodResults> byMethod, Predicate<MeasureRule> wants)
    {
        var entries = new Comparison(quantity, byMethod, query, wants, categories).Entries(group.Reference);
        entries.ForEach(entry => metrics.NoteGiven(entry.Rule));
        group.Measured?.Invoke(quantity, byMethod, entries);
        return entries.ConvertAll(entry => new Found(entry.Results.Method, entry.Measure));
    }

    /// <summary>A measure without the results that it came from, so that those can be freed.</summary>
    private sealed record Found(int Method, Measure Measure);
}
