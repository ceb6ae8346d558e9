using System.Text.Json;
using SimGrid.Storage.Folders;

namespace SimGrid.Storage.Ledgers;

/// <summary>Adds revisions to a ledger, inside the caller's transaction.</summary>
internal sealed class RevisionWriter(Database database)
{
    /// <param name="losingFits">The cells that the caller is about to remove fits from.</param>
    /// <param name="why">The reasons for that.</param>
    public void Store(StoredStudy study, IReadOnlyList<long> losingFits, IEnumerable<string> why)
    {
        var (description, scenarios) = study.Pack();
        var latest = database.Number("SELECT max(number) FROM revisions") ?? 0;
        var changes = latest == 0 ? [] : FormChanges.Between(LedgerReader.ReadStudy(database, "revisions", latest), study);
        if (latest > 0 && changes.Count == 0 && losingFits.Count == 0)
        {
            // The run's own options may differ.
            database.Execute("UPDATE revisions SET description = ?2 WHERE number = ?1", latest, description);
            return;
        }

        changes.AddRange(why.Select(reason => $"fits were computed again: {reason}"));
        database.Execute(
            "INSERT INTO revisions VALUES (?1, unixepoch(), ?2, ?3, ?4)",
            latest + 1, JsonSerializer.Serialize(changes, FolderJson.Default.ListString), description, scenarios);
        foreach (var cell in losingFits)
        {
            KeepCopy(cell, latest);
        }
    }

    // Leaves the cell as it is now to the revisions up to this one.
    private void KeepCopy(long cell, long revision)
    {
        var copy = database.Number(
            """
            INSERT INTO cells
            SELECT NULL, scenario, method, stored, failed, timed_out, highest, edits, first_revision, ?2 FROM cells WHERE id = ?1
            RETURNING id
            """,
            cell, revision)!.Value;
        database.Execute("UPDATE cells SET first_revision = ?2 WHERE id = ?1", cell, revision + 1);
        database.Execute(
            $"INSERT INTO notes SELECT kind, ?2, name, text FROM notes WHERE kind IN ({LedgerSchema.NoteKinds}) AND cell = ?1",
            cell, copy);

        var first = LedgerSchema.FitId(cell, ReplicationRange.All.First);
        var last = LedgerSchema.FitId(cell, ReplicationRange.All.Last);
        var shift = LedgerSchema.FitId(copy, ReplicationRange.All.First) - first;
        database.Execute(
            "INSERT INTO fits SELECT id + ?3, status, machine, result FROM fits WHERE id BETWEEN ?1 AND ?2", first, last, shift);
        database.Execute(
            "INSERT INTO saved SELECT id + ?3, extension, content FROM saved WHERE id BETWEEN ?1 AND ?2", first, last, shift);
    }
}
