using SimGrid.Core;
using SimGrid.Inputs.Messages;
using SimGrid.Reports.Figures;
using SimGrid.Reports.Summaries;
using SimGrid.Reports.Tables;
using SimGrid.Storage.Folders;
using SimGrid.Storage.Results;
using SimGrid.Studies.Measuring;
using SimGrid.Studies.Planning;

namespace SimGrid.Reports.Pages;

/// <summary>The sections of a report, in the order of a reader's questions: the answer first.</summary>
/// <param name="replay">The command that runs a noted fit again.</param>
public sealed class StudyReport(ResultsFolder folder, StudyResults results, SummaryQuery query, Func<FitNote, string> replay)
{
    private const int OpenTargets = 2, MostTableRows = 400;

    private static readonly string[] Plotted =
        [MetricNames.Bias, MetricNames.Rmse, MetricNames.Coverage, MetricNames.AdjustedRand, MetricNames.F1, MeasureNames.Mean];

    private readonly Page _page = new();
    private readonly Findings _findings = new(results, query);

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
        var record = new RunSections(_page, _findings, results.Ledger, replay);
        Results(main);
        record.Design();
        Maps();
        Gallery("Zipper plots", _findings.Zippers, main,
            "Each line is one interval, ranked by how far its estimate is from the truth. With right coverage the misses begin "
            + "at the dashed line.");
        Gallery("Nested loops", [.. Layout.Factors.Count(factor => factor.Levels.Count > 1) < 2 ? []
            : main.Take(OpenTargets).SelectMany(Loops)], main,
            "Every scenario from left to right. The grey steps show the level of each factor.");
        Gallery("Distributions", _findings.Boxes, main,
            "Over the fits of a scenario: the median, the middle half, and the middle 95%.");
        record.Failures();
        record.Diagnostics();
        Gallery("Tuning", [.. CourseFigures.TuningCurves(_findings).Select(figure => ("", figure))], main,
            "The mean score of each candidate. A ring marks the choice.");
        record.Cost();
        record.Provenance();
        var notes = _findings.Summary.Notes;
        return _page.Html(
            Layout.Name,
            $"{Wording.Count(Layout.Scenarios.Count, "scenario")}, {Wording.Count(Layout.Methods.Count, "method")}, "
            + $"{Wording.Count(notes.Fits, "fit")}.");
    }

    private static IEnumerable<string> PlottedOf(IEnumerable<SummaryRow> rows) =>
        rows.Where(row => row.Measure.Value is not null).Select(row => row.Measure.Metric!).Distinct().ToList() is var all
            && all.Intersect(Plotted).Any() ? all.Intersect(Plotted) : all.Take(3);

    private void Results(List<IGrouping<string, SummaryRow>> main)
    {
        _page.Section("Results");
        var counts = new StudyChanges(results.Ledger.Extent, Selection.All(results.Ledger.Study.Layout));
        var failed = _findings.Summary.Notes.Failed;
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
        var first = PlottedOf(target).ToList();
        var all = _findings.Trends.Measures.Where(each => each.Target == target.Key).Select(each => each.Metric).ToList();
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

    private void Maps()
    {
        var study = results.Ledger.Study;
        var maps = new MapFigures(Layout, StudyFile.Shapes(study.Resolved, name => folder.ReadInput(study, name)));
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
}
