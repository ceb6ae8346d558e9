using SimGrid.Inputs.Messages;
using SimGrid.Reports.Figures;
using SimGrid.Reports.Summaries;
using SimGrid.Storage.Folders;
using SimGrid.Storage.Results;
using SimGrid.Studies.Planning;

namespace SimGrid.Reports.Pages;

/// <summary>The sections of a report, in the order of a reader's questions: the answer first.</summary>
/// <param name="replay">The command that runs a noted fit again.</param>
public sealed class StudyReport(ResultsFolder folder, StudyResults results, SummaryQuery query, Func<FitPlace, string> replay)
{
    private readonly Page _page = new();
    private readonly ReportData _report = new(results, query);

    /// <summary>The figures as files, once <see cref="Html"/> has been called.</summary>
    public IReadOnlyList<(string Name, string Svg)> Figures => _page.Files;

    private StudyLayout Layout => _report.Layout;

    public string Html()
    {
        var measures = new ResultSections(_page, _report);
        var record = new RunSections(_page, _report, results, replay);
        _page.Section("Results");
        Alerts();
        measures.Targets();
        record.Design();
        Maps();
        measures.Galleries();
        record.Failures();
        record.Diagnostics();
        record.Residuals();
        Tuning();
        record.Cost();
        record.Provenance();

        var scenarios = Wording.Count(Layout.Scenarios.Count, "scenario");
        var methods = Wording.Count(Layout.Methods.Count, "method");
        var fits = Wording.Count(_report.Summary.Notes.Fits, "fit");
        return _page.Html(Layout.Name, $"{scenarios}, {methods}, {fits}.");
    }

    private void Alerts()
    {
        foreach (var warning in StudyWarnings.Of(results))
        {
            _page.Alert($"Warning: {warning}");
        }

        var counts = new StudyChanges(results.Ledger.Extent, Selection.All(results.Ledger.Study.Layout));
        if (!counts.IsComplete)
        {
            var ran = Wording.Number(counts.Done + counts.Failed);
            _page.Alert($"Partial results: {ran} of {Wording.Count(counts.Total, "fit")} have run.");
        }

        if (SetAsideMethods.Describe(results.Ledger.Extent, counts) is { Count: > 0 } setAside)
        {
            _page.Alert(string.Join('\n', setAside));
        }

        var failed = _report.Summary.Notes.Failed;
        if (failed > 0)
        {
            _page.Alert($"{Wording.Count(failed, "fit")} failed, and no measure includes a failed fit. See Failures.");
        }

        foreach (var caveat in _report.Summary.Caveats())
        {
            _page.Alert(caveat.Text);
            if (caveat.Fits.Count > 0)
            {
                _page.Code(string.Join('\n', caveat.Fits.Select(replay)));
            }
        }

        var poor = _report.Totals.Sum(method => method.Poor);
        if (poor > 0)
        {
            _page.Alert($"In {Wording.Count(poor, "fit")} the chain may not have converged. See Diagnostics.");
        }
    }

    private void Tuning()
    {
        var curves = DiagnosticFigures.TuningCurves(_report).ToList();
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
        if (ByScenario(fits => maps.Of(fits.Key, fits)) is not [_, ..] targets)
        {
            return;
        }

        _page.Section("Maps");
        _page.Note("Maps and surfaces of the first replication. The panels of a target share one colour scale, which ends at "
            + "the middle 99% of their values.");
        Draw(targets, _page.Heading, "Other scenarios");

        var figures = new ParticleFigures(Layout, maps);
        if (ByScenario(fits => fits.SelectMany(figures.Of)) is [_, ..] particles)
        {
            _page.Heading("Particles");
            _page.Note("The first replication's top particle, and the next two whose clusters differ from it, if any do. Lines "
                + "are the borders of clusters, and colours are posterior means given the particle. The white maps have the top "
                + "particle's borders, and mark the regions that others cluster differently.");
            Draw(particles, _page.Subheading, "Particles of other scenarios");
        }
    }

    /// <summary>The maps of the first replication in each scenario that has any, the last scenario first.</summary>
    private List<List<MapPanels>> ByScenario(Func<IGrouping<int, ExampleFit>, IEnumerable<MapPanels>> mapsOf)
    {
        var scenarios = _report.Examples.Where(each => each.Fit.Replication == 1).GroupBy(each => each.Scenario);
        var maps = scenarios.OrderByDescending(fits => fits.Key).Select(fits => mapsOf(fits).ToList());
        return [.. maps.Where(rows => rows.Count > 0)];
    }

    private void Draw(List<List<MapPanels>> scenarios, Action<string> heading, string ofOthers)
    {
        Rows(scenarios[0]);
        if (scenarios.Count > 1)
        {
            _page.Folded(ofOthers, () => Rows(scenarios.Skip(1).SelectMany(rows => rows)));
        }

        void Rows(IEnumerable<MapPanels> rows)
        {
            foreach (var row in rows.TakeWhile(_ => !_page.IsFull))
            {
                heading(row.Title);
                _page.Figures(row.Figures);
            }
        }
    }
}
