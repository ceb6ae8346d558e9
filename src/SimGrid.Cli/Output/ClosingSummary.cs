using SimGrid.Cli.Commands;
using SimGrid.Reports.Summaries;
using SimGrid.Reports.Tables;
using SimGrid.Storage.Folders;
using SimGrid.Storage.Ledgers;
using SimGrid.Storage.Results;
using SimGrid.Studies.Measuring;

namespace SimGrid.Cli.Output;

/// <summary>The summary that ends a run. Unless it is large, it is worked out while the tables are being written.</summary>
internal sealed class ClosingSummary : IDisposable
{
    private const int MostLines = 200;
    private const int MostFitsAhead = 500_000;

    private readonly ResultsFolder _folder;
    private readonly LedgerReader _ledger;
    private readonly StudyResults _results;
    private readonly Task<Worked>? _ahead;

    /// <param name="startsAhead">False if it must wait for the measures of a script to be stored.</param>
    public ClosingSummary(ResultsFolder folder, bool startsAhead, long fits)
    {
        _folder = folder;
        _ledger = folder.Open();
        _results = new StudyResults(_ledger);
        _ahead = startsAhead && fits <= MostFitsAhead && !IsTooLong ? Task.Run(Work) : null;
    }

    private bool IsTooLong => (long)_results.Layout.Scenarios.Count * _results.Layout.Methods.Count > MostLines;

    /// <summary>What must be said even where no table is shown.</summary>
    public static void ShowTroubles(Terminal terminal, ResultsFolder folder, StudyResults results)
    {
        SummaryDisplay.Failures(terminal, results, terminal.Hints.Replay(folder.Location, results));
        SummaryDisplay.Warnings(terminal, results);
    }

    public void Show(Terminal terminal)
    {
        var folder = Phrases.Argument(_folder.Location);
        if (IsTooLong)
        {
            terminal.Note($"The summary is too long to show here. See it with: simgrid summarize {folder}");
            ShowTroubles(terminal, _folder, _results);
            return;
        }

        terminal.Note("");
        var (summary, tables, lacksElements) = _ahead?.GetAwaiter().GetResult() ?? WorkInFreedMemory();
        SummaryWriter.Wide(tables, SummaryFormat.Table, terminal.Out, terminal.Width);
        SummaryDisplay.Completeness(terminal, _results);
        SummaryDisplay.Notes(terminal, summary, terminal.Hints.Replay(_folder.Location, _results));
        SummaryDisplay.Warnings(terminal, _results);
        var more = lacksElements ? "each element and every measure" : "every measure";
        terminal.Note($"For {more}: simgrid summarize {folder}. For figures: simgrid report {folder}");
    }

    public void Dispose()
    {
        ((Task?)_ahead)?.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing).GetAwaiter().GetResult();
        _ledger.Dispose();
    }

    // The silo's and the tables' buffers go back to the system first, so that the summary does not add to the peak.
    private Worked WorkInFreedMemory()
    {
        GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive);
        return Work();
    }

    private Worked Work()
    {
        string[] unshown = [MeasureNames.Median, MeasureNames.MedianVariance, MeasureNames.Power];
        var query = new SummaryQuery { IsForPeople = true, Elements = ElementView.ShortNamed, Without = unshown };
        var results = ResultSet.Of(_results);
        var script = SummaryScripts.OfRun(_folder, _results);
        var summary = new Summary(results, query with { Script = script });
        var rows = MainMeasures.Of(summary.Rows()).ToList();
        var ofElements = rows.Where(row => row.Measure.Element is not null);
        var lines = ofElements.DistinctBy(row => (row.Scenario, row.Method, row.Measure.Target, row.Measure.Element)).Count();
        var lacksElements = lines > MostLines;
        if (lacksElements)
        {
            rows.RemoveAll(row => row.Measure.Element is not null);
        }

        return new Worked(summary, [.. new Pivot(summary, [], []).Tables(rows)], lacksElements);
    }

    private sealed record Worked(Summary Summary, List<WideTable> Tables, bool LacksElements);
}
