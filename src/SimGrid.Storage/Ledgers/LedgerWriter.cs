using System.Diagnostics;
using System.Text;
using Microsoft.Data.Sqlite;
using SimGrid.Storage.Folders;
using SimGrid.Studies.Fitting;
using SimGrid.Studies.Planning;

namespace SimGrid.Storage.Ledgers;

/// <summary>Changes the ledger. Each call is one transaction, on the disk when it returns. For one thread at a time.</summary>
internal sealed class LedgerWriter : IDisposable
{
    private readonly LedgerFiles _files;
    private readonly Database _database;
    private readonly Action _confirm;
    private readonly Stopwatch _sinceEmptied = Stopwatch.StartNew();
    private TimeSpan _calm;

    /// <param name="confirm">Throws if the ledger is no longer this process's.</param>
    public LedgerWriter(string file, Action confirm)
    {
        _files = new LedgerFiles(file);
        _calm = _files.Calm;
        _confirm = confirm;
        _database = new Database(_files.Ledger, SqliteOpenMode.ReadWriteCreate);
        try
        {
            FolderFormat.Check(_database.FormatVersion, file);
            _database.Execute("PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; PRAGMA fullfsync = ON");
            _database.Execute("PRAGMA wal_autocheckpoint = 0");
            if (_database.FormatVersion < FolderFormat.Version)
            {
                var steps = string.Concat(LedgerSchema.Steps.Skip((int)_database.FormatVersion));
                Write(() => _database.Execute($"{steps} PRAGMA user_version = {FolderFormat.Version}"));
            }
        }
        catch
        {
            _database.Dispose();
            throw;
        }
    }

    /// <inheritdoc cref="IWorkLedger.Commit"/>
    public void Commit(IReadOnlyList<LedgerChange> changes) => Write(() =>
    {
        foreach (var own in changes.Where(change => change.Fits.Count > 0).GroupBy(change => change.Machine))
        {
            AddFits(own.SelectMany(change => change.Fits), own.Key);
        }

        AddNotes(changes.SelectMany(change => change.Notes));
        foreach (var change in changes)
        {
            AddPieces(change);
        }
    });

    public void Dispose() => _database.Dispose();

    /// <summary>Makes the study the latest revision. That is a new one if its form differs, or if any fit is forgotten.</summary>
    /// <param name="why">The reasons for forgetting fits.</param>
    public void Store(StoredStudy study, IReadOnlyCollection<StaleFits> forget, IEnumerable<string> why) => Write(() =>
    {
        new RevisionWriter(_database).Store(study, [.. forget.Select(fits => CellId(fits.Cell)).Distinct()], why);
        Remove(forget);
    });

    /// <inheritdoc cref="ILedger.Forget"/>
    public void Forget(IReadOnlyCollection<StaleFits> stale) => Write(() => Remove(stale));

    private static Tally Plus(Tally tally, FitStatus status, int fits) => tally with
    {
        Stored = tally.Stored + fits,
        Failed = tally.Failed + (status == FitStatus.Ok ? 0 : fits),
        TimedOut = tally.TimedOut + (status == FitStatus.Timeout ? fits : 0),
    };

    private void Remove(IReadOnlyCollection<StaleFits> stale)
    {
        if (stale.Count > 0)
        {
            var forgetsSuccesses = stale.Any(fits => fits.Status == FitStatus.Ok);
            _database.Execute("DELETE FROM folds WHERE status > 0 OR ?1", forgetsSuccesses);
        }

        foreach (var own in stale.GroupBy(fits => fits.Cell))
        {
            var cell = CellId(own.Key);
            foreach (var fits in own)
            {
                Remove(cell, ReplicationRange.All, fits.Status);
            }

            if (_database.Number("SELECT stored FROM cells WHERE id = ?1", cell) == 0)
            {
                _database.Execute($"DELETE FROM notes WHERE kind IN ({LedgerSchema.NoteKinds}) AND cell = ?1", cell);
            }
        }
    }

    private int Remove(long cell, ReplicationRange range, FitStatus status)
    {
        var first = LedgerSchema.FitId(cell, range.First);
        var last = LedgerSchema.FitId(cell, range.Last);
        var removed = _database.Execute("DELETE FROM fits WHERE id BETWEEN ?1 AND ?2 AND status = ?3", first, last, (int)status);
        if (status == FitStatus.Ok)
        {
            _database.Execute("DELETE FROM saved WHERE id BETWEEN ?1 AND ?2", first, last);
        }

        Apply(cell, Plus(default, status, -removed), highest: 0);
        return removed;
    }

    private void AddNotes(IEnumerable<NotedCell> notes)
    {
        foreach (var own in notes.GroupBy(noted => noted.Cell, noted => noted.Note))
        {
            var cell = CellId(own.Key);
            foreach (var note in own.Distinct())
            {
                _database.Execute(
                    "INSERT INTO notes VALUES (?1, ?2, ?3, ?4) ON CONFLICT DO NOTHING",
                    (int)note.Kind, cell, Encoding.UTF8.GetBytes(note.Name), Encoding.UTF8.GetBytes(note.Text));
            }
        }
    }

    private void AddSaved(long cell, LedgerEntry entry)
    {
        if (entry is { Status: FitStatus.Ok, Saved: { } saved })
        {
            var id = LedgerSchema.FitId(cell, entry.Replication);
            _database.Execute("REPLACE INTO saved VALUES (?1, ?2, ?3)", id, saved.Extension, saved.Content);
        }
    }

    private void AddPieces(LedgerChange change)
    {
        foreach (var (foldKey, fold) in change.Folds)
        {
            // A fold that timed out gives way to one that had longer.
            _database.Execute(
                """
                INSERT INTO folds VALUES (?1, ?2, ?3, ?4, ?5)
                ON CONFLICT DO UPDATE SET status = ?2, seconds = ?3, score = ?4, message = ?5
                WHERE ?2 < status OR (status = 2 AND ?3 > seconds)
                """,
                foldKey.ToBytes(), (int)fold.Status, fold.Seconds, fold.Score, fold.Message);
        }

        if (change.Checkpoint is ({ } key, { } checkpoint))
        {
            _database.Execute(
                """
                INSERT INTO checkpoints VALUES (?1, ?2, ?3, ?4)
                ON CONFLICT DO UPDATE SET build = ?2, seconds = ?3, state = ?4 WHERE build <> ?2 OR seconds < ?3
                """,
                key.ToBytes(), checkpoint.Build, checkpoint.Seconds, checkpoint.State);
        }

        foreach (var spent in change.SpentCheckpoints)
        {
            _database.Execute("DELETE FROM checkpoints WHERE key = ?1", spent.ToBytes());
        }
    }

    private void AddFits(IEnumerable<LedgerEntry> entries, Machine machine)
    {
        var machineId = MachineId(machine);
        foreach (var group in entries.GroupBy(entry => entry.Cell))
        {
            var cell = CellId(group.Key);
            var added = default(Tally);
            foreach (var entry in group)
            {
                if (Insert(cell, entry, machineId) || ReplaceFailure(cell, entry, machineId))
                {
                    added = Plus(added, entry.Status, 1);
                    AddSaved(cell, entry);
                }
            }

            Apply(cell, added, highest: group.Max(entry => entry.Replication));
        }
    }

    // False if the ledger has this fit already.
    private bool Insert(long cell, LedgerEntry entry, long machineId)
    {
        var insert = _database.Direct("INSERT INTO fits VALUES (?1, ?2, ?3, ?4) ON CONFLICT DO NOTHING");
        insert.Bind(1, LedgerSchema.FitId(cell, entry.Replication));
        insert.Bind(2, (int)entry.Status);
        insert.Bind(3, machineId);
        insert.Bind(4, entry.Result);
        return insert.Execute() > 0;
    }

    private bool ReplaceFailure(long cell, LedgerEntry entry, long machineId)
    {
        if (entry.Status != FitStatus.Ok)
        {
            return false;
        }

        var own = new ReplicationRange(entry.Replication, entry.Replication);
        var removed = Remove(cell, own, FitStatus.Failed) + Remove(cell, own, FitStatus.Timeout);
        return removed > 0 && Insert(cell, entry, machineId);
    }

    private long MachineId(Machine machine) => _database.Number(
        """
        INSERT INTO machines (name, build, processor, system) VALUES (?1, ?2, ?3, ?4)
        ON CONFLICT DO UPDATE SET name = name RETURNING id
        """,
        machine.Name, machine.Build, machine.Processor, machine.System)!.Value;

    private long CellId(Cell cell) => _database.Number(
        "INSERT INTO cells (scenario, method) VALUES (?1, ?2) ON CONFLICT DO UPDATE SET stored = stored RETURNING id",
        cell.Scenario.ToBytes(), cell.Method.ToBytes())!.Value;

    // The change is what some fits that came or went do to the counts of their cell.
    private void Apply(long cell, Tally change, int highest) => _database.Execute(
        """
        UPDATE cells SET stored = stored + ?2, failed = failed + ?3, timed_out = timed_out + ?4,
            highest = max(highest, ?5), edits = edits + abs(?2)
        WHERE id = ?1
        """,
        cell, change.Stored, change.Failed, change.TimedOut, highest);

    private void Write(Action work)
    {
        _database.Transact(work, writing: true);
        _confirm();
        if (_sinceEmptied.Elapsed > _calm)
        {
            EmptyLog();
        }
    }

    // Waits for no reader. What one is still reading stays in the log until the next time.
    private void EmptyLog()
    {
        _database.Execute("PRAGMA wal_checkpoint(PASSIVE)");
        _calm = _files.Calm;
        _sinceEmptied.Restart();
    }
}
