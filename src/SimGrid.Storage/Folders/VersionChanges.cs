using SimGrid.Inputs.Messages;
using SimGrid.Storage.Ledgers;
using SimGrid.Studies.Fitting;
using SimGrid.Studies.Planning;

namespace SimGrid.Storage.Folders;

/// <summary>Where a ledger's fits ran under other versions of interpreters and packages than this machine has.</summary>
public sealed class VersionChanges
{
    private readonly Dictionary<Cell, SortedSet<string>> _changes = [];
    private readonly List<string> _methods = [];

    public VersionChanges(StudyLayout layout, Selection selection, ILedgerFits ledger, VersionSource currentVersions)
    {
        var notes = ledger.Notes(NoteKind.Version).ToLookup(noted => noted.Cell.Method);
        var scenarios = notes.Count == 0 ? [] : selection.Scenarios.Select(index => layout.Scenarios[index].Key).ToHashSet();
        foreach (var method in selection.Methods)
        {
            var entry = layout.Methods[method];
            var stored = notes[entry.StoreKey].Where(noted => scenarios.Contains(noted.Cell.Scenario)).ToList();
            if (stored.Count == 0)
            {
                continue;
            }

            List<string> names = [.. stored.Select(noted => noted.Note.Name).Distinct().Order(StringComparer.Ordinal)];
            if (Compare(stored, currentVersions(method, names)))
            {
                _methods.Add(entry.Label);
            }
        }
    }

    /// <summary>Null if no version differs.</summary>
    public string? Warning
    {
        get
        {
            if (_methods.Count == 0)
            {
                return null;
            }

            var changes = _changes.Values.SelectMany(each => each).Distinct().Order(StringComparer.Ordinal);
            return $"stored fits of {Wording.List(_methods)} ran under other versions: {Wording.List(changes)}. "
                + "New fits would be mixed with them; to compute the stored ones again, run with --recompute-versions";
        }
    }

    /// <summary>Null if the cell's fits all ran under today's versions.</summary>
    internal string? Of(Cell cell) => _changes.TryGetValue(cell, out var changes) ? Wording.List(changes) : null;

    private bool Compare(List<NotedCell> stored, IReadOnlyList<CellNote> current)
    {
        var today = current.ToLookup(note => note.Name, note => note.Text);
        var differing = stored.FindAll(each => today.Contains(each.Note.Name) && !today[each.Note.Name].Contains(each.Note.Text));
        foreach (var (cell, note) in differing)
        {
            _changes.TryAdd(cell, new SortedSet<string>(StringComparer.Ordinal));
            _changes[cell].Add($"{note.Name} was {note.Text} and is now {today[note.Name].First()}");
        }

        return differing.Count > 0;
    }
}
