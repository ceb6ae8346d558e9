using System.Text.Json;
using Microsoft.Data.Sqlite;
using SimGrid.Storage.Folders;
using SimGrid.Studies.Fitting;
using SimGrid.Studies.Planning;
using SimGrid.Studies.Tuning;

namespace SimGrid.Storage.Ledgers;

/// <summary>Reads the ledger, during a run too. For one thread at a time.</summary>
public sealed class LedgerReader : ILedgerFits, IDisposable
{
    private const string CellColumns = "id, stored, failed, timed_out, revision, highest";

    private readonly Database _database;
    private readonly Dictionary<long, Machine> _machines = [];

    private LedgerReader(Database database, StoredStudy study)
    {
        _database = database;
        Study = study;
        Extent = new Extent(study.Layout, this);
    }

    /// <summary>The study as it was when the ledger was opened.</summary>
    public StoredStudy Study { get; }

    public Extent Extent { get; }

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
        using var row = Find(cell);
        if (!row.Read())
        {
            return [range];
        }

        var id = row.GetInt64(0);
        var stored = row.GetInt32(1);
        var highest = row.GetInt32(5);
        range = stored == highest ? range with { First = Math.Max(range.First, highest + 1) } : range;
        return range.Without(Present());

        IEnumerable<int> Present()
        {
            using var fits = _database.Query(
                "SELECT id FROM fits WHERE id BETWEEN ?1 AND ?2 ORDER BY id", LedgerSchema.FitId(id, range.First),
                LedgerSchema.FitId(id, range.Last));
            while (fits.Read())
            {
                yield return LedgerSchema.Replication(fits.GetInt64(0));
            }
        }
    }

    public List<(LedgerEntry Entry, Machine Machine)> Page(Cell cell, ReplicationRange range)
    {
        var bytes = 0L;
        return [.. Stream(cell, range).Take(LedgerPages.MostRows)
            .TakeWhile(row => (bytes += row.Entry.Result.Length) - row.Entry.Result.Length < LedgerPages.MostBytes)];
    }

    /// <summary>The fits that the study has for one of its scenarios and methods.</summary>
    public IEnumerable<StoredFit> Fits(int scenario, int method) =>
        this.Fits(Study.Layout.Cell(scenario, method), new ReplicationRange(1, Extent.Replications(scenario)));

    internal FoldResult? Fold(Key key)
    {
        using var row = _database.Query("SELECT status, seconds, score, message FROM folds WHERE key = ?1", key.ToBytes());
        return row.Read() ? ReadFold(row) : null;
    }

    internal Checkpoint? Checkpoint(Key key)
    {
        using var row = _database.Query("SELECT build, seconds, state FROM checkpoints WHERE key = ?1", key.ToBytes());
        return row.Read() ? new Checkpoint(row.GetString(0), row.GetDouble(1), row.GetFieldValue<byte[]>(2)) : null;
    }

    /// <summary>The pieces of fits that are stored: finished folds, and chains that will continue from a checkpoint.</summary>
    public (long Folds, long Checkpoints) Pieces() =>
        (_database.Number("SELECT count(*) FROM folds") ?? 0, _database.Number("SELECT count(*) FROM checkpoints") ?? 0);

    public IReadOnlyList<Machine> Machines() =>
        _database.Rows(ReadMachine, "SELECT name, build, processor, system FROM machines ORDER BY id");

    /// <summary>Lets several reads see the ledger at one instant.</summary>
    public void InSnapshot(Action reads) => _database.Transact(reads, writing: false);

    public void Dispose() => _database.Dispose();

    private IEnumerable<(LedgerEntry Entry, Machine Machine)> Stream(Cell cell, ReplicationRange range)
    {
        using var row = Find(cell);
        if (!row.Read())
        {
            yield break;
        }

        var id = row.GetInt64(0);
        row.Close();
        using var fits = _database.Query(
            "SELECT id, status, machine, result FROM fits WHERE id BETWEEN ?1 AND ?2 ORDER BY id",
            LedgerSchema.FitId(id, range.First), LedgerSchema.FitId(id, range.Last));
        while (fits.Read())
        {
            var replication = LedgerSchema.Replication(fits.GetInt64(0));
            yield return (
                new LedgerEntry(cell, replication, (FitStatus)fits.GetInt32(1), fits.GetFieldValue<byte[]>(3)),
                MachineOf(fits.GetInt64(2)));
        }
    }

    internal List<(Key Key, FoldResult Result)> FoldsAfter(Key key) => _database.Rows(
        row => (Key.Read(row.GetFieldValue<byte[]>(4)), ReadFold(row)),
        "SELECT status, seconds, score, message, key FROM folds WHERE key > ?1 ORDER BY key LIMIT ?2",
        key.ToBytes(), LedgerPages.MostRows);

    internal Dictionary<Key, double> Checkpoints() => _database
        .Rows(row => (Key.Read(row.GetFieldValue<byte[]>(0)), row.GetDouble(1)), "SELECT key, seconds FROM checkpoints")
        .ToDictionary();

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

    private static StoredStudy? ReadStudy(Database database) => database
        .Rows(
            row => StoredStudy.Unpack(row.GetString(0), row.GetFieldValue<byte[]>(1)), "SELECT description, scenarios FROM study")
        .SingleOrDefault();

    private static FoldResult ReadFold(SqliteDataReader row) =>
        new((FitStatus)row.GetInt32(0), row.GetDouble(1), row[2] as double?, row[3] as string);

    private static Machine ReadMachine(SqliteDataReader row) =>
        new(row.GetString(0), row.GetString(1), row.GetString(2), row.GetString(3));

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

    private Machine MachineOf(long id) => _machines.GetValueOrDefault(id) ?? (_machines[id] =
        _database.Rows(ReadMachine, "SELECT name, build, processor, system FROM machines WHERE id = ?1", id).SingleOrDefault()
            ?? throw new InvalidDataException($"machine {id} is unknown"));
}
