using SimGrid.Studies.Planning;

namespace SimGrid.Storage.Folders;

/// <summary>The form of a study that a ledger last ran, set against the form that it has now.</summary>
internal sealed class EarlierStudy(StudyLayout old, StudyLayout now)
{
    // The settings whose values would tell the user nothing.
    private static readonly string[] Hashed = ["the content of ", "the form of ", "the session's "];

    private readonly Lazy<Dictionary<string, int>> _scenarioByLabel =
        new(() => Enumerable.Range(0, old.Scenarios.Count).DistinctBy(old.Label).ToDictionary(old.Label));

    /// <summary>The earlier method that had this one's label, if any had.</summary>
    public MethodEntry? Namesake(MethodEntry method) => old.Methods.FirstOrDefault(other => other.Label == method.Label);

    /// <summary>Whether the method's fits were stored before, and only ever under a shorter timeout.</summary>
    public bool HadShorterTimeout(MethodEntry method)
    {
        var twins = old.Methods.Where(other => other.StoreKey == method.StoreKey).ToList();
        return twins.Count > 0 && twins.TrueForAll(method.Outlasts);
    }

    /// <summary>Where an earlier method's fits are in the scenario that had this one's label, if any had.</summary>
    public Cell? CellOf(int scenario, MethodEntry namesake)
    {
        if (!_scenarioByLabel.Value.TryGetValue(now.Label(scenario), out var oldScenario))
        {
            return null;
        }

        return new Cell(old.Scenarios[oldScenario].Key, namesake.StoreKey);
    }

    /// <summary>Says which settings moved a method's fits from one cell to another.</summary>
    public string WhatChanged(MethodEntry namesake, Cell before, MethodEntry method, Cell cell)
    {
        var causes = new List<string>();
        if (before.Scenario != cell.Scenario)
        {
            causes.AddRange(Differences("the data", old.DataSettings, now.DataSettings));
        }

        if (before.Method != cell.Method)
        {
            causes.AddRange(Differences(method.Label, namesake.Settings, method.Settings));
        }

        return string.Join("; ", causes);
    }

    private static List<string> Differences(
        string owner, IReadOnlyDictionary<string, string> before, IReadOnlyDictionary<string, string> after)
    {
        var changed = before.Keys.Union(after.Keys).Where(name => Value(before, name) != Value(after, name)).ToList();

        // A script that a package wrote is no file that its user knows.
        if (changed.Exists(name => name.StartsWith("the session's ", StringComparison.Ordinal)))
        {
            changed.RemoveAll(name => name.StartsWith("the content of ", StringComparison.Ordinal));
        }

        return changed.Count > 0 ? changed.ConvertAll(Describe) : [$"{owner} changed"];

        string Describe(string name) => Array.Exists(Hashed, start => name.StartsWith(start, StringComparison.Ordinal))
            ? $"{owner}: {name} changed"
            : $"{owner}: {name} changed from {Value(before, name)} to {Value(after, name)}";

        static string Value(IReadOnlyDictionary<string, string> settings, string name) =>
            settings.GetValueOrDefault(name, "unset");
    }
}
