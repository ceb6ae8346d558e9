using System.CommandLine;
using System.Text;
using SimGrid.Reports.Pages;
using SimGrid.Reports.Summaries;
using SimGrid.Storage.Folders;
using SimGrid.Storage.Results;
using SimGrid.Studies.Measuring;

namespace SimGrid.Cli.Commands;

internal sealed class ReportCommand : FolderCommand
{
    private readonly MeasureOptions _measures;
    private readonly Option<string> _out;
    private readonly Option<string> _figures;
    private readonly RevisionOption _revision = new();

    public ReportCommand()
        : base("report", "Writes one HTML page of tables and figures, which works offline. Works on a partial run.")
    {
        _measures = new MeasureOptions(this);
        _out = Takes<string>("--out", "FILE", "By default DIR/report.html, or for an earlier revision DIR/report-K.html.");
        _figures = Takes<string>("--figures", "DIR", "Also writes each figure there as an SVG file.");
        Add(_revision);
    }

    protected override Task<ExitCode> Execute(Invocation call, ResultsFolder folder)
    {
        using var ledger = _revision.Open(call, folder);
        var usualName = ledger.IsLatest ? "report.html" : $"report-{ledger.Revision}.html";
        var path = call.Get(_out) is { Length: > 0 } chosen ? chosen : Path.Combine(folder.Location, usualName);
        using var scripts = _measures.Scripts(call);
        ledger.InSnapshot(() =>
        {
            var results = new StudyResults(ledger);
            var script = scripts.OfFolders([new NamedResults(folder.Location, results)], call.Catalog, ResultSet.Of(results));
            var asked = _measures.Query(call, results.Layout.Nulls ?? NullValues.Zero, isForPeople: true);
            var query = asked with { Script = script };
            var report = new StudyReport(folder, results, query, call.Terminal.Hints.Replay(folder.Location, results));
            Write(path, report.Html());
            if (call.Get(_figures) is { } figureFolder)
            {
                foreach (var (name, svg) in report.Figures)
                {
                    Write(Path.Combine(figureFolder, name), svg);
                }
            }
        });
        call.Terminal.Out.WriteLine(path);
        return Task.FromResult(ExitCode.Done);
    }

    // Whole or not at all, since a browser may be showing the last one.
    private static void Write(string path, string text) => HeldFiles.Write(path, Encoding.UTF8.GetBytes(text));
}
