using SimGrid.Core;
using SimGrid.Inputs;
using SimGrid.Studies.Measuring;

namespace SimGrid.Reports.Summaries;

/// <summary>The measures of one quantity for all methods, in one scenario or in several that are pooled.</summary>
/// <param name="categories">The values that a category takes anywhere in the study.</param>
internal sealed class Comparison(
    Quantity quantity, List<MethodResults> byMethod, SummaryQuery query, Predicate<MeasureRule> wants,
    Func<string, Categories> categories)
{
    public static readonly MeasureRule Missing =
        new(MeasureNames.Missing, Goal.None, (_, _) => true, (_, _) => new Statistic(null, null));

    private static readonly MeasureRule Precision =
        new(MeasureNames.RelativePrecision, Goal.None, Measures.Spread.Has, Measures.Spread.Of);

    private readonly Dictionary<string, HashSet<long>> _commonIds = [];

    /// <param name="reference">The place of the method that the others are compared with.</param>
    public List<Entry> Entries(int? reference)
    {
        var standard = byMethod.Find(ofMethod => ofMethod.Method == reference);
        List<Entry> entries = [.. byMethod.SelectMany(ofMethod => Entries(ofMethod, standard))];
        return query.IsForPeople ? Ranking.Marked(entries) : entries;
    }

    private IEnumerable<Entry> Entries(MethodResults own, MethodResults? standard)
    {
        var series = own.Series;
        var extremes = new Lazy<List<Extremes>>(() => Extremes.In(series, RowsUsed(series)));
        var baseline = ReferenceEquals(standard, own) ? null : standard;
        if (quantity.Target != FitResult.FiguresTarget && wants(Missing))
        {
            yield return new Entry(Missing, own, MissingOf(own, baseline));
        }

        foreach (var rule in Measures.Of(quantity.Target, series, categories).Where(rule => wants(rule)).Select(Restricted))
        {
            var rows = rule.RowsOf(series);
            if (rows.Count == 0 && series.IsScalar)
            {
                continue;
            }

            var measure = Measure.Of(quantity, rule.Name, rule.Of(series, rows), rows.Count);
            if (baseline is not null)
            {
                var pairs = new Pairs(rule, series, baseline.Series);
                measure = measure with { Difference = Measure.Of(quantity, rule.Name, pairs.Difference(), pairs.Count) };
            }

            var canBeDominated = quantity.Target != FitResult.FiguresTarget && Extremes.CanDominate(rule.Name);
            yield return new Entry(rule, own, measure)
            {
                Extremes = canBeDominated ? extremes.Value.FindAll(each => each.Dominates(rule.Name)) : [],
            };
        }

        if (standard?.Series is { IsScalar: true, Estimated: > 0 } && series is { IsScalar: true, Estimated: > 0 }
            && wants(Precision))
        {
            var pairs = new Pairs(Restricted(Measures.Spread), series, standard.Series);
            yield return new Entry(Precision, own, Measure.Of(quantity, Precision.Name, pairs.RelativePrecision(), pairs.Count));
        }
    }

    private Predicate<int> RowsUsed(TargetSeries series)
    {
        if (!query.IsComplete)
        {
            return _ => true;
        }

        var errors = series.IsScalar ? Measures.Spread : Measures.Of(quantity.Target, series).FirstOrDefault(IsRmse);
        var restricted = errors is null ? null : Restricted(errors);
        return row => restricted?.Has(series, row) ?? true;

        static bool IsRmse(MeasureRule rule) => rule.Name == MetricNames.Rmse;
    }

    // A count of what happened, so it has no error.
    private Measure MissingOf(MethodResults own, MethodResults? baseline)
    {
        var missing = Measure.Of(quantity, Missing.Name, new Statistic(own.Missing, Mcse: null), own.Series.Answered);
        return baseline is null ? missing : missing with { Difference = missing with { Value = own.Missing - baseline.Missing } };
    }

    private MeasureRule Restricted(MeasureRule rule)
    {
        if (!query.IsComplete)
        {
            return rule;
        }

        var common = _commonIds.GetOrAdd(rule.Name, () => CommonIds(rule));
        return rule with { Has = (series, row) => rule.Has(series, row) && common.Contains(series.Id(row)) };
    }

    /// <summary>The data sets on which all methods have the measure, but for those methods that never have it.</summary>
    private HashSet<long> CommonIds(MeasureRule rule)
    {
        HashSet<long>? common = null;
        foreach (var series in byMethod.Select(ofMethod => ofMethod.Series))
        {
            var ids = Enumerable.Range(0, series.Count).Where(row => rule.Has(series, row)).Select(series.Id).ToHashSet();
            if (ids.Count > 0)
            {
                ids.IntersectWith(common ?? ids);
                common = ids;
            }
        }

        return common ?? [];
    }
}
