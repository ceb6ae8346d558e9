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
    private const int OpenTargets = 2;
    private const int MostTableRows = 400;

    private static readonly string[] Plotted =
    [
        MetricNames.Bias, MetricNames.Rmse, MetricNames.Coverage, MetricNames.AdjustedRand, MetricNames.F1, MeasureNames.Mean,
        MetricNames.Rejection,
    ];

    private readonly Page _page = new();
    private readonly Findings _findings = new(results, query);

    /// <summary>The figures as files, once <see cref="Html"/> has been called.</summary>
    public IReadOnlyList<(string Name, string Svg)> Figures => _page.Files;

    private StudyLayout Layout => _findings.Layout;

    public string Html()
    {
        var main = MainTargets();
        var record = new RunSections(_page, _findings, results, replay);
        Results(main);
        record.Design();
        Maps();
        Gallery("Zipper plots", _findings.Zippers, main,
            "Each line is one interval, ranked by how far its estimate is from the truth. With right coverage the misses begin "
            + "at the dashed line.");
        Gallery("Nested loops", Loops(main), main,
            "Every scenario from left to right. The grey steps show the level of each factor.");
        Gallery("Distributions", _findings.Boxes, main,
            "Over the fits of a scenario: the median, the middle half, and the middle 95%.");
        record.Failures();
        record.Diagnostics();
        Tuning();
        record.Cost();
        record.Provenance();

        var scenarios = Wording.Count(Layout.Scenarios.Count, "scenario");
        var methods = Wording.Count(Layout.Methods.Count, "method");
        var fits = Wording.Count(_findings.Summary.Notes.Fits, "fit");
        return _page.Html(Layout.Name, $"{scenarios}, {methods}, {fits}.");
    }

    private static List<string> PlottedOf(TargetRows target)
    {
        var all = target.Rows.Where(row => row.Measure.Value is not null).Select(row => row.Measure.Metric!).Distinct().ToList();
        var usual = all.Intersect(Plotted).ToList();
        return usual.Count > 0 ? usual : [.. all.Take(3)];
    }

    // Those that are scored come first, and of them those that most methods give.
    private List<TargetRows> MainTargets()
    {
        var rows = query.Metrics.Count > 0 ? _findings.Rows : MainMeasures.Of(_findings.Rows);
        return rows
            .Where(row => row.Measure.Target is not null)
            .GroupBy(row => row.Measure.Target!, (name, own) => new TargetRows(name, [.. own]))
            .OrderByDescending(target => target.Rows.Exists(row => row.Measure.IsBest || row.Measure.Metric == MetricNames.Rmse))
            .ThenByDescending(target => target.Rows.DistinctBy(row => row.Method).Count())
            .ThenByDescending(target => target.Name == Target.Prediction)
            .ToList();
    }

    private void Results(List<TargetRows> main)
    {
        _page.Section("Results");
        Alerts();
        foreach (var target in main.Take(OpenTargets))
        {
            _page.Heading(target.Name);
            Show(target);
        }

        foreach (var target in main.Skip(OpenTargets))
        {
            var title = target.Name == FitResult.FiguresTarget ? "The models' own figures" : $"The target {target.Name}";
            _page.Folded(title, () => Show(target));
        }
    }

    private void Alerts()
    {
        foreach (var warning in StudyWarnings.Of(results))
        {
            _page.Alert($"Warning: {warning}");
        }

        var counts = new StudyChanges(results.Ledger.Extent, Selection.All(results.Ledger.Study.Layout));
        if (counts.New > 0)
        {
            var ran = Wording.Number(counts.Total - counts.New);
            _page.Alert($"Partial results: {ran} of {Wording.Count(counts.Total, "fit")} have run.");
        }

        var failed = _findings.Summary.Notes.Failed;
        if (failed > 0)
        {
            _page.Alert($"{Wording.Count(failed, "fit")} failed, and no measure includes a failed fit. See Failures.");
        }

        foreach (var gap in _findings.Summary.Notes.Gaps())
        {
            _page.Alert(gap);
        }

        var poor = _findings.Totals.Sum(method => method.Poor);
        if (poor > 0)
        {
            _page.Alert($"In {Wording.Count(poor, "fit")} the chain may not have converged. See Diagnostics.");
        }
    }

    private void Show(TargetRows target)
    {
        Table(target.Rows);
        var first = PlottedOf(target);
        var all = _findings.Trends.MetricsOf(target.Name);
        Plot(first);
        if (target.Rows.Exists(row => row.Measure.Mcse is not null))
        {
            _page.Note("Bars are 95% Monte Carlo intervals. A dashed line marks the value that a measure should have.");
        }

        if (all.Count > first.Count)
        {
            _page.Folded($"Every measure of {target.Name}", () =>
            {
                Table(_findings.Rows.Where(row => row.Measure.Target == target.Name));
                Plot(all.Except(first));
            });
        }

        void Plot(IEnumerable<string> metrics) =>
            _page.Figures(metrics.SelectMany(metric => _findings.Trends.Figures(target.Name, metric)));
    }

    private void Table(IEnumerable<SummaryRow> rows)
    {
        foreach (var table in new Pivot(_findings.Summary, [], []).Tables(rows))
        {
            var isCut = _findings.IsCut || table.Rows.Count > MostTableRows;
            var note = isCut ? $"{table.Note} Only the first rows are here; 'simgrid summarize' has all." : table.Note;
            _page.Table(table with { Rows = [.. table.Rows.Take(MostTableRows)], Note = note });
        }
    }

    private List<TargetFigure> Loops(List<TargetRows> main)
    {
        if (Layout.Factors.Count(factor => factor.Levels.Count > 1) < 2)
        {
            return [];
        }

        var loops =
            from target in main.Take(OpenTargets)
            from metric in PlottedOf(target)
            let rows = target.Rows.FindAll(row => row.Measure.Metric == metric)
            select new TargetFigure(target.Name, NestedLoop.Of(Layout, rows));
        return [.. loops];
    }

    private void Gallery(string title, List<TargetFigure> figures, List<TargetRows> main, string note)
    {
        if (figures.Count == 0)
        {
            return;
        }

        var folded = main.Skip(OpenTargets).Select(target => target.Name).ToHashSet();
        var others = figures.FindAll(each => folded.Contains(each.Target));
        _page.Section(title);
        _page.Note(note);
        _page.Figures(figures.Except(others).Select(each => each.Figure));
        if (others.Count > 0)
        {
            _page.Folded("The other targets", () => _page.Figures(others.Select(each => each.Figure)));
        }
    }

    private void Tuning()
    {
        var curves = CourseFigures.TuningCurves(_findings).ToList();
        if (curves.Count > 0)
        {
            _page.Section("Tuning");
            _page.Note("The mean score of each candidate. A ring marks the choice.");
            _page.Figures(curves);
        }
    }

    private void Maps()
    {
        var study = results.Ledger.Study;
        var maps = new MapFigures(Layout, StudyFile.Shapes(study.Resolved, name => folder.ReadInput(study, name)));
        var scenarios = Enumerable.Reverse(_findings.Shown).Select(MapsOf).Where(targets => targets.Count > 0).ToList();
        if (scenarios.Count == 0)
        {
            return;
        }

        _page.Section("Maps");
        _page.Note("Maps and surfaces of the first replication. The panels of a target share one colour scale, which ends at "
            + "the middle 99% of their values.");
        Draw(scenarios[0]);
        if (scenarios.Count > 1)
        {
            _page.Folded("Other scenarios", () => Draw(scenarios.Skip(1).SelectMany(targets => targets)));
        }

        List<MapPanels> MapsOf(int scenario)
        {
            var firstFits = _findings.Specimens.Where(each => each.Scenario == scenario && each.Fit.Replication == 1);
            return [.. maps.Of(scenario, firstFits)];
        }
    }

    private void Draw(IEnumerable<MapPanels> targets)
    {
        foreach (var target in targets.TakeWhile(_ => !_page.IsFull))
        {
            _page.Heading(target.Title);
            _page.Figures(target.Figures);
        }
    }

    /// <summary>The main measures of one target.</summary>
    private sealed record TargetRows(string Name, List<SummaryRow> Rows);
}
