using SimGrid.Storage.Folders;
using SimGrid.Studies.Fitting;
using SimGrid.Studies.Planning;

namespace SimGrid.Storage.Ledgers;

/// <summary>Gives one ledger what another has of a study. It can be repeated, and cut off at any moment.</summary>
public sealed class LedgerCopy(StudyLayout layout, ILedger source, ILedger destination)
{
    private readonly ReplicationRange _all = new(1, layout.Replications);
    private readonly Dictionary<Cell, long> _editsCopied = [];

    /// <summary>Copies the fits that are new since the last call, and returns the source's counts.</summary>
    public Dictionary<Cell, Tally> NewFits()
    {
        var tallies = source.Tallies(layout.Replications);
        var changed = Cells(tallies).Where(cell => _editsCopied.GetValueOrDefault(cell) != tallies[cell].Edits).ToList();
        Copy(changed.SelectMany(cell => destination.Missing(cell, _all).SelectMany(gap => Entries(cell, gap))));
        changed.ForEach(cell => _editsCopied[cell] = tallies[cell].Edits);
        return tallies;
    }

    /// <summary>Copies fits, successes that the destination has as failures, notes, folds and checkpoints.</summary>
    internal void Everything()
    {
        var tallies = NewFits();
        CopySuccessesOverFailures(tallies);
        CopyFindings(tallies);
        CopyFolds();
        CopyLaterCheckpoints();
    }

    private void CopySuccessesOverFailures(Dictionary<Cell, Tally> inSource)
    {
        var inDestination = destination.Tallies(layout.Replications);
        Copy(Cells(inSource).Where(HasOtherFailures).SelectMany(cell => Entries(cell, _all)));

        bool HasOtherFailures(Cell cell)
        {
            var failed = inDestination.GetValueOrDefault(cell).Failed;
            return failed > 0 && failed != inSource[cell].Failed;
        }
    }

    // Other notes travel only with fits, or a cell would be said to have versions that none of its fits ran under.
    private void CopyFindings(Dictionary<Cell, Tally> inSource)
    {
        var cells = Cells(inSource).ToHashSet();
        NoteKind[] kinds = [NoteKind.Finding, NoteKind.SummaryError];
        var findings = kinds.SelectMany(source.Notes).Where(noted => cells.Contains(noted.Cell)).ToList();
        if (findings.Count > 0)
        {
            destination.Commit([new() { Notes = findings }]);
        }
    }

    private IEnumerable<(LedgerEntry Entry, Machine Machine)> Entries(Cell cell, ReplicationRange range) =>
        source.Entries(cell, range, withSaved: true);

    private IEnumerable<NotedCell> NotesOf(Cell cell) => source.Notes(cell).Select(note => new NotedCell(cell, note));

    private void CopyFolds()
    {
        for (var page = source.FoldsAfter(default); page.Count > 0; page = source.FoldsAfter(page[^1].Key))
        {
            destination.Commit([new() { Folds = page }]);
        }
    }

    private void CopyLaterCheckpoints()
    {
        var saved = destination.Checkpoints();
        foreach (var (key, seconds) in source.Checkpoints())
        {
            var isLater = !saved.TryGetValue(key, out var savedSeconds) || seconds > savedSeconds;
            if (isLater && source.Checkpoint(key) is { } checkpoint)
            {
                destination.Commit([new() { Checkpoint = (key, checkpoint) }]);
            }
        }
    }

    private IEnumerable<Cell> Cells(Dictionary<Cell, Tally> tallies) =>
        layout.Cells().Where(cell => tallies.GetValueOrDefault(cell).Stored > 0).Distinct();

    private void Copy(IEnumerable<(LedgerEntry Entry, Machine Machine)> rows)
    {
        var batches = LedgerPages.InBatches(rows, row => row.Entry.Bytes, mostItems: LedgerPages.MostRows);
        foreach (var fits in batches.SelectMany(batch => batch.GroupBy(row => row.Machine, row => row.Entry)))
        {
            // Read after the fits, the notes hold all that was committed with them.
            var notes = fits.Select(fit => fit.Cell).Distinct().SelectMany(NotesOf);
            destination.Commit([new() { Fits = [.. fits], Notes = [.. notes], Machine = fits.Key }]);
        }
    }
}
