using System.Diagnostics;
using SimGrid.Inputs.Messages;
using SimGrid.Storage.Ledgers;
using SimGrid.Studies.Fitting;
using SimGrid.Studies.Planning;

namespace SimGrid.Storage.Folders;

/// <summary>Where a ledger's fits ran under other versions of interpreters and packages than this machine has.</summary>
public sealed class VersionChanges
{
    // After this long, each method that is still to be checked has only one fit repeated.
    private static readonly TimeSpan LongCheck = TimeSpan.FromSeconds(20);

    private readonly Dictionary<Cell, SortedSet<string>> _changes = [];
    private readonly List<int> _methods = [];
    private readonly StudyLayout _layout;

    public VersionChanges(StudyLayout layout, Selection selection, ILedgerFits ledger, VersionSource currentVersions)
    {
        _layout = layout;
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
                _methods.Add(method);
            }
        }
    }

    /// <summary>Null if no version differs.</summary>
    public string? Description
    {
        get
        {
            var labels = _methods.ConvertAll(method => _layout.Methods[method].Label);
            var changes = _changes.Values.SelectMany(each => each).Distinct().Order(StringComparer.Ordinal);
            return labels is []
                ? null
                : $"stored fits of {Wording.List(labels)} ran under other versions: {Wording.List(changes)}";
        }
    }

    /// <summary>Repeats a few of those fits here, so that no others are added to them unless the bits agree.</summary>
    /// <param name="leaving">Cells that are to be computed again anyway.</param>
    /// <exception cref="InputException">One comes out otherwise.</exception>
    public void Confirm(Plan plan, ILedgerFits ledger, IEnumerable<Cell> leaving, CancellationToken cancellation)
    {
        var clock = Stopwatch.StartNew();
        var cells = _changes.Keys.Except(leaving).ToHashSet();
        foreach (var method in _methods)
        {
            var samples = SampleFit.Of(_layout, ledger, method, cells.Contains, SampleFit.Few);
            var due = samples.TakeWhile((_, index) => index == 0 || clock.Elapsed < LongCheck);
            if (due.Select(fit => fit.DifferenceHere(plan, cancellation)).OfType<string>().FirstOrDefault() is { } difference)
            {
                throw new InputException(
                    new Place(_layout.Name),
                    $"{Description}. Here {difference} comes out otherwise, so new fits cannot be mixed with them. Go back to "
                    + "those versions, or compute the stored fits again with --recompute-versions");
            }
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
