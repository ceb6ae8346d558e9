using System.Diagnostics;
using SimGrid.Inputs.Messages;
using SimGrid.Reports.Summaries;
using SimGrid.Storage.Folders;
using SimGrid.Storage.Ledgers;
using SimGrid.Studies.Planning;

namespace SimGrid.Cli.Output;

/// <summary>
/// Prints each method's first failure of a run, and the first scenario in which all its first fits fail alike. It reads the
/// folder's ledger, so it is the same for a run here and on a cluster.
/// </summary>
internal sealed class FailureWatch : IDisposable
{
    private const int RestPerWork = 20;
    private const int MostLines = 12;

    private readonly Terminal _terminal;
    private readonly ResultsFolder _folder;
    private readonly LedgerReader _ledger;
    private readonly StudyLayout _layout;
    private readonly ILookup<Key, int> _scenarios;
    private readonly ILookup<Key, int> _methods;

    // For the cells that had failures before this run: the replications in which a failure is news.
    private readonly Dictionary<Cell, List<ReplicationRange>> _lacked;
    private readonly HashSet<Key> _toldFailure = [];
    private readonly HashSet<Key> _toldSetAside = [];
    private readonly Stopwatch _sinceLook = Stopwatch.StartNew();
    private Dictionary<Cell, int> _failures;
    private TimeSpan _rest;

    /// <summary>Make it once the study is stored, and before any fit runs.</summary>
    public FailureWatch(Terminal terminal, ResultsFolder folder)
    {
        _terminal = terminal;
        _folder = folder;
        _ledger = folder.Open();
        _layout = _ledger.Study.Layout;
        _scenarios = _layout.Scenarios.Index().ToLookup(scenario => scenario.Item.Key, scenario => scenario.Index);
        _methods = _layout.Methods.Index().ToLookup(method => method.Item.StoreKey, method => method.Index);
        _failures = _ledger.Failures();
        _lacked = _failures.Keys.Where(IsOfStudy).ToDictionary(cell => cell, cell => _ledger.Missing(cell, Replications));
    }

    private ReplicationRange Replications => new(1, _layout.Replications);

    /// <summary>Cheap enough to call with every report of progress.</summary>
    public void ShowIfDue(ProgressDisplay progress)
    {
        if (_sinceLook.Elapsed >= _rest)
        {
            var began = Stopwatch.GetTimestamp();
            var hasTold = Look(progress.Clear);
            _rest = hasTold ? TimeSpan.Zero : RestPerWork * Stopwatch.GetElapsedTime(began);
            _sinceLook.Restart();
        }
    }

    /// <summary>For what came after the last report of progress.</summary>
    public void ShowRest() => Look(makeWay: () => { });

    public void Dispose() => _ledger.Dispose();

    private bool IsOfStudy(Cell cell) => _scenarios.Contains(cell.Scenario) && _methods.Contains(cell.Method);

    // Returns whether there was anything to tell.
    private bool Look(Action makeWay)
    {
        var hasTold = false;
        var before = _failures;
        _failures = _ledger.Failures();
        var grown = _failures.Keys.Where(cell => _failures[cell] > before.GetValueOrDefault(cell) && IsOfStudy(cell));
        foreach (var cell in grown.OrderBy(cell => (ScenarioOf(cell), MethodOf(cell))))
        {
            List<string> lines = [.. FirstFailure(cell), .. SettingAside(cell)];
            if (lines.Count > 0)
            {
                makeWay();
                lines.ForEach(_terminal.Note);
                hasTold = true;
            }
        }

        return hasTold;
    }

    private int ScenarioOf(Cell cell) => _scenarios[cell.Scenario].First();

    private int MethodOf(Cell cell) => _methods[cell.Method].First();

    private string NameOf(Cell cell) => Wording.Quote(_layout.Methods[MethodOf(cell)].Label);

    private string Where(Cell cell) => _layout.Factors.Count == 0 ? "" : $" in {_layout.Label(ScenarioOf(cell))}";

    private List<string> FirstFailure(Cell cell)
    {
        if (_toldFailure.Contains(cell.Method))
        {
            return [];
        }

        var ranges = _lacked.GetValueOrDefault(cell) ?? [Replications];
        if (ranges.Select(range => _ledger.FirstFailure(cell, range)).FirstOrDefault(found => found is not null) is not { } fit)
        {
            return [];
        }

        // The session sends what was lacking, and starts again.
        if (fit.Record.Need() is not null)
        {
            return [];
        }

        _toldFailure.Add(cell.Method);
        var message = (fit.Record.Message ?? "").Split('\n');
        var place = new FitPlace(ScenarioOf(cell), MethodOf(cell), fit.Replication);
        return
        [
            $"First failure of {NameOf(cell)}{Where(cell)}: {message[0]}",
            .. message.Skip(1).Take(MostLines).Select(line => $"    {line}"),
            $"    {_terminal.Hints.Replay(_folder.Location, _layout, place)}",
        ];
    }

    private List<string> SettingAside(Cell cell)
    {
        var study = _ledger.Study;
        var mayBeNews = !study.KeepsGoing && _failures[cell] >= SetAsideRule.Replications && !_toldSetAside.Contains(cell.Method);
        if (!mayBeNews || _ledger.Extent.SetAsideRule.Of(cell) != SetAsideDecision.SetAside)
        {
            return [];
        }

        if (_ledger.Extent.Replications(ScenarioOf(cell)) <= SetAsideRule.Replications)
        {
            return [];
        }

        _toldSetAside.Add(cell.Method);
        var first = $"The first {SetAsideRule.Replications} replications of {NameOf(cell)}{Where(cell)}";
        return [$"{first} all failed alike, so the rest are set aside."];
    }
}
