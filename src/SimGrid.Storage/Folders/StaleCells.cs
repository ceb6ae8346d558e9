using SimGrid.Storage.Ledgers;
using SimGrid.Studies.Fitting;
using SimGrid.Studies.Planning;

namespace SimGrid.Storage.Folders;

/// <summary>Finds the cells whose fits must be computed again although their keys still hold.</summary>
internal static class StaleCells
{
    /// <summary>The reason for each. A run of a slice removes the others' too, or its summary would show them.</summary>
    public static Dictionary<Cell, string> Of(StudyLayout layout, ILedgerFits ledger, Renewal renewal)
    {
        var reads = ledger.Notes(NoteKind.Read);
        var needs = ledger.Notes(NoteKind.Need);
        if (reads.Count + needs.Count + renewal.StaleMethods.Count == 0)
        {
            return [];
        }

        var scenarios = layout.Scenarios.Select(scenario => scenario.Key).ToHashSet();
        var methods = layout.Methods.Select(method => method.StoreKey).ToHashSet();
        var changed = reads.Where(IsOfStudy).GroupBy(noted => noted.Note.Name).SelectMany(Changed);
        var stale = changed.GroupBy(noted => noted.Cell, noted => noted.Note.Name)
            .ToDictionary(names => names.Key, names => $"the {names.Min(StringComparer.Ordinal)} changed");
        foreach (var (cell, need) in needs.Where(IsOfStudy))
        {
            stale.TryAdd(cell, need.Name);
        }

        foreach (var method in renewal.StaleMethods.Select(index => layout.Methods[index]))
        {
            foreach (var scenario in scenarios)
            {
                stale.TryAdd(new Cell(scenario, method.StoreKey), $"{method.Label}: a stored fit now comes out otherwise");
            }
        }

        return stale;

        bool IsOfStudy(NotedCell noted) => scenarios.Contains(noted.Cell.Scenario) && methods.Contains(noted.Cell.Method);

        IEnumerable<NotedCell> Changed(IGrouping<string, NotedCell> ofName) =>
            renewal.CurrentRead(ofName.Key) is { } today ? ofName.Where(noted => noted.Note.Text != today) : [];
    }
}
