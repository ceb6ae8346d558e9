using System.Text.Encodings.Web;
using System.Text.Json;
using SimGrid.Core;
using SimGrid.Studies;

namespace SimGrid.Results.Report;

/// <summary>The sections of a report, in the order of a reader's questions: the answer first.</summary>
/// <param name="replay">The command that runs a noted fit again.</param>
public sealed class StudyReport(ResultsFolder folder, LedgerReader ledger, SummaryQuery query, Func<FitNote, string> replay)
{
    private const int OpenTargets = 2, MostTableRows = 400;

    private static readonly JsonSerializerOptions Readable =
        new() { WriteIndented = true, Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };
    private static readonly string[] Plotted =
        [MetricNames.Bias, MetricNames.Rmse, MetricNames.Coverage, MetricNames.AdjustedRand, MetricNames.F1, MeasureNames.Mean];

    private readonly Page _page = new();
    private readonly Findings _findings = new(ledger, query);

    /// <summary>The figures as files, once <see cref="Html"/> has been called.</summary>
    public IReadOnlyList<(string Name, string Svg)> Figures => _page.Files;

    private StudyLayout Layout => _findings.Layout;

    public string Html()
    {
        var main = (query.Metrics.Count > 0 ? _findings.Rows : MainMeasures.Of(_findings.Rows))
            .Where(row => row.Measure.Target is not null)
            .GroupBy(row => row.Measure.Target!)
            .OrderByDescending(target => (target.Any(row => row.Measure.IsBest || row.Measure.Metric == MetricNames.Rmse),
                target.DistinctBy(row => row.Method).Count()))
            .ThenByDescending(target => target.Key == Target.Prediction).ToList();
        Results(main);
        Design();
        Maps();
        Gallery("Zipper plots", _findings.Zippers, main,
            "Each line is one interval, ranked by how far its estimate is from the truth. With right coverage the misses begin "
            + "at the dashed line.");
        Gallery("Nested loops", [.. Layout.Factors.Count(factor => factor.Levels.Count > 1) < 2 ? []
            : main.Take(OpenTargets).SelectMany(Loops)], main,
            "Every scenario from left to right. The grey steps show the level of each factor.");
        Gallery("Distributions", _findings.Boxes, main,
            "Over the fits of a scenario: the median, the middle half, and the middle 95%.");
        Failures();
        Diagnostics();
        Gallery("Tuning", [.. FitFigures.TuningCurves(_findings).Select(figure => ("", figure))], main,
            "The mean score of each candidate. A ring marks the choice.");
        Cost();
        Provenance();
        var notes = _findings.Summary.Notes;
        return _page.Html(
            Layout.Name,
            $"{Wording.Count(Layout.Scenarios.Count, "scenario")}, {Wording.Count(Layout.Methods.Count, "method")}, "
            + $"{Wording.Count(notes.Fits, "fit")}.");
    }

    private static string Seconds(double seconds) => seconds < 100
        ? seconds.ToString(seconds < 1e-3 ? "0.######" : "G3", System.Globalization.CultureInfo.InvariantCulture)
        : Wording.Number(seconds);

    private static IEnumerable<string> PlottedOf(IEnumerable<SummaryRow> rows) =>
        rows.Where(row => row.Measure.Value is not null).Select(row => row.Measure.Metric!).Distinct().ToList() is var all
            && all.Intersect(Plotted).Any() ? all.Intersect(Plotted) : all.Take(3);

    private void Results(List<IGrouping<string, SummaryRow>> main)
    {
        _page.Section("Results");
        var (counts, failed) = (new StudyChanges(ledger.Extent, Selection.All(Layout)), _findings.Summary.Notes.Failed);
        if (counts.New > 0)
        {
            _page.Alert(
                $"Partial results: {Wording.Number(counts.Total - counts.New)} of {Wording.Count(counts.Total, "fit")} have "
                + $"run.");
        }

        if (failed > 0)
        {
            _page.Alert($"{Wording.Count(failed, "fit")} failed, and no measure includes a failed fit. See Failures.");
        }

        if (_findings.Totals.Sum(method => method.Poor) is > 0 and var poor)
        {
            _page.Alert($"In {Wording.Count(poor, "fit")} the chain may not have converged. See Diagnostics.");
        }

        foreach (var target in main.Take(OpenTargets))
        {
            _page.Heading(target.Key);
            Show(target);
        }

        foreach (var target in main.Skip(OpenTargets))
        {
            _page.Folded(target.Key == FitResult.FiguresTarget ? "The models' own figures" : $"The target {target.Key}", () =>
                Show(target));
        }
    }

    private void Show(IGrouping<string, SummaryRow> target)
    {
        Table(target);
        var (first, all) = (PlottedOf(target).ToList(),
            _findings.Trends.Measures.Where(each => each.Target == target.Key).Select(each => each.Metric).ToList());
        _page.Figures(first.SelectMany(metric => _findings.Trends.Figures(target.Key, metric)));
        if (target.Any(row => row.Measure.Mcse is not null))
        {
            _page.Note("Bars are 95% Monte Carlo intervals. A dashed line marks the value that a measure should have.");
        }

        if (all.Count > first.Count)
        {
            _page.Folded($"Every measure of {target.Key}", () =>
            {
                Table(_findings.Rows.Where(row => row.Measure.Target == target.Key));
                _page.Figures(all.Except(first).SelectMany(metric => _findings.Trends.Figures(target.Key, metric)));
            });
        }
    }

    private void Table(IEnumerable<SummaryRow> rows)
    {
        foreach (var table in new Pivot(_findings.Summary, [], []).Tables(rows))
        {
            _page.Table(table with
            {
                Rows = [.. table.Rows.Take(MostTableRows)],
                Note = table.Note + (_findings.IsCut || table.Rows.Count > MostTableRows
                    ? " Only the first rows are here; 'simgrid summarize' has all." : ""),
            });
        }
    }

    private IEnumerable<(string, Figure)> Loops(IGrouping<string, SummaryRow> target) =>
        PlottedOf(target)
            .Select(metric => (target.Key, NestedLoop.Of(Layout, [.. target.Where(row => row.Measure.Metric == metric)])));

    private void Gallery(
        string title, List<(string Target, Figure Figure)> figures, List<IGrouping<string, SummaryRow>> main, string note)
    {
        if (figures.Count > 0)
        {
            _page.Section(title);
            _page.Note(note);
            var ranked =
                figures.ToLookup(each => main.FindIndex(target => target.Key == each.Target) < OpenTargets, each => each.Figure);
            _page.Figures(ranked[true]);
            if (ranked.Contains(false))
            {
                _page.Folded("The other targets", () => _page.Figures(ranked[false]));
            }
        }
    }

    private void Design()
    {
        _page.Section("Design");
        var replications = Layout.Until is { } rule
            ? FormattableString.Invariant(
                $"{rule.Min} to {Layout.Replications}, until {rule.Metric} of {rule.Target} has a Monte Carlo SE of {rule.Mcse}")
            : Wording.Number(Layout.Replications);
        _page.Table(WideTable.Of(
            ["part", "name", "settings"],
            [
                ["data", "", Settings(Layout.DataSettings)], ["replications", "", replications],
                .. Layout.Factors.Select(
                    factor => new[] { "factor", factor.Name, Wording.List(factor.Levels.Select(level => level ?? "null")) }),
                .. Layout.Methods.Select(method => new[] { "method", method.Label, Settings(method.Settings) }),
            ],
            3));
        _page.Note("Settings that are not listed have their defaults.");

        static string Settings(IReadOnlyDictionary<string, string> settings) => string.Join("; ", settings
            .Where(each => !each.Key.EndsWith("version", StringComparison.Ordinal)
                && !each.Key.StartsWith("the content", StringComparison.Ordinal))
            .OrderBy(each => each.Key is not ("model" or "generator")).Select(each => $"{each.Key}: {each.Value}"));
    }

    private void Maps()
    {
        var maps = new MapFigures(Layout, StudyFile.Shapes(ledger.Study.Resolved, name => folder.ReadInput(ledger.Study, name)));
        var scenarios = Enumerable.Reverse(_findings.Shown)
            .Select(scenario => maps.Of(
                scenario, _findings.Specimens.Where(each => each.Scenario == scenario && each.Fit.Replication == 1)).ToList())
            .Where(targets => targets.Count > 0).ToList();
        if (scenarios.Count > 0)
        {
            _page.Section("Maps");
            _page.Note("Maps and surfaces of the first replication. The panels of a target share one colour scale, which ends at "
                + "the middle 99% of their values.");
            Draw(scenarios[0]);
            if (scenarios.Count > 1)
            {
                _page.Folded("Other scenarios", () => Draw(scenarios.Skip(1).SelectMany(targets => targets)));
            }
        }

        void Draw(IEnumerable<(string Title, IEnumerable<Figure> Figures)> targets)
        {
            foreach (var (title, figures) in targets.TakeWhile(_ => !_page.IsFull))
            {
                _page.Heading(title);
                _page.Figures(figures);
            }
        }
    }

    private void Failures()
    {
        var notes = _findings.Summary.Notes;
        _page.Section("Failures");
        _page.Note($"{Wording.Count(notes.Failed, "fit")} failed, and {Wording.Number(notes.Warned)} gave warnings."
            + (notes.Examples.Count > 0 ? " Each command runs the first such fit again; the fits table lists them all." : ""));
        foreach (var note in notes.Examples.OrderByDescending(note => note.IsFailure))
        {
            _page.Code(
                $"{Wording.Count(note.Count, note.IsFailure ? "failure" : "warning")}: "
                + $"{note.Text[..Math.Min(note.Text.Length, 4000)]}\n\n{replay(note)}");
        }
    }

    private void Diagnostics()
    {
        if (Layout.Methods.Zip(_findings.Totals).Where(each => each.Second.Chains > 0).ToList() is { Count: > 0 } sampled)
        {
            _page.Section("Diagnostics");
            _page.Table(WideTable.Of(
                ["method", "fits", "poorly mixed", "largest R-hat", "least ESS"],
                sampled.Select(each => new[]
                {
                    each.First.Label, Wording.Number(each.Second.Chains), Wording.Number(each.Second.Poor),
                    WideTable.Format(each.Second.WorstRhat is { } rhat ? Math.Round(rhat, 3) : null, null),
                    each.Second.LeastEss is { } ess ? Wording.Number(ess) : WideTable.Missing,
                }),
                1));
            _page.Note(
                "Poorly mixed is an R-hat above 1.05 or an ESS below 100. Each trace is the first replication's quantity with "
                + "the largest R-hat.");
            _page.Figures(FitFigures.Traces(_findings));
        }
    }

    private void Cost()
    {
        _page.Section("Cost");
        _page.Table(WideTable.Of(
            ["method", "fits", "seconds a fit", "longest", "in all"],
            Layout.Methods.Zip(_findings.Totals, (method, own) => new[]
            {
                method.Label, Wording.Number(own.Fits), Seconds(own.Seconds / Math.Max(1, own.Fits)), Seconds(own.Longest),
                    Seconds(own.Seconds),
            }),
            1));
        _page.Note("Seconds on one core, tuning included.");
    }

    private void Provenance()
    {
        _page.Section("Provenance");
        _page.Table(WideTable.Of(
            ["what", "name", "detail"],
            [
                ["report", "SimGrid", Machine.ThisBuild],
                .. ledger.Machines()
                .Select(each => new[] { "machine", each.Name, $"build {each.Build}; {each.Processor}; {each.System}" }),
                .. ledger.Study.Inputs.Select(each => new[] { "input", each.Key, $"SHA-256 {each.Value}" }),
            ],
            3));
        _page.Folded("The study as it was run", () => _page.Code(JsonSerializer.Serialize(ledger.Study.Resolved, Readable)));
    }
}
