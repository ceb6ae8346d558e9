using SimGrid.Core;
using SimGrid.Inputs;
using SimGrid.Inputs.Messages;
using SimGrid.Storage.Ledgers;
using SimGrid.Studies.Fitting;
using SimGrid.Studies.Measuring;
using SimGrid.Studies.Planning;
using SimGrid.Studies.Summarising;

namespace SimGrid.Reports.Summaries;

/// <param name="Levels">The level index of each of the summary's factors.</param>
/// <param name="Failed">The method's fits in these scenarios that failed or timed out, and so are not in the measure.</param>
public sealed record SummaryRow(string Scenario, IReadOnlyList<int> Levels, string Method, Measure Measure, int Failed);

/// <summary>Measures with Monte Carlo standard errors. Fits are read in a fixed order, so the bits never vary.</summary>
public sealed class Summary
{
    /// <summary>The label of every scenario pooled.</summary>
    internal const string AllScenarios = "all";

    private const int MostScenariosSampled = 1_000;

    private readonly ResultSet _results;
    private readonly int[] _kept;
    private readonly MetricChoice _metrics;
    private readonly Measurer _measurer;
    private readonly Caveats _caveats;
    private readonly OwnMeasures? _own;
    private readonly HashSet<string> _targets = [];
    private readonly Dictionary<int, List<Measure>> _blanks = [];
    private readonly Dictionary<int, List<string>> _usualTargets = [];
    private readonly Dictionary<string, Categories> _categories = [];
    private bool _hasPooledVectors;

    public Summary(ResultSet results, SummaryQuery query)
    {
        _results = results;
        Query = query;
        Notes = new FitNotes([.. results.Methods.Select(method => method.Label)]);
        Nulls = query.Nulls ?? results.Nulls;
        _metrics = new MetricChoice(query);
        _measurer = new Measurer(query, _metrics, CategoriesOf);
        _caveats = new Caveats(results, query);
        _kept = KeptFactors(results.Factors, query.By);
        Factors = [.. _kept.Select(factor => results.Factors[factor])];
        Reference = query.Reference is { } reference ? MethodNamed(results.Methods, reference) : null;
        if (query.Script is { } script && query.Wants(SummaryCode.Target))
        {
            _own = new OwnMeasures(results, query, script, _metrics, Reference);
        }

        if (query.Reference is null && query.Metrics.Contains(MeasureNames.RelativePrecision))
        {
            throw new InputException(new Place("--metric"), $"{MeasureNames.RelativePrecision} needs --reference");
        }
    }

    internal SummaryQuery Query { get; }

    internal IReadOnlyList<Factor> Factors { get; }

    /// <summary>The place of the method that the others are compared with.</summary>
    internal int? Reference { get; }

    internal double Alpha => Query.Alpha ?? _results.Alpha ?? Scoring.Alpha;

    internal NullValues Nulls { get; }

    /// <summary>The failures and warnings among the fits, once <see cref="Rows"/> has been read.</summary>
    public FitNotes Notes { get; }

    /// <summary>Told of each fit as it is read, with its scenario and method.</summary>
    internal Action<int, int, StoredFit>? Reading { get; init; }

    /// <summary>Told of each quantity in each group of scenarios, with the first of those.</summary>
    internal Action<int, Quantity, List<MethodResults>>? Gathered { get; init; }

    public IEnumerable<SummaryRow> Rows()
    {
        foreach (var scenarios in Enumerable.Range(0, _results.Scenarios).GroupBy(scenario => string.Join(',', Kept(scenario))))
        {
            var levels = Kept(scenarios.First());
            var label = LabelOf(levels);
            var group = Gather(scenarios, label);
            var own = _own?.Measure([.. scenarios], group);
            foreach (var (method, measures) in _measurer.Measure(group).Index())
            {
                var fits = group.Methods[method];
                foreach (var measure in Shown(method, fits, measures, own?[method] ?? []))
                {
                    yield return new SummaryRow(label, levels, _results.Methods[method].Label, measure, fits.Failed);
                }
            }
        }

        if (_targets.Count > 0)
        {
            Require("--target", "target", Query.Targets, Query.Script is null ? _targets : [.. _targets, SummaryCode.Target]);
            Require("--null", "target", Query.Nulls?.ByTarget.Keys.Except(_results.Nulls.ByTarget.Keys) ?? [], _targets);
            if (_own is not { IsInDoubt: true })
            {
                _metrics.RefuseUnknown(_hasPooledVectors);
            }
        }
    }

    /// <summary>What the reader must know beside the failures, once <see cref="Rows"/> has been read.</summary>
    public IEnumerable<Caveat> Caveats()
    {
        var strays = _results.Nulls.ByTarget.Keys.Where(target => _targets.Count > 0 && !_targets.Contains(target));
        var unused = strays.Select(target => $"'null_value' is not used: {Wording.Unknown("target", target, _targets)}");
        string[] others = [.. _metrics.UnmetRequests(), .. unused, .. _own?.Notes() ?? []];
        return _caveats.All().Concat(others.Select(text => new Caveat(text)));
    }

    private static void Require(string option, string what, IEnumerable<string> names, IReadOnlyCollection<string> valid)
    {
        if (names.FirstOrDefault(name => !valid.Contains(name)) is { } unknown)
        {
            throw new InputException(new Place(option), Wording.Unknown(what, unknown, valid));
        }
    }

    private static bool IsOk(StoredFit fit) => fit.Record.Status == FitStatus.Ok;

    private static int[] KeptFactors(IReadOnlyList<Factor> factors, IReadOnlyList<string> by)
    {
        Require("--by", "factor", by, [.. factors.Select(factor => factor.Name), "method", "scenario", SummaryQuery.ElementName]);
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

        return _results.Factors.Count == 0 ? StudyLayout.OnlyScenario : AllScenarios;
    }

    private List<Measure> Shown(int method, MethodSeries series, List<Measure> measures, List<Measure> own)
    {
        var allFailed = series.Ok == 0 && series.Failed > 0;
        var builtIn = allFailed ? Blanks(method) : [.. measures, .. WhollyMissing(method, series)];
        List<Measure> shown = [.. builtIn, .. own];
        if (shown.Count > 0)
        {
            return shown;
        }

        // Counts are shown even where there is nothing to measure.
        var asksForAll = Query is { Targets: [], Metrics: [] };
        var hasCounts = series.Failed > 0 || (series.Ok > 0 && asksForAll);
        return hasCounts ? [new Measure(Target: null, Metric: null, Value: null, Mcse: null, series.Ok)] : [];
    }

    /// <summary>The count of missing fits for each target that the method gives in other scenarios, but never here.</summary>
    private IEnumerable<Measure> WhollyMissing(int method, MethodSeries series)
    {
        if (series.Ok == 0 || _results.Scenarios == 1 || !_metrics.Offer(Comparison.Missing))
        {
            return [];
        }

        var absent = UsualTargets(method).Except(series.Targets.Keys).Where(Query.Wants);
        return absent.Select(target => new Measure(target, MeasureNames.Missing, series.Ok, Mcse: null, 0));
    }

    // Those of the first success in each scenario.
    private List<string> UsualTargets(int method) => _usualTargets.GetOrAdd(method, () =>
    {
        var scenarios = Enumerable.Range(0, Math.Min(_results.Scenarios, MostScenariosSampled));
        var firsts = scenarios.SelectMany(scenario => _results.Fits(scenario, method).Where(IsOk).Take(1));
        var names = firsts.SelectMany(fit => fit.Record.Targets).Select(target => target.Name);
        return [.. names.Except([FitResult.FiguresTarget])];
    });

    // From a pass of its own over all the fits, so that a value has a share of 0 where it never came.
    private Categories CategoriesOf(string target) => _categories.GetOrAdd(target, () =>
    {
        var fits = Enumerable.Range(0, _results.Methods.Count).SelectMany(AllFits);
        var given = fits.SelectMany(fit => fit.Record.Targets).Where(each => each.Name == target);
        return new Categories(given.Select(each => each.Estimates?.Label));
    });

    private Group Gather(IEnumerable<int> scenarios, string label)
    {
        var methods = _results.Methods.Select((_, method) => Read(method, ElementChoice.FirstPass(Query), Note)).ToList();
        methods.ForEach(NoteTargets);
        return new Group(methods, (method, keeping) => Read(method, keeping, reading: null))
        {
            Reference = Reference,
            Measured = (quantity, byMethod, entries) =>
            {
                _caveats.Add(label, quantity, byMethod, entries);
                Gathered?.Invoke(scenarios.First(), quantity, byMethod);
            },
        };

        MethodSeries Read(int method, Keeping keeping, Action<int, int, StoredFit>? reading)
        {
            var series = new MethodSeries(CriteriaOf(method), keeping);
            foreach (var scenario in scenarios)
            {
                foreach (var fit in _results.Fits(scenario, method))
                {
                    series.Add(scenario, fit.Replication, fit.Record);
                    reading?.Invoke(scenario, method, fit);
                }
            }

            return series;
        }
    }

    private void Note(int scenario, int method, StoredFit fit)
    {
        Notes.Add(scenario, method, fit);
        Reading?.Invoke(scenario, method, fit);
    }

    private void NoteTargets(MethodSeries method)
    {
        foreach (var (target, series) in method.Targets)
        {
            _targets.Add(target);
            var isVector = !series.IsScalar && target != FitResult.FiguresTarget;
            _hasPooledVectors |= isVector && Query.Elements != ElementView.Each;
            if (Query.Elements == ElementView.Each && method.ElementsOf(target) is { Unstored: > 0 })
            {
                _caveats.AddUnstored(target);
            }
        }
    }

    private Criteria CriteriaOf(int method) => new(_results.Methods[method].Level) { Alpha = Alpha, Nulls = Nulls };

    // Where every fit failed, the method keeps the rows that it has in other scenarios, with no values.
    private List<Measure> Blanks(int method) => _blanks.GetOrAdd(method, () =>
    {
        var first = AllFits(method).Where(IsOk).Take(1).ToList();
        var group = new Group([Read(ElementChoice.FirstPass(Query))], (_, keeping) => Read(keeping));
        _targets.UnionWith(group.Methods[0].Targets.Keys);
        return _measurer.Measure(group)[0].ConvertAll(measure => measure with { Value = null, Mcse = null, Count = 0 });

        MethodSeries Read(Keeping keeping)
        {
            var series = new MethodSeries(CriteriaOf(method), keeping);
            first.ForEach(fit => series.Add(0, fit.Replication, fit.Record));
            return series;
        }
    });

    private IEnumerable<StoredFit> AllFits(int method) =>
        Enumerable.Range(0, _results.Scenarios).SelectMany(scenario => _results.Fits(scenario, method));
}
