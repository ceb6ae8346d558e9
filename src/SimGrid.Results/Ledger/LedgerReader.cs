using System.Text.Json;
using Microsoft.Data.Sqlite;
using SimGrid.Studies;

namespace SimGrid.Results;

/// <summary>Reads the ledger, during a run too. For one thread at a time.</summary>
public sealed class LedgerReader : IDisposable
{
    private const string CellColumns = "id, stored, failed, timed_out, revision, highest";

    private readonly Database _database;
    private readonly Dictionary<long, string> _machineNames = [];

    private LedgerReader(Database database, StoredStudy study) => (_database, Study) = (database, study);

    /// <summary>The study as it was when the ledger was opened.</summary>
    public StoredStudy Study { get; }

    /// <summary>Counts each cell's fits among the first <paramref name="replications"/>. Cells with none may be absent.</summary>
    public Dictionary<Cell, Tally> Tallies(int replications)
    {
        var tallies = new Dictionary<Cell, Tally>();
        using var rows = _database.Query($"SELECT {CellColumns}, scenario, method FROM cells");
        while (rows.Read())
        {
            tallies[new Cell(Key.Read(rows.GetFieldValue<byte[]>(6)), Key.Read(rows.GetFieldValue<byte[]>(7)))] = ReadTally(
                rows, replications);
        }

        return tallies;
    }

    public Tally Count(Cell cell, int replications)
    {
        using var row = Find(cell);
        return row.Read() ? ReadTally(row, replications) : default;
    }

    /// <summary>The replications in a range that the cell has no fit for, in order.</summary>
    public List<ReplicationRange> Missing(Cell cell, ReplicationRange range)
    {
        var missing = new List<ReplicationRange>();
        var next = range.First;
        using (var row = Find(cell))
        {
            if (row.Read())
            {
                var (id, stored, highest) = (row.GetInt64(0), row.GetInt32(1), row.GetInt32(5));
                next = stored == highest ? Math.Max(next, highest + 1) : next;
                using var present = _database.Query(
                    "SELECT id FROM fits WHERE id BETWEEN ?1 AND ?2 ORDER BY id", LedgerSchema.FitId(id, next),
                    LedgerSchema.FitId(id, range.Last));
                while (present.Read())
                {
                    var replication = LedgerSchema.Replication(present.GetInt64(0));
                    missing.AddRange(replication > next ? [new ReplicationRange(next, replication - 1)] : []);
                    next = replication + 1;
                }
            }
        }

        missing.AddRange(next <= range.Last ? [new ReplicationRange(next, range.Last)] : []);
        return missing;
    }

    /// <summary>Streams a cell's fits in order of replication. Finish one such stream before starting another.</summary>
    public IEnumerable<StoredFit> Fits(Cell cell, ReplicationRange range)
    {
        using var row = Find(cell);
        if (!row.Read())
        {
            yield break;
        }

        var id = row.GetInt64(0);
        row.Close();
        var decoder = new FitCodec();
        using var fits = _database.Query(
            "SELECT id, status, machine, result FROM fits WHERE id BETWEEN ?1 AND ?2 ORDER BY id",
            LedgerSchema.FitId(id, range.First), LedgerSchema.FitId(id, range.Last));
        while (fits.Read())
        {
            yield return new StoredFit(
                LedgerSchema.Replication(fits.GetInt64(0)),
                MachineName(fits.GetInt64(2)),
                decoder.Decode((FitStatus)fits.GetInt32(1), fits.GetFieldValue<byte[]>(3)));
        }
    }

    /// <summary>The fits that the study has for one of its scenarios and methods.</summary>
    public IEnumerable<StoredFit> Fits(int scenario, int method) =>
        Fits(Study.Layout.Cell(scenario, method), new ReplicationRange(1, Study.Layout.Replications));

    public FoldResult? Fold(Key key)
    {
        using var row = _database.Query("SELECT status, seconds, score, message FROM folds WHERE key = ?1", key.ToBytes());
        return row.Read()
            ? new FoldResult((FitStatus)row.GetInt32(0), row.GetDouble(1), row[2] as double?, row[3] as string)
            : null;
    }

    public Checkpoint? Checkpoint(Key key)
    {
        using var row = _database.Query("SELECT build, seconds, state FROM checkpoints WHERE key = ?1", key.ToBytes());
        return row.Read() ? new Checkpoint(row.GetString(0), row.GetDouble(1), row.GetFieldValue<byte[]>(2)) : null;
    }

    /// <summary>The pieces of fits that are stored: finished folds, and chains that will continue from a checkpoint.</summary>
    public (long Folds, long Checkpoints) Pieces() =>
        (_database.Number("SELECT count(*) FROM folds") ?? 0, _database.Number("SELECT count(*) FROM checkpoints") ?? 0);

    public IReadOnlyList<Machine> Machines()
    {
        var machines = new List<Machine>();
        using var rows = _database.Query("SELECT name, build, processor, system FROM machines ORDER BY id");
        while (rows.Read())
        {
            machines.Add(new Machine(rows.GetString(0), rows.GetString(1), rows.GetString(2), rows.GetString(3)));
        }

        return machines;
    }

    /// <summary>Lets several reads see the ledger at one instant.</summary>
    public void InSnapshot(Action reads) => _database.Transact(reads, writing: false);

    public void Dispose() => _database.Dispose();

    /// <summary>Null if the ledger holds no study yet.</summary>
    internal static LedgerReader? TryOpen(string file)
    {
        var database = Connect(Path.GetFullPath(file));
        LedgerReader? ledger = null;
        try
        {
            FolderFormat.Check(database.FormatVersion, file);
            return ledger = database.FormatVersion > 0 && ReadStudy(database) is { } study
                ? new LedgerReader(database, study)
                : null;
        }
        catch (JsonException error)
        {
            throw new InvalidDataException("its study cannot be read", error);
        }
        finally
        {
            if (ledger is null)
            {
                database.Dispose();
            }
        }
    }

    private static Database Connect(string file)
    {
        try
        {
            // Writable, so that SQLite can recover the log of a killed run and remove it afterwards.
            return new Database(file, SqliteOpenMode.ReadWrite);
        }
        catch (SqliteException error) when (
            error.SqliteErrorCode is not (SQLitePCL.raw.SQLITE_BUSY or SQLitePCL.raw.SQLITE_LOCKED)
            && new FileInfo(file + "-wal") is not { Exists: true, Length: > 0 })
        {
            // A read-only or full disk has no room for the log's index. With no log, the file alone is the whole ledger.
            var escaped = string.Join('/', file.Split(Path.DirectorySeparatorChar).Select(Uri.EscapeDataString));
            return new Database($"file:{escaped}?immutable=1", SqliteOpenMode.ReadOnly);
        }
    }

    private static StoredStudy? ReadStudy(Database database)
    {
        using var row = database.Query("SELECT description, scenarios FROM study");
        return row.Read() && JsonSerializer.Deserialize(row.GetString(0), FolderJson.Default.StoredStudy) is { } study
            ? study with { Layout = study.Layout with { Scenarios = LedgerSchema.Unpack(row.GetFieldValue<byte[]>(1)) } }
            : null;
    }

    private SqliteDataReader Find(Cell cell) => _database.Query(
        $"SELECT {CellColumns} FROM cells WHERE scenario = ?1 AND method = ?2", cell.Scenario.ToBytes(), cell.Method.ToBytes());

    private Tally ReadTally(SqliteDataReader cell, int replications)
    {
        if (cell.GetInt32(5) <= replications)
        {
            return new Tally(cell.GetInt32(1), cell.GetInt32(2), cell.GetInt32(3), cell.GetInt64(4));
        }

        using var counts = _database.Query(
            "SELECT count(*), count(*) FILTER (WHERE status > 0), count(*) FILTER (WHERE status = 2) FROM fits "
            + "WHERE id BETWEEN ?1 AND ?2",
            LedgerSchema.FitId(cell.GetInt64(0), 1), LedgerSchema.FitId(cell.GetInt64(0), replications));
        counts.Read();
        return new Tally(counts.GetInt32(0), counts.GetInt32(1), counts.GetInt32(2), cell.GetInt64(4));
    }

    private string MachineName(long id)
    {
        if (!_machineNames.TryGetValue(id, out var name))
        {
            using var row = _database.Query("SELECT name FROM machines WHERE id = ?1", id);
            _machineNames[id] = name = row.Read() ? row.GetString(0) : throw new InvalidDataException($"machine {id} is unknown");
        }

        return name;
    }
}
