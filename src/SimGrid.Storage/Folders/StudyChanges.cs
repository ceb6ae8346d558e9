using SimGrid.Storage.Ledgers;
using SimGrid.Studies.Fitting;
using SimGrid.Studies.Planning;

namespace SimGrid.Storage.Folders;

/// <summary>How a plan stands against what a ledger holds: what is done, what is new, and what is outdated and why.</summary>
public sealed class StudyChanges
{
    private readonly OrderedDictionary<string, long> _reasons = [];
    private readonly HashSet<StaleFits> _forget = [];
    private readonly SortedSet<string> _whyForget = new(StringComparer.Ordinal);
    private readonly List<SetAsideCell> _setAside = [];
    private readonly StudyLayout _layout;
    private readonly Extent? _extent;
    private readonly Renewal? _renewal;
    private readonly VersionChanges? _versions;
    private readonly Dictionary<Cell, string> _stale = [];

    // The replications that each scenario should have.
    private readonly int[] _sizes;

    /// <param name="renewal">Null where no run is about to start, and stored fits are only counted.</param>
    public StudyChanges(StudyLayout layout, Selection selection, LedgerReader? ledger, Renewal? renewal = null)
        : this(layout, selection, ExtentOf(layout, ledger), ledger?.Study, renewal)
    {
    }

    public StudyChanges(Extent extent, Selection selection, StoredStudy? old = null, Renewal? renewal = null)
        : this(extent.Layout, selection, extent, old, renewal)
    {
    }

    // The old study is the form that the ledger last ran.
    private StudyChanges(StudyLayout layout, Selection selection, Extent? extent, StoredStudy? old, Renewal? renewal)
    {
        _layout = layout;
        _extent = extent;
        _renewal = renewal;
        _sizes = [.. layout.Scenarios.Select(
            (_, scenario) => extent?.Replications(scenario) ?? layout.Until?.Min ?? layout.MostReplications(scenario))];

        var perMethod = selection.Scenarios.Sum(scenario => (long)_sizes[scenario]);
        Total = perMethod * selection.Methods.Count;
        Most = selection.Scenarios.Sum(scenario => (long)layout.MostReplications(scenario)) * selection.Methods.Count;
        ToDoByMethod = [.. layout.Methods.Select((_, method) => selection.Methods.Contains(method) ? perMethod : 0)];
        if (extent is null)
        {
            Unfinished = selection.Scenarios;
            return;
        }

        var tallies = extent.Tallies();
        if (renewal is not null)
        {
            _versions = new VersionChanges(layout, selection, extent.Ledger, renewal.CurrentVersions);
            _stale = StaleCells.Of(layout, extent.Ledger, renewal);
            foreach (var (cell, reason) in _stale.Where(stale => tallies.GetValueOrDefault(stale.Key).Stored > 0))
            {
                ForgetWhole(cell);
                _whyForget.Add(reason);
            }
        }

        var earlier = new EarlierStudy(old?.Layout ?? layout, layout);
        var chosen = selection.Methods.ToHashSet();
        var unfinished = new bool[layout.Scenarios.Count];
        foreach (var (method, entry) in layout.Methods.Index())
        {
            if (earlier.HadShorterTimeout(entry))
            {
                ForgetTimeouts(method, tallies);
            }

            if (chosen.Contains(method))
            {
                CountStored(method, selection.Scenarios, tallies, earlier, unfinished);
            }
        }

        var undecided = selection.Scenarios.Where(extent.AwaitsSummary).ToHashSet();
        Undecided = undecided.Count;
        Unfinished = [.. selection.Scenarios.Where(scenario => unfinished[scenario] || undecided.Contains(scenario))];
    }

    /// <summary>The scenarios that have fits to run.</summary>
    public IReadOnlyList<int> Unfinished { get; }

    /// <summary>How many scenarios wait for a summary's script to say whether they go on. They are unfinished too.</summary>
    public int Undecided { get; }

    /// <summary>Whether a run would find nothing to do.</summary>
    public bool IsComplete => New == 0 && Undecided == 0;

    /// <summary>Under a stopping rule, the fits up to each scenario's next look.</summary>
    public long Total { get; }

    /// <summary>The fits if no scenario stops early.</summary>
    public long Most { get; }

    /// <summary>Fits that succeeded and still hold.</summary>
    public long Done { get; private set; }

    /// <summary>Fits that failed and will not be tried again.</summary>
    public long Failed { get; private set; }

    public long Outdated => _reasons.Values.Sum();

    /// <summary>Fits that will not be run, since their methods are set aside.</summary>
    public long SetAside => _setAside.Sum(cell => (long)cell.FitsLeft);

    /// <summary>By method, and then by scenario.</summary>
    public IReadOnlyList<SetAsideCell> SetAsideCells => _setAside;

    public long New => Total - Done - Failed - Outdated - SetAside;

    /// <summary>How many fits are outdated for each reason.</summary>
    public IReadOnlyDictionary<string, long> Reasons => _reasons;

    /// <summary>New and outdated fits, by the method's index in the layout.</summary>
    public long[] ToDoByMethod { get; }

    /// <summary>The fits to remove from the ledger, so that they run again.</summary>
    public IReadOnlyCollection<StaleFits> Forget => _forget;

    /// <summary>The cells that lose all their fits.</summary>
    public IEnumerable<Cell> LeavingCells => _forget.Where(fits => fits.Status == FitStatus.Ok).Select(fits => fits.Cell);

    /// <summary>Why fits are removed although their keys still hold.</summary>
    public IEnumerable<string> WhyForget => _whyForget;

    /// <summary>The stored fits that ran under other versions; null if they are to be computed again.</summary>
    public VersionChanges? OtherVersions => _renewal is { RecomputeVersions: false } ? _versions : null;

    /// <summary>Whether chains must start afresh too, since the script that drew their data may now draw others.</summary>
    public bool ForgetsCheckpoints => _layout.HasScriptedData() && LeavingCells.Any();

    private static Extent? ExtentOf(StudyLayout layout, LedgerReader? ledger) =>
        ledger is null ? null : (ledger.Study with { Layout = layout }).ExtentIn(ledger);

    // In every scenario, selected or not: once this study is stored, the shorter timeout is forgotten.
    private void ForgetTimeouts(int method, Dictionary<Cell, Tally> tallies)
    {
        for (var scenario = 0; scenario < _layout.Scenarios.Count; scenario++)
        {
            var cell = _layout.Cell(scenario, method);
            if (tallies.GetValueOrDefault(cell).TimedOut > 0)
            {
                _forget.Add(new StaleFits(cell, FitStatus.Timeout));
            }
        }
    }

    /// <summary>Counts what the ledger has of one method, and marks the scenarios in which it lacks fits.</summary>
    private void CountStored(
        int method, IReadOnlyList<int> scenarios, Dictionary<Cell, Tally> tallies, EarlierStudy earlier, bool[] unfinished)
    {
        var entry = _layout.Methods[method];
        var namesake = earlier.Namesake(entry);
        foreach (var scenario in scenarios)
        {
            var cell = _layout.Cell(scenario, method);
            var tally = tallies.GetValueOrDefault(cell);
            var kept = Keep(cell, tally, entry.Label);
            ToDoByMethod[method] -= kept;
            if (kept >= _sizes[scenario])
            {
                continue;
            }

            var keepsOnlyFailures = kept == tally.Stored && tally is { Ok: 0, Failed: >= SetAsideRule.Replications };
            if (keepsOnlyFailures && _extent!.IsSetAside(cell))
            {
                var left = _sizes[scenario] - kept;
                _setAside.Add(new SetAsideCell(scenario, method, left));
                ToDoByMethod[method] -= left;
                continue;
            }

            unfinished[scenario] = true;
            if (namesake is not null && earlier.CellOf(scenario, namesake) is { } before && before != cell)
            {
                var storedBefore = Math.Min(_sizes[scenario], tallies.GetValueOrDefault(before).Stored);
                Outdate(earlier.WhatChanged(namesake, before, entry, cell), storedBefore - tally.Stored);
            }
        }
    }

    /// <summary>Counts a cell's fits as done, failed or to be tried again, and returns how many stay.</summary>
    private int Keep(Cell cell, Tally tally, string method)
    {
        if (_stale.TryGetValue(cell, out var reason))
        {
            Outdate(reason, tally.Stored);
            return 0;
        }

        if (_renewal is { RecomputeVersions: true } && _versions?.Of(cell) is { } changed)
        {
            ForgetWhole(cell);
            OutdateForgotten($"{method}: {changed}", tally.Stored);
            return 0;
        }

        var again = CountRetries(cell, tally, method);
        Done += tally.Ok;
        Failed += tally.Failed - again;
        return tally.Stored - again;
    }

    private void ForgetWhole(Cell cell) =>
        _forget.UnionWith(Enum.GetValues<FitStatus>().Select(status => new StaleFits(cell, status)));

    private int CountRetries(Cell cell, Tally tally, string method)
    {
        if (_renewal is { RetryFailed: true } && tally.Failed > 0)
        {
            _forget.Add(new StaleFits(cell, FitStatus.Failed));
            _forget.Add(new StaleFits(cell, FitStatus.Timeout));
            OutdateForgotten("they failed, and --retry-failed was given", tally.Failed);
            return tally.Failed;
        }

        var timedOut = _forget.Contains(new StaleFits(cell, FitStatus.Timeout)) ? tally.TimedOut : 0;
        if (timedOut > 0)
        {
            OutdateForgotten($"{method}: they timed out, and the timeout is now longer", timedOut);
        }

        return timedOut;
    }

    private void OutdateForgotten(string reason, int count)
    {
        _whyForget.Add(reason);
        Outdate(reason, count);
    }

    private void Outdate(string reason, int count)
    {
        if (count > 0)
        {
            _reasons[reason] = _reasons.GetValueOrDefault(reason) + count;
        }
    }
}
