using SimGrid.Core;
using SimGrid.Inputs.Messages;
using SimGrid.Studies.Measuring;

namespace SimGrid.Reports.Summaries;

/// <summary>Says which measures a query wants, and afterwards which of them no fit had.</summary>
internal sealed class MetricChoice(SummaryQuery query)
{
    private readonly HashSet<string> _offered = [];
    private readonly HashSet<string> _given = [];

    /// <summary>Notes that there is such a metric, and says whether it is wanted.</summary>
    public bool Offer(MeasureRule rule)
    {
        _offered.Add(rule.Name);
        _offered.Add(rule.Family);
        if (query.Metrics.Count > 0)
        {
            return query.Metrics.Contains(rule.Name) || query.Metrics.Contains(rule.Family);
        }

        return !query.Without.Contains(rule.Name);
    }

    /// <summary>The same for a measure that a script gave.</summary>
    public bool OfferOwn(string name)
    {
        _offered.Add(name);
        _given.Add(name);
        return query.Metrics.Count == 0 || query.Metrics.Contains(name);
    }

    public void NoteGiven(MeasureRule rule) => _given.Add(rule.Name);

    /// <param name="hasPooledVectors">Whether <c>--elements</c> would give more measures.</param>
    public void RefuseUnknown(bool hasPooledVectors)
    {
        if (query.Metrics.FirstOrDefault(name => !_offered.Contains(name)) is not { } unknown)
        {
            return;
        }

        var isOfElements = hasPooledVectors && (Measures.IsOfScalars(unknown) || unknown == MeasureNames.RelativePrecision);
        var message = isOfElements
            ? $"a vector as a whole has no {Wording.Quote(unknown)}; add --elements for that of each element"
            : Wording.Unknown("metric", unknown, _offered);
        throw new InputException(new Place("--metric"), message);
    }

    /// <summary>Says why a measure that was asked for has no value anywhere.</summary>
    public IEnumerable<string> UnmetRequests()
    {
        foreach (var metric in query.Metrics.Where(name => _offered.Contains(name) && !_given.Contains(name)))
        {
            if (Measures.IsOfScalars(metric))
            {
                yield return $"No fit has what {Wording.Quote(metric)} needs: {NeedOf(metric)}.";
            }
        }
    }

    private static string NeedOf(string metric) => metric switch
    {
        MeasureNames.Power => "an interval or an se. For the share of p-values below alpha, ask for 'rejection'",
        MetricNames.Rejection => "a p-value. For the share of intervals that exclude the null value, ask for 'power'",
        MetricNames.Coverage => "a truth, and an interval or an se",
        MetricNames.Width or MeasureNames.BiasEliminatedCoverage => "an interval or an se",
        MeasureNames.ModelSe or MeasureNames.MeanVariance or MeasureNames.MedianVariance or MeasureNames.RelativeError => "an se",
        MeasureNames.Mean or MeasureNames.Median or MeasureNames.EmpiricalSe => "an estimate",
        _ => "an estimate and a truth",
    };
}
