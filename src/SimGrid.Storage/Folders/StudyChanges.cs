using SimGrid.Storage.Ledgers;
using SimGrid.Studies.Fitting;
using SimGrid.Studies.Planning;

namespace SimGrid.Storage.Folders;

/// <summary>How a plan stands against what a ledger holds: what is done, what is new, and what is outdated and why.</summary>
public sealed class StudyChanges
{
    private readonly OrderedDictionary<string, long> _reasons = [];
    private readonly HashSet<(Cell, FitStatus)> _forget = [];
    private readonly StudyLayout _layout;
    private readonly bool _retryFailed;

    // The replications that each scenario should have.
    private readonly int[] _sizes;

    public StudyChanges(StudyLayout layout, Selection selection, LedgerReader? ledger, bool retryFailed = false)
        : this(layout, selection, ledger is null ? null : new Extent(layout, ledger), ledger?.Study.Layout, retryFailed)
    {
    }

    public StudyChanges(Extent extent, Selection selection, StudyLayout? old = null, bool retryFailed = false)
        : this(extent.Layout, selection, extent, old ?? extent.Layout, retryFailed)
    {
    }

    // The old layout is the form of the study that the ledger last ran.
    private StudyChanges(StudyLayout layout, Selection selection, Extent? extent, StudyLayout? old, bool retryFailed)
    {
        _layout = layout;
        _retryFailed = retryFailed;
        var firstSize = layout.Until?.Min ?? layout.Replications;
        _sizes = [.. layout.Scenarios.Select((_, scenario) => extent?.Replications(scenario) ?? firstSize)];

        var perMethod = selection.Scenarios.Sum(scenario => (long)_sizes[scenario]);
        Total = perMethod * selection.Methods.Count;
        Most = (long)selection.Scenarios.Count * selection.Methods.Count * layout.Replications;
        ToDoByMethod = [.. layout.Methods.Select((_, method) => selection.Methods.Contains(method) ? perMethod : 0)];
        if (extent is null || old is null)
        {
            Unfinished = selection.Scenarios;
            return;
        }

        var tallies = extent.Tallies();
        var earlier = new EarlierStudy(old, layout);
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

        Unfinished = [.. selection.Scenarios.Where(scenario => unfinished[scenario])];
    }

    /// <summary>The scenarios that have fits to run.</summary>
    public IReadOnlyList<int> Unfinished { get; }

    /// <summary>Under a stopping rule, the fits up to each scenario's next look.</summary>
    public long Total { get; }

    /// <summary>The fits if no scenario stops early.</summary>
    public long Most { get; }

    /// <summary>Fits that succeeded and still hold.</summary>
    public long Done { get; private set; }

    /// <summary>Fits that failed and will not be tried again.</summary>
    public long Failed { get; private set; }

    public long Outdated => _reasons.Values.Sum();

    public long New => Total - Done - Failed - Outdated;

    /// <summary>How many fits are outdated for each reason.</summary>
    public IReadOnlyDictionary<string, long> Reasons => _reasons;

    /// <summary>New and outdated fits, by the method's index in the layout.</summary>
    public long[] ToDoByMethod { get; }

    /// <summary>The failures to remove from the ledger, so that they run again.</summary>
    public IReadOnlyCollection<(Cell Cell, FitStatus Status)> Forget => _forget;

    // In every scenario, selected or not: once this study is stored, the shorter timeout is forgotten.
    private void ForgetTimeouts(int method, Dictionary<Cell, Tally> tallies)
    {
        for (var scenario = 0; scenario < _layout.Scenarios.Count; scenario++)
        {
            var cell = _layout.Cell(scenario, method);
            if (tallies.GetValueOrDefault(cell).TimedOut > 0)
            {
                _forget.Add((cell, FitStatus.Timeout));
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
        var again = 0;
        if (_retryFailed && tally.Failed > 0)
        {
            _forget.Add((cell, FitStatus.Failed));
            _forget.Add((cell, FitStatus.Timeout));
            again = tally.Failed;
            Outdate("they failed, and --retry-failed was given", again);
        }
        else if (_forget.Contains((cell, FitStatus.Timeout)))
        {
            again = tally.TimedOut;
            Outdate($"{method}: they timed out, and the timeout is now longer", again);
        }

        Done += tally.Ok;
        Failed += tally.Failed - again;
        return tally.Stored - again;
    }

    private void Outdate(string reason, int count)
    {
        if (count > 0)
        {
            _reasons[reason] = _reasons.GetValueOrDefault(reason) + count;
        }
    }
}
