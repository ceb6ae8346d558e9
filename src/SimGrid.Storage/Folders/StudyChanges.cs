using SimGrid.Storage.Ledgers;
using SimGrid.Studies.Fitting;
using SimGrid.Studies.Planning;

namespace SimGrid.Storage.Folders;

/// <summary>How a plan stands against what a ledger holds: what is done, what is new, and what is outdated and why.</summary>
public sealed class StudyChanges
{
    private readonly OrderedDictionary<string, long> _reasons = [];
    private readonly HashSet<(Cell, FitStatus)> _forget = [];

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
        int[] sizes = [.. layout.Scenarios.Select(
            (_, scenario) => extent?.Replications(scenario) ?? layout.Until?.Min ?? layout.Replications)];
        var each = selection.Scenarios.Sum(scenario => (long)sizes[scenario]);
        Total = each * selection.Methods.Count;
        Most = (long)selection.Scenarios.Count * selection.Methods.Count * layout.Replications;
        ToDoByMethod = [.. layout.Methods.Select((_, method) => selection.Methods.Contains(method) ? each : 0)];
        if (extent is null || old is null)
        {
            Unfinished = selection.Scenarios;
            return;
        }

        var tallies = extent.Tallies();
        var oldScenarios = new Lazy<Dictionary<string, int>>(
            () => Enumerable.Range(0, old.Scenarios.Count).DistinctBy(old.Label).ToDictionary(old.Label));
        var unfinished = new bool[layout.Scenarios.Count];
        var chosen = selection.Methods.ToHashSet();
        foreach (var (method, entry) in layout.Methods.Index())
        {
            var namesake = old.Methods.FirstOrDefault(other => other.Label == entry.Label);
            var twins = old.Methods.Where(other => other.StoreKey == entry.StoreKey).ToList();
            if (twins.Count > 0 && twins.TrueForAll(entry.Outlasts))
            {
                // In every scenario, selected or not: once this study is stored, the shorter timeout is forgotten.
                _forget.UnionWith(Enumerable.Range(0, layout.Scenarios.Count).Select(scenario => layout.Cell(scenario, method))
                    .Where(cell => tallies.GetValueOrDefault(cell).TimedOut > 0).Select(cell => (cell, FitStatus.Timeout)));
            }

            foreach (var scenario in chosen.Contains(method) ? selection.Scenarios : [])
            {
                var cell = layout.Cell(scenario, method);
                var kept = Keep(cell, tallies.GetValueOrDefault(cell), entry.Label, retryFailed);
                ToDoByMethod[method] -= kept;
                unfinished[scenario] |= kept < sizes[scenario];
                if (kept < sizes[scenario] && namesake is not null
                    && oldScenarios.Value.TryGetValue(layout.Label(scenario), out var oldScenario)
                    && new Cell(old.Scenarios[oldScenario].Key, namesake.StoreKey) is var before && before != cell)
                {
                    var causes = Differences("the data", old.DataSettings, layout.DataSettings, before.Scenario != cell.Scenario)
                        .Concat(Differences(entry.Label, namesake.Settings, entry.Settings, before.Method != cell.Method));
                    Outdate(string.Join("; ", causes),
                        Math.Min(sizes[scenario], tallies.GetValueOrDefault(before).Stored) - tallies.GetValueOrDefault(cell)
                            .Stored);
                }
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

    private static IEnumerable<string> Differences(
        string owner, IReadOnlyDictionary<string, string> old, IReadOnlyDictionary<string, string> now, bool keyChanged) =>
            !keyChanged
        ? []
        : old.Keys.Union(now.Keys)
            .Select(name => (Name: name, Old: old.GetValueOrDefault(name, "unset"), Now: now.GetValueOrDefault(name, "unset")))
            .Where(setting => setting.Old != setting.Now)
            .Select(setting => $"{owner}: {setting.Name} changed from {setting.Old} to {setting.Now}")
            .DefaultIfEmpty($"{owner} changed");

    private int Keep(Cell cell, Tally tally, string method, bool retryFailed)
    {
        var again = 0;
        if (retryFailed && tally.Failed > 0)
        {
            _forget.UnionWith([(cell, FitStatus.Failed), (cell, FitStatus.Timeout)]);
            Outdate("they failed, and --retry-failed was given", again = tally.Failed);
        }
        else if (_forget.Contains((cell, FitStatus.Timeout)))
        {
            Outdate($"{method}: they timed out, and the timeout is now longer", again = tally.TimedOut);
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
