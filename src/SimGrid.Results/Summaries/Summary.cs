using SimGrid.Studies;

namespace SimGrid.Results;

/// <summary>What to summarise. An empty list means everything.</summary>
public sealed record SummaryQuery
{
    /// <summary>The factors to keep apart; the others are pooled. Methods are always kept apart.</summary>
    public IReadOnlyList<string> By { get; init; } = [];

    public IReadOnlyList<string> Targets { get; init; } = [];

    public IReadOnlyList<string> Metrics { get; init; } = [];
}

/// <param name="Levels">The level index of each of the summary's factors.</param>
/// <param name="Failed">The method's fits in these scenarios that failed or timed out, and so are not in the measure.</param>
public sealed record SummaryRow(string Scenario, IReadOnlyList<int> Levels, string Method, Measure Measure, int Failed);

/// <summary>Means with Monte Carlo standard errors. Fits stream through in a fixed order, so the bits never vary.</summary>
public sealed class Summary
{
    private readonly LedgerReader _ledger;
    private readonly StudyLayout _layout;
    private readonly SummaryQuery _query;
    private readonly int[] _kept;
    private readonly Dictionary<int, List<Measure>> _blanks = [];

    public Summary(LedgerReader ledger, SummaryQuery query)
    {
        (_ledger, _layout, _query) = (ledger, ledger.Study.Layout, query);
        string[] valid = [.. _layout.Factors.Select(factor => factor.Name), "method", "scenario"];
        Require("--by", "factor", query.By, valid);
        _kept = [.. Enumerable.Range(0, _layout.Factors.Count)
            .Where(factor => query.By.Count == 0 || query.By.Contains("scenario") || query.By.Contains(valid[factor]))];
        Factors = [.. _kept.Select(factor => _layout.Factors[factor])];
    }

    public IReadOnlyList<Factor> Factors { get; }

    /// <summary>The failures and warnings among the fits, once <see cref="Rows"/> has been read.</summary>
    public FitNotes Notes { get; } = new();

    public IEnumerable<SummaryRow> Rows()
    {
        HashSet<string> targets = [], metrics = [];
        foreach (var group in Enumerable.Range(0, _layout.Scenarios.Count).GroupBy(PositionAmongKept))
        {
            var label = Factors.Count > 0 ? Factor.Label(Factors, group.Key) : _layout.Factors.Count == 0
                ? StudyLayout.OnlyScenario
                : "all";
            var levels = Factor.LevelsAt(Factors, group.Key);
            foreach (var (method, entry) in _layout.Methods.Index())
            {
                var totals = Total(group, method);
                var measures = totals.Ok > 0 ? [.. totals.Measures()] : totals.Failed > 0 ? Blanks(method) : [];
                targets.UnionWith(measures.Select(measure => measure.Target!));
                metrics.UnionWith(
                    measures.Where(measure => Wants(_query.Targets, measure.Target)).Select(measure => measure.Metric!));
                var chosen = measures.FindAll(
                    measure => Wants(_query.Targets, measure.Target) && Wants(_query.Metrics, measure.Metric));
                if (chosen.Count == 0 && (totals.Failed > 0 || (measures.Count == 0 && totals.Ok > 0)))
                {
                    // Counts are shown even where there is nothing to measure.
                    chosen.Add(new Measure(null, null, null, null, totals.Ok));
                }

                foreach (var measure in chosen)
                {
                    yield return new SummaryRow(label, levels, entry.Label, measure, totals.Failed);
                }
            }
        }

        if (targets.Count > 0)
        {
            Require("--target", "target", _query.Targets, targets);
            Require("--metric", "metric", _query.Metrics, metrics);
        }
    }

    private static bool Wants(IReadOnlyList<string> names, string? name) => names.Count == 0 || names.Contains(name);

    private static void Require(string option, string what, IEnumerable<string> names, IReadOnlyCollection<string> valid)
    {
        if (names.FirstOrDefault(name => !valid.Contains(name)) is { } unknown)
        {
            throw new InputException(new Place(option), Wording.Unknown(what, unknown, valid));
        }
    }

    private int PositionAmongKept(int scenario)
    {
        var levels = _layout.Levels(scenario);
        return _kept.Aggregate(0, (position, factor) => (position * _layout.Factors[factor].Levels.Count) + levels[factor]);
    }

    private MethodTotals Total(IEnumerable<int> scenarios, int method)
    {
        var totals = new MethodTotals();
        foreach (var scenario in scenarios)
        {
            foreach (var fit in _ledger.Fits(scenario, method))
            {
                totals.Add(fit.Record);
                Notes.Add(scenario, method, fit);
            }

            totals.EndScenario();
        }

        return totals;
    }

    // Where every fit failed, the method keeps the rows that it has in other scenarios, with no values.
    private List<Measure> Blanks(int method)
    {
        if (!_blanks.TryGetValue(method, out var blanks))
        {
            var totals = new MethodTotals();
            foreach (var fit in Enumerable.Range(0, _layout.Scenarios.Count)
                .Where(scenario => _ledger.Count(_layout.Cell(scenario, method), _layout.Replications).Ok > 0)
                .SelectMany(scenario => _ledger.Fits(scenario, method)).Where(fit => fit.Record.Status == FitStatus.Ok).Take(1))
            {
                totals.Add(fit.Record);
            }

            _blanks[method] = blanks =
                [.. totals.Measures().Select(measure => new Measure(measure.Target, measure.Metric, null, null, 0))];
        }

        return blanks;
    }
}
