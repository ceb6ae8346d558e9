using SimGrid.Inputs.Messages;
using SimGrid.Storage.Ledgers;
using SimGrid.Studies.Fitting;
using SimGrid.Studies.Measuring;
using SimGrid.Studies.Planning;

namespace SimGrid.Reports.Summaries;

/// <summary>What to summarise. An empty list means everything.</summary>
public sealed record SummaryQuery
{
    /// <summary>The factors to keep apart; the others are pooled. Methods are always kept apart.</summary>
    public IReadOnlyList<string> By { get; init; } = [];

    public IReadOnlyList<string> Targets { get; init; } = [];

    public IReadOnlyList<string> Metrics { get; init; } = [];

    /// <summary>The method that the others are compared with.</summary>
    public string? Reference { get; init; }

    /// <summary>Metrics to leave out although none are named.</summary>
    public IReadOnlyList<string> Without { get; init; } = [];

    public bool MarksBest { get; init; }
}

/// <param name="Levels">The level index of each of the summary's factors.</param>
/// <param name="Failed">The method's fits in these scenarios that failed or timed out, and so are not in the measure.</param>
public sealed record SummaryRow(string Scenario, IReadOnlyList<int> Levels, string Method, Measure Measure, int Failed);

/// <summary>Measures with Monte Carlo standard errors. Fits are read in a fixed order, so the bits never vary.</summary>
public sealed class Summary
{
    private readonly ResultSet _results;
    private readonly int[] _kept;
    private readonly int? _reference;
    private readonly HashSet<string> _targets = [];
    private readonly HashSet<string> _metrics = [];
    private readonly Dictionary<int, List<Measure>> _blanks = [];
    private readonly Dictionary<string, Categories> _categories = [];

    public Summary(ResultSet results, SummaryQuery query)
    {
        _results = results;
        Query = query;
        _kept = KeptFactors(results.Factors, query.By);
        Factors = [.. _kept.Select(factor => results.Factors[factor])];
        _reference = query.Reference is { } reference ? MethodNamed(results.Methods, reference) : null;
        if (query.Reference is null && query.Metrics.Contains(MeasureNames.RelativePrecision))
        {
            throw new InputException(new Place("--metric"), $"{MeasureNames.RelativePrecision} needs --reference");
        }
    }

    internal SummaryQuery Query { get; }

    internal IReadOnlyList<Factor> Factors { get; }

    /// <summary>The failures and warnings among the fits, once <see cref="Rows"/> has been read.</summary>
    public FitNotes Notes { get; } = new();

    /// <summary>Told of each fit as it is read, with its scenario and method.</summary>
    internal Action<int, int, StoredFit>? Reading { get; init; }

    /// <summary>Told of each group of scenarios, by its first, with every method's fits in it.</summary>
    internal Action<int, IReadOnlyList<MethodSeries>>? Gathered { get; init; }

    public IEnumerable<SummaryRow> Rows()
    {
        foreach (var group in Enumerable.Range(0, _results.Scenarios).GroupBy(scenario => string.Join(',', Kept(scenario))))
        {
            var levels = Kept(group.First());
            var label = LabelOf(levels);
            var series = _results.Methods.Select((_, method) => Gather(group, method)).ToList();
            Gathered?.Invoke(group.First(), series);
            foreach (var (method, measures) in Compare(series, _reference).Index())
            {
                foreach (var measure in Shown(method, series[method], measures))
                {
                    yield return new SummaryRow(label, levels, _results.Methods[method].Label, measure, series[method].Failed);
                }
            }
        }

        if (_targets.Count > 0)
        {
            Require("--target", "target", Query.Targets, _targets);
            Require("--metric", "metric", Query.Metrics, _metrics);
        }
    }

    private static void Require(string option, string what, IEnumerable<string> names, IReadOnlyCollection<string> valid)
    {
        if (names.FirstOrDefault(name => !valid.Contains(name)) is { } unknown)
        {
            throw new InputException(new Place(option), Wording.Unknown(what, unknown, valid));
        }
    }

    private static int[] KeptFactors(IReadOnlyList<Factor> factors, IReadOnlyList<string> by)
    {
        Require("--by", "factor", by, [.. factors.Select(factor => factor.Name), "method", "scenario"]);
        var keepsAll = by.Count == 0 || by.Contains("scenario");
        return [.. Enumerable.Range(0, factors.Count).Where(factor => keepsAll || by.Contains(factors[factor].Name))];
    }

    private static int MethodNamed(IReadOnlyList<ResultMethod> methods, string name)
    {
        List<string> labels = [.. methods.Select(method => method.Label)];
        if (!labels.Contains(name) && methods.FirstOrDefault(method => method.FullName == name) is { } named)
        {
            return labels.IndexOf(named.Label);
        }

        Require("--reference", "method", [name], labels);
        return labels.IndexOf(name);
    }

    private int[] Kept(int scenario) => [.. _results.Levels(scenario).Where((_, factor) => _kept.Contains(factor))];

    private string LabelOf(int[] levels)
    {
        if (Factors.Count > 0)
        {
            return Factor.Label(Factors, levels);
        }

        return _results.Factors.Count == 0 ? StudyLayout.OnlyScenario : "all";
    }

    private List<Measure> Shown(int method, MethodSeries series, List<Measure> measures)
    {
        var allFailed = series.Ok == 0 && series.Failed > 0;
        var shown = allFailed ? Blanks(method) : measures;
        if (shown.Count > 0)
        {
            return shown;
        }

        // Counts are shown even where there is nothing to measure.
        var asksForAll = Query is { Targets: [], Metrics: [] };
        var hasCounts = series.Failed > 0 || (series.Ok > 0 && asksForAll);
        return hasCounts ? [new Measure(Target: null, Metric: null, Value: null, Mcse: null, series.Ok)] : [];
    }

    private List<Measure>[] Compare(List<MethodSeries> series, int? reference)
    {
        _targets.UnionWith(series.SelectMany(method => method.Targets.Keys));
        return new Comparison(series, reference, Query.MarksBest, Offer, CategoriesOf).Measure();
    }

    /// <summary>Notes that there is such a metric, and says whether it is wanted.</summary>
    private bool Offer(MeasureRule rule)
    {
        _metrics.Add(rule.Name);
        _metrics.Add(rule.Family);
        if (Query.Metrics.Count == 0)
        {
            return !Query.Without.Contains(rule.Name);
        }

        return Query.Metrics.Contains(rule.Name) || Query.Metrics.Contains(rule.Family);
    }

    // From a pass of its own over all the fits, so that a value has a share of 0 where it never came.
    private Categories CategoriesOf(string target)
    {
        if (!_categories.TryGetValue(target, out var categories))
        {
            var fits = Enumerable.Range(0, _results.Methods.Count).SelectMany(AllFits);
            var given = fits.SelectMany(fit => fit.Record.Targets).Where(each => each.Name == target);
            categories = new Categories(given.Select(each => each.Estimates?.Label));
            _categories[target] = categories;
        }

        return categories;
    }

    private MethodSeries Gather(IEnumerable<int> scenarios, int method)
    {
        var series = new MethodSeries(_results.Methods[method].Level, Query.Targets);
        foreach (var scenario in scenarios)
        {
            foreach (var fit in _results.Fits(scenario, method))
            {
                series.Add(scenario, fit.Replication, fit.Record);
                Notes.Add(scenario, method, fit);
                Reading?.Invoke(scenario, method, fit);
            }
        }

        Notes.AddGaps(_results.Methods[method].Label, series);
        return series;
    }

    // Where every fit failed, the method keeps the rows that it has in other scenarios, with no values.
    private List<Measure> Blanks(int method)
    {
        if (!_blanks.TryGetValue(method, out var blanks))
        {
            var series = new MethodSeries(_results.Methods[method].Level, Query.Targets);
            foreach (var fit in AllFits(method).Where(fit => fit.Record.Status == FitStatus.Ok).Take(1))
            {
                series.Add(0, fit.Replication, fit.Record);
            }

            var measures = Compare([series], reference: null)[0];
            blanks = measures.ConvertAll(measure => new Measure(measure.Target, measure.Metric, Value: null, Mcse: null, 0));
            _blanks[method] = blanks;
        }

        return blanks;
    }

    private IEnumerable<StoredFit> AllFits(int method) =>
        Enumerable.Range(0, _results.Scenarios).SelectMany(scenario => _results.Fits(scenario, method));
}
