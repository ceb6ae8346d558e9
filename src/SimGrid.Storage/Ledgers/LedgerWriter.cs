using Microsoft.Data.Sqlite;
using SimGrid.Storage.Folders;
using SimGrid.Studies.Fitting;
using SimGrid.Studies.Planning;

namespace SimGrid.Storage.Ledgers;

/// <summary>Changes the ledger. Each call is one transaction, on the disk when it returns. For one thread at a time.</summary>
internal sealed class LedgerWriter : IDisposable
{
    private readonly Database _database;

    public LedgerWriter(string file)
    {
        _database = new Database(Path.GetFullPath(file), SqliteOpenMode.ReadWriteCreate);
        try
        {
            FolderFormat.Check(_database.FormatVersion, file);
            _database.Execute("PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; PRAGMA fullfsync = ON");
            if (_database.FormatVersion == 0)
            {
                Write(() => _database.Execute($"{LedgerSchema.Tables} PRAGMA user_version = {FolderFormat.Version}"));
            }
        }
        catch
        {
            _database.Dispose();
            throw;
        }
    }

    /// <inheritdoc cref="ILedger.Commit"/>
    public void Commit(IReadOnlyList<LedgerChange> changes, Machine machine) => Write(() =>
    {
        AddFits(changes.SelectMany(change => change.Fits), machine);
        foreach (var change in changes)
        {
            AddPieces(change);
        }
    });

    public void Dispose() => _database.Dispose();

    public void Store(StoredStudy study, IReadOnlyCollection<(Cell Cell, FitStatus Status)> forget) => Write(() =>
    {
        var (description, scenarios) = study.Pack();
        _database.Execute("REPLACE INTO study VALUES (1, ?1, ?2)", description, scenarios);
        Remove(forget);
    });

    public void Forget(IReadOnlyCollection<(Cell Cell, FitStatus Status)> failures) => Write(() => Remove(failures));

    private void Remove(IReadOnlyCollection<(Cell Cell, FitStatus Status)> forget)
    {
        if (forget.Count > 0)
        {
            // Folds belong to no one fit. Those that did not succeed all go, and are run again only if a fit needs them.
            _database.Execute("DELETE FROM folds WHERE status > 0");
        }

        foreach (var (key, status) in forget)
        {
            Remove(CellId(key), new ReplicationRange(1, int.MaxValue), status);
        }
    }

    private int Remove(long cell, ReplicationRange range, FitStatus failure)
    {
        var removed = _database.Execute(
            "DELETE FROM fits WHERE id BETWEEN ?1 AND ?2 AND status = ?3",
            LedgerSchema.FitId(cell, range.First), LedgerSchema.FitId(cell, range.Last), (int)failure);
        var change = new CountChange();
        change.Add(failure, -removed);
        Apply(cell, change);
        return removed;
    }

    private void AddPieces(LedgerChange change)
    {
        if (change.Fold is ({ } foldKey, { } fold))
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
        // Boxed once, for all the rows.
        object? machineId = null;
        foreach (var group in entries.GroupBy(entry => entry.Cell))
        {
            machineId ??= MachineId(machine);
            var cell = CellId(group.Key);
            var change = new CountChange();
            foreach (var entry in group)
            {
                if (Insert(cell, entry, machineId) || ReplaceFailure(cell, entry, machineId))
                {
                    change.Add(entry.Status, 1);
                }

                change.Highest = Math.Max(change.Highest, entry.Replication);
            }

            Apply(cell, change);
        }
    }

    // False if the ledger has this fit already.
    private bool Insert(long cell, LedgerEntry entry, object machineId) => _database.Execute(
        "INSERT INTO fits VALUES (?1, ?2, ?3, ?4) ON CONFLICT DO NOTHING",
        LedgerSchema.FitId(cell, entry.Replication), (int)entry.Status, machineId, entry.Result) > 0;

    private bool ReplaceFailure(long cell, LedgerEntry entry, object machineId)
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

    private void Apply(long cell, CountChange change) => _database.Execute(
        """
        UPDATE cells SET stored = stored + ?2, failed = failed + ?3, timed_out = timed_out + ?4,
            highest = max(highest, ?5), revision = revision + abs(?2)
        WHERE id = ?1
        """,
        cell, change.Stored, change.Failed, change.TimedOut, change.Highest);

    private void Write(Action work) => _database.Transact(work, writing: true);

    /// <summary>What some fits that came or went do to the counts of their cell.</summary>
    private sealed class CountChange
    {
        public int Stored { get; private set; }

        public int Failed { get; private set; }

        public int TimedOut { get; private set; }

        public int Highest { get; set; }

        public void Add(FitStatus status, int fits)
        {
            Stored += fits;
            Failed += status == FitStatus.Ok ? 0 : fits;
            TimedOut += status == FitStatus.Timeout ? fits : 0;
        }
    }
}
