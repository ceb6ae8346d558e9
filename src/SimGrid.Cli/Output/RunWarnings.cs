using System.Diagnostics;
using SimGrid.Storage.Folders;
using SimGrid.Storage.Ledgers;
using SimGrid.Storage.Results;
using SimGrid.Studies.Fitting;

namespace SimGrid.Cli.Output;

/// <summary>Prints each warning of a run once, as soon as it is known.</summary>
internal sealed class RunWarnings(Terminal terminal, ResultsFolder folder) : IDisposable
{
    private static readonly TimeSpan LookEvery = TimeSpan.FromSeconds(0.5);

    private readonly HashSet<string> _shown = [];
    private readonly Stopwatch _sinceLook = Stopwatch.StartNew();
    private LedgerReader? _ledger;
    private FailureWatch? _failures;
    private int _findings;

    /// <summary>From now on, a failure is news.</summary>
    public void WatchFailures() => _failures = new FailureWatch(terminal, folder);

    public void ShowLastFailures() => _failures?.ShowRest();

    /// <summary>Cheap enough to call with every report of progress.</summary>
    public void ShowNews(ProgressDisplay progress)
    {
        _failures?.ShowIfDue(progress);
        if (_sinceLook.Elapsed < LookEvery)
        {
            return;
        }

        _sinceLook.Restart();
        _ledger ??= folder.Open();
        var findings = _ledger.Notes(NoteKind.Finding).Count;
        if (findings != _findings)
        {
            _findings = findings;
            progress.Clear();
            ShowFindings(_ledger);
        }
    }

    public void ShowFindings(LedgerReader ledger) => StudyWarnings.Findings(new StudyResults(ledger)).ForEach(Show);

    public void Dispose()
    {
        _ledger?.Dispose();
        _failures?.Dispose();
    }

    public void Show(string warning)
    {
        if (_shown.Add(warning))
        {
            terminal.Warn(warning);
        }
    }
}
