using System.Globalization;
using SimGrid.Studies.Fitting;
using SimGrid.Studies.Planning;

namespace SimGrid.Storage.Ledgers;

/// <summary>A note and the cell that it is true of.</summary>
public readonly record struct NotedCell(Cell Cell, CellNote Note);

/// <summary>The notes that some fits give their cell. A fit that is like the one before costs a few comparisons.</summary>
/// <param name="namesTargets">Notes the targets too, to set them against the truths that a script generates.</param>
public sealed class GatheredNotes(Cell cell, bool namesTargets)
{
    /// <summary>A script that makes up new names in every fit must not fill the ledger with them.</summary>
    internal const int MostTargets = 1_000;

    private readonly HashSet<CellNote> _notes = [];
    private IReadOnlyList<CellNote>? _lastNotes;
    private IReadOnlyList<ScoredTarget> _lastTargets = [];
    private bool _hasSaved;
    private int _targets;

    public IEnumerable<NotedCell> All => _notes.Select(note => new NotedCell(cell, note));

    public void Add(FitRecord record)
    {
        if (!ReferenceEquals(record.Notes, _lastNotes))
        {
            _notes.UnionWith(record.Notes);
            _lastNotes = record.Notes;
        }

        if (record.Need() is { } need)
        {
            _notes.Add(new CellNote(NoteKind.Need, need.Message));
        }

        if (record.Saved is not null && !_hasSaved)
        {
            _notes.Add(new CellNote(NoteKind.Saved, ""));
            _hasSaved = true;
        }

        if (!IsLikeLast(record.Targets))
        {
            AddTargets(record.Targets);
            _lastTargets = record.Targets;
        }
    }

    private bool IsLikeLast(IReadOnlyList<ScoredTarget> targets)
    {
        if (targets.Count != _lastTargets.Count)
        {
            return false;
        }

        for (var i = 0; i < targets.Count; i++)
        {
            var target = targets[i];
            var last = _lastTargets[i];
            if (target.Name != last.Name || target.Method != last.Method)
            {
                return false;
            }
        }

        return true;
    }

    private void AddTargets(IReadOnlyList<ScoredTarget> targets)
    {
        foreach (var target in targets)
        {
            var name = target.Estimates?.TruthName ?? target.Name;
            if (namesTargets && _targets < MostTargets && _notes.Add(new CellNote(NoteKind.Target, name)))
            {
                _targets++;
            }
        }

        foreach (var (place, method) in targets.Select(target => target.Method).OfType<string>().Distinct().Index())
        {
            _notes.Add(new CellNote(NoteKind.Method, method, place.ToString(CultureInfo.InvariantCulture)));
        }
    }
}
