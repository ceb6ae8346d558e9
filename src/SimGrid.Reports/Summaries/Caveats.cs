using System.Globalization;
using SimGrid.Inputs.Messages;
using SimGrid.Studies;
using SimGrid.Studies.Measuring;

namespace SimGrid.Reports.Summaries;

/// <summary>Something that the reader of a table must know.</summary>
public sealed record Caveat(string Text)
{
    /// <summary>The fits to look at.</summary>
    public IReadOnlyList<FitPlace> Fits { get; init; } = [];
}

/// <summary>Finds where a summary's measures do not mean what they seem to.</summary>
internal sealed class Caveats(ResultSet results, SummaryQuery query)
{
    private const int MostOfEachKind = 5;
    private const int MostReplays = 3;
    private const double Nearly = 0.9;

    private readonly OrderedDictionary<(int Method, string Target), long> _gaps = [];
    private readonly OrderedDictionary<(int Method, string Target, bool AreSes), Dominated> _dominated = [];
    private readonly HashSet<string> _unevenScenarios = [];
    private readonly SortedSet<string> _unstored = new(StringComparer.Ordinal);
    private readonly SortedSet<string> _ratios = new(StringComparer.Ordinal);

    public IEnumerable<Caveat> All() => [.. Nested(), .. Gaps(), .. Uneven(), .. Dominance(), .. Ratios(), .. Unstored()];

    /// <summary>Notes a vector that was wanted by element, of which only the metrics are stored.</summary>
    public void AddUnstored(string target) => _unstored.Add(target);

    public void Add(string scenario, Quantity quantity, List<MethodResults> byMethod, List<Entry> entries)
    {
        // Nothing need be said of what is not shown.
        if (entries.TrueForAll(entry => entry.Rule.Name == MeasureNames.Missing))
        {
            return;
        }

        byMethod.ForEach(ofMethod => AddGap(quantity, ofMethod));
        foreach (var entry in entries)
        {
            foreach (var extremes in entry.Extremes)
            {
                AddExtremes(quantity, entry.Results.Method, extremes);
            }
        }

        if (byMethod.Exists(ofMethod => ofMethod.Series.Metrics.LacksPValues))
        {
            AddUnstored(quantity.Target);
        }

        if (!query.IsComplete && !_unevenScenarios.Contains(scenario) && AreUneven(byMethod))
        {
            _unevenScenarios.Add(scenario);
        }

        if (entries.Exists(TestsRatioAgainstZero))
        {
            _ratios.Add(quantity.Target);
        }
    }

    private IEnumerable<Caveat> Nested() => !results.IsNested ? [] :
    [
        new("the replications are outer folds of one data set, and share rows. Their SEs show the spread over folds, "
            + "and understate how far another data set would differ"),
    ];

    // Methods also differ in their replications while a study runs, and nothing is wrong then.
    private static bool AreUneven(List<MethodResults> byMethod)
    {
        var answering = byMethod.FindAll(ofMethod => ofMethod.Series.Answered > 0);
        if (!answering.Exists(ofMethod => ofMethod.Fits.Failed + ofMethod.Missing > 0))
        {
            return false;
        }

        return answering.Skip(1).Any(other => !AnsweredIds(other.Series).SequenceEqual(AnsweredIds(answering[0].Series)));
    }

    private static IEnumerable<long> AnsweredIds(TargetSeries series)
    {
        var rows = Enumerable.Range(0, series.Count);
        var lacksSome = series.IsScalar && series.Answered < series.Count;
        var answered = rows.Where(row => !lacksSome || series.Scalars[row].HasEstimate || series.Label(row) is not null);
        return answered.Select(series.Id);
    }

    // A ratio's interval is asymmetric: it is even about the estimate on the scale of logarithms, or nearly so.
    private static bool TestsRatioAgainstZero(Entry entry)
    {
        if (entry is not { Rule.Name: MeasureNames.Power, Measure.Value: > Nearly, Results.Series.NullValue: 0 })
        {
            return false;
        }

        return entry.Results.Series.Scalars.Count(IsOfRatio) > Nearly * entry.Measure.Count;
    }

    private static bool IsOfRatio(ScalarFit fit)
    {
        var offCentre = Math.Abs(((fit.Lower + fit.Upper) / 2) - fit.Estimate);
        var offLogCentre = Math.Abs(Math.Sqrt(fit.Lower * fit.Upper) - fit.Estimate);
        return fit.Lower > 0 && offLogCentre < offCentre / 2;
    }

    private string ReplicationsOf(Extremes extremes) => Wording.List(extremes.Replications.Select(results.ReplicationName));

    private string LabelOf(int method) => Wording.Quote(results.Methods[method].Label);

    private void AddGap(Quantity quantity, MethodResults ofMethod)
    {
        if (quantity.Element is null && ofMethod.Missing > 0)
        {
            var key = (ofMethod.Method, quantity.Target);
            _gaps[key] = _gaps.GetValueOrDefault(key) + ofMethod.Missing;
        }
    }

    // One case stands for a method and a target: the worst, and an element's before its vector's.
    private void AddExtremes(Quantity quantity, int method, Extremes extremes)
    {
        var key = (method, quantity.Target, extremes.AreSes);
        var known = _dominated.GetValueOrDefault(key);
        var scenarios = known?.Scenarios ?? [];
        scenarios.Add(extremes.Scenario);
        var isMoreExact = known?.Quantity.Element is null && quantity.Element is not null;
        if (known is null || isMoreExact || extremes.Share > known.Worst.Share)
        {
            _dominated[key] = new Dominated(quantity, extremes, scenarios);
        }
    }

    private IEnumerable<Caveat> Gaps()
    {
        foreach (var ((method, target), fits) in _gaps.Take(MostOfEachKind))
        {
            yield return new Caveat(
                $"{Wording.Quote(target)} is missing from {Wording.Count(fits, "fit")} of {LabelOf(method)} that succeeded; "
                + "its measures are of the others.");
        }

        if (_gaps.Count > MostOfEachKind)
        {
            var more = Wording.Number(_gaps.Count - MostOfEachKind);
            yield return new Caveat($"So it is in {more} more pairs of a target and a method.");
        }
    }

    private IEnumerable<Caveat> Uneven()
    {
        if (_unevenScenarios.Count > 0)
        {
            var isOfSome = results.Scenarios > 1 && !_unevenScenarios.Contains(Summary.AllScenarios);
            var where = isOfSome ? $" in {Wording.List(_unevenScenarios.Select(Wording.Quote))}" : "";
            yield return new Caveat(
                $"The methods failed or gave no estimate on different replications{where}, so their measures are of different "
                + "data sets. --complete compares them on the replications that all of them have.");
        }
    }

    private IEnumerable<Caveat> Dominance()
    {
        var worstFirst = _dominated.OrderBy(each => each.Key.AreSes).ThenByDescending(each => each.Value.Worst.Share);
        foreach (var (key, dominated) in worstFirst.Take(MostOfEachKind))
        {
            var worst = dominated.Worst;
            var fits = worst.Replications.Take(MostReplays).Select(each => new FitPlace(worst.Scenario, key.Method, each));
            yield return new Caveat(Describe(key.Method, dominated)) { Fits = [.. fits] };
        }

        if (_dominated.Count > MostOfEachKind)
        {
            var more = Wording.Number(_dominated.Count - MostOfEachKind);
            yield return new Caveat($"Extreme values dominate {more} more; choose a --target to see them.");
        }
    }

    private string Describe(int method, Dominated dominated)
    {
        var worst = dominated.Worst;
        var values = worst.AreSes ? "standard errors" : "estimates";
        var measures = worst.AreSes ? "model_se and width" : "mean, bias, SD and RMSE";
        var where = results.At(worst.Scenario);
        var count = worst.Replications.Count;
        var which = count == 1 ? "replication" : "replications";
        var share = Math.Floor(100 * worst.Share).ToString(CultureInfo.InvariantCulture);
        var others = dominated.Scenarios.Count - 1;
        var elsewhere = others > 0 ? $" So it is in {Wording.Count(others, "more scenario")}." : "";
        return $"A few extreme {values} dominate the {measures} of {Wording.Quote($"{dominated.Quantity}")} for "
            + $"{LabelOf(method)}{where}: {Wording.Number(count)} of {Wording.Number(worst.Among)} fits "
            + $"{(count == 1 ? "makes" : "make")} {share}% of the sum of squares ({which} {ReplicationsOf(worst)}).{elsewhere}";
    }

    private IEnumerable<Caveat> Ratios()
    {
        if (_ratios.Count > 0)
        {
            yield return new Caveat(
                $"'power' tests the value 0, which the intervals of {Wording.List(_ratios.Select(Wording.Quote))} can never "
                + "hold. For a ratio, give --null 1, or 'null_value' in the study.");
        }
    }

    private IEnumerable<Caveat> Unstored()
    {
        if (_unstored.Count > 0)
        {
            yield return new Caveat(
                $"Only the metrics of {Wording.List(_unstored.Select(Wording.Quote))} are stored, and no elements. A vector of "
                + $"over {Wording.Number(Limits.StoredElements)} needs 'keep: all' for --elements and --alpha.");
        }
    }

    private sealed record Dominated(Quantity Quantity, Extremes Worst, HashSet<int> Scenarios);
}
