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
    private readonly HashSet<string> _targets = [], _metrics = [];
    private readonly Dictionary<int, List<Measure>> _blanks = [];

    public Summary(ResultSet results, SummaryQuery query)
    {
        _results = results;
        Query = query;
        string[] valid = [.. results.Factors.Select(factor => factor.Name), "method", "scenario"];
        Require("--by", "factor", query.By, valid);
        _kept = [.. Enumerable.Range(0, results.Factors.Count)
            .Where(factor => query.By.Count == 0 || query.By.Contains("scenario") || query.By.Contains(valid[factor]))];
        Factors = [.. _kept.Select(factor => results.Factors[factor])];
        List<string> labels = [.. results.Methods.Select(method => method.Label)];
        Require("--reference", "method", query.Reference is null ? [] : [query.Reference], labels);
        _reference = query.Reference is null ? null : labels.IndexOf(query.Reference);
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
            var label = Factors.Count > 0 ? Factor.Label(Factors, levels) : _results.Factors.Count == 0 ? StudyLayout.OnlyScenario
                : "all";
            var series = _results.Methods.Select((_, method) => Gather(group, method)).ToList();
            Gathered?.Invoke(group.First(), series);
            foreach (var (method, measures) in Compare(series, _reference).Index())
            {
                var own = series[method];
                var chosen = own.Ok == 0 && own.Failed > 0 ? [.. Blanks(method)] : measures;
                if (chosen.Count == 0 && (own.Failed > 0 || (own.Ok > 0 && Query is { Targets: [], Metrics: [] })))
                {
                    // Counts are shown even where there is nothing to measure.
                    chosen.Add(new Measure(null, null, null, null, own.Ok));
                }

                foreach (var measure in chosen)
                {
                    yield return new SummaryRow(label, levels, _results.Methods[method].Label, measure, own.Failed);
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

    private int[] Kept(int scenario) => [.. _results.Levels(scenario).Where((_, factor) => _kept.Contains(factor))];

    private List<Measure>[] Compare(List<MethodSeries> series, int? reference)
    {
        _targets.UnionWith(series.SelectMany(method => method.Targets.Keys));
        return new Comparison(series, reference, Query.MarksBest, metric =>
        {
            _metrics.Add(metric);
            return Query.Metrics.Count == 0 ? !Query.Without.Contains(metric) : Query.Metrics.Contains(metric);
        }).Measure();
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

        return series;
    }

    // Where every fit failed, the method keeps the rows that it has in other scenarios, with no values.
    private List<Measure> Blanks(int method)
    {
        if (!_blanks.TryGetValue(method, out var blanks))
        {
            var series = new MethodSeries(_results.Methods[method].Level, Query.Targets);
            foreach (var fit in Enumerable.Range(0, _results.Scenarios).SelectMany(scenario => _results.Fits(scenario, method))
                .Where(fit => fit.Record.Status == FitStatus.Ok).Take(1))
            {
                series.Add(0, fit.Replication, fit.Record);
            }

            _blanks[method] = blanks =
                Compare([series], null)[0].ConvertAll(measure => new Measure(measure.Target, measure.Metric, null, null, 0));
        }

        return blanks;
    }
}
