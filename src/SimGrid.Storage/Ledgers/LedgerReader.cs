using System.Text.Json;
using Microsoft.Data.Sqlite;
using SimGrid.Scripts;
using SimGrid.Storage.Folders;
using SimGrid.Studies.Fitting;
using SimGrid.Studies.Planning;
using SimGrid.Studies.Tuning;

namespace SimGrid.Storage.Ledgers;

/// <summary>Reads the ledger, during a run too. For one thread at a time.</summary>
public sealed class LedgerReader : ILedgerFits, IDisposable
{
    private const string CellColumns = "id, stored, failed, timed_out, edits, highest, scenario, method";

    // A page that is small enough to die young costs the garbage collector nothing.
    private const int PageRows = 1_000;

    private readonly LedgerView _view;
    private readonly Database _database;
    private readonly Dictionary<long, Machine> _machines = [];
    private readonly string _cells;

    private LedgerReader(LedgerView view, StoredStudy study, int revision, int latest)
    {
        _view = view;
        _database = view.Database;
        _cells = LedgerSchema.Cells(_database.FormatVersion, revision);
        Study = study;
        Revision = revision;
        LatestRevision = latest;
        Extent = study.ExtentIn(this);
    }

    /// <summary>The study as it was when the ledger was opened.</summary>
    public StoredStudy Study { get; }

    /// <summary>The revision that it reads. It stays on that one, whatever is run into the folder meanwhile.</summary>
    public int Revision { get; }

    /// <summary>As it was when the ledger was opened.</summary>
    public int LatestRevision { get; }

    public bool IsLatest => Revision == LatestRevision;

    /// <summary>Its number and a hash, which tells it from that revision of a folder that was deleted and made anew.</summary>
    public string RevisionId => $"{Revision}-{Study.Digest()}";

    public Extent Extent { get; }

    // Only a writer migrates a ledger.
    private bool HasNotes => _database.FormatVersion >= FolderFormat.WithNotes;

    /// <summary>Counts each cell's fits among the first <paramref name="replications"/>. Cells with none may be absent.</summary>
    public Dictionary<Cell, Tally> Tallies(int replications)
    {
        // The query stays open meanwhile, so that every count is of the same instant.
        return _database.Rows(row => Counted(ReadCell(row)), $"SELECT {CellColumns} FROM {_cells}").ToDictionary();

        (Cell, Tally) Counted(CellRow row) => (row.Cell, TallyOf(row, replications));
    }

    public Tally Count(Cell cell, int replications) => Find(cell) is { } row ? TallyOf(row, replications) : default;

    /// <summary>How many fits have failed or timed out, in each cell that has any.</summary>
    public Dictionary<Cell, int> Failures() => _database
        .Rows(row => (row.CellAt(1), row.GetInt32(0)), $"SELECT failed, scenario, method FROM {_cells} WHERE failed > 0")
        .ToDictionary();

    /// <summary>The first fit in a range that failed or timed out; null if none did.</summary>
    public StoredFit? FirstFailure(Cell cell, ReplicationRange range)
    {
        if (Find(cell) is not { } row)
        {
            return null;
        }

        var id = _database.Number(
            "SELECT id FROM fits WHERE id BETWEEN ?1 AND ?2 AND status > 0 ORDER BY id LIMIT 1",
            LedgerSchema.FitId(row.Id, range.First), LedgerSchema.FitId(row.Id, range.Last));
        if (id is null)
        {
            return null;
        }

        var replication = LedgerSchema.Replication(id.Value);
        return this.Fits(cell, new ReplicationRange(replication, replication)).First();
    }

    /// <summary>The replications in a range that the cell has no fit for, in order.</summary>
    public List<ReplicationRange> Missing(Cell cell, ReplicationRange range)
    {
        if (Find(cell) is not { } row)
        {
            return [range];
        }

        var hasNoGaps = row.Whole.Stored == row.Highest;
        if (hasNoGaps)
        {
            range = range with { First = Math.Max(range.First, row.Highest + 1) };
        }

        return range.Without(Present(row.Id, range));
    }

    public List<(LedgerEntry Entry, Machine Machine)> Page(Cell cell, ReplicationRange range, bool withSaved = false)
    {
        var page = new List<(LedgerEntry Entry, Machine Machine)>();
        if (Find(cell) is not { } row)
        {
            return page;
        }

        var fits = _database.Direct("SELECT id, status, machine, result FROM fits WHERE id BETWEEN ?1 AND ?2 ORDER BY id");
        try
        {
            fits.Bind(1, LedgerSchema.FitId(row.Id, range.First));
            fits.Bind(2, LedgerSchema.FitId(row.Id, range.Last));
            var bytes = 0L;
            while (page.Count < PageRows && bytes < LedgerPages.MostBytes && fits.Step())
            {
                var id = fits.Number(0);
                var entry = new LedgerEntry(cell, LedgerSchema.Replication(id), (FitStatus)fits.Number(1), fits.Bytes(3))
                {
                    Saved = withSaved && HasNotes ? SavedBy(id) : null,
                };
                page.Add((entry, MachineOf(fits.Number(2))));
                bytes += entry.Bytes;
            }

            return page;
        }
        finally
        {
            fits.Reset();
            _database.AfterRead();
        }
    }

    public List<NotedCell> Notes(NoteKind kind) => !HasNotes ? [] : _database.Rows(
        LedgerRows.NotedCell,
        $"SELECT kind, name, text, scenario, method FROM notes JOIN {_cells} ON id = cell WHERE kind = ?1", (int)kind);

    public List<CellNote> Notes(Cell cell) => !HasNotes || Find(cell) is not { } row ? [] : _database.Rows(
        LedgerRows.Note, $"SELECT kind, name, text FROM notes WHERE kind IN ({LedgerSchema.NoteKinds}) AND cell = ?1", row.Id);

    /// <summary>The replications that the study has in one of its scenarios.</summary>
    public ReplicationRange Range(int scenario) => new(1, Extent.Replications(scenario));

    internal FoldResult? Fold(Key key) => _database
        .Rows(ReadFold, "SELECT status, seconds, score, message FROM folds WHERE key = ?1", key.ToBytes())
        .SingleOrDefault();

    internal Checkpoint? Checkpoint(Key key) => _database.Rows(
        LedgerRows.Checkpoint,
        "SELECT build, seconds, state FROM checkpoints WHERE key = ?1", key.ToBytes()).SingleOrDefault();

    /// <summary>The pieces of fits that are stored: finished folds, and chains that will continue from a checkpoint.</summary>
    public (long Folds, long Checkpoints) Pieces() =>
        (_database.Number("SELECT count(*) FROM folds") ?? 0, _database.Number("SELECT count(*) FROM checkpoints") ?? 0);

    public IReadOnlyList<Machine> Machines() =>
        _database.Rows(ReadMachine, "SELECT name, build, processor, system FROM machines ORDER BY id");

    public List<Revision> Revisions() => _database.Rows(
        ReadRevision, $"SELECT number, date, changes FROM {LedgerSchema.Revisions(_database.FormatVersion)} ORDER BY number");

    /// <summary>Lets several reads see the ledger at one instant.</summary>
    public void InSnapshot(Action reads) => _database.Transact(reads, writing: false);

    public void Dispose() => _view.Dispose();

    internal List<(Key Key, FoldResult Result)> FoldsAfter(Key key) => _database.Rows(
        row => (row.KeyAt(4), ReadFold(row)),
        "SELECT status, seconds, score, message, key FROM folds WHERE key > ?1 ORDER BY key LIMIT ?2",
        key.ToBytes(), LedgerPages.MostRows);

    public Dictionary<Key, double> Checkpoints() => _database
        .Rows(row => (row.KeyAt(0), row.GetDouble(1)), "SELECT key, seconds FROM checkpoints")
        .ToDictionary();

    /// <summary>Null if the ledger holds no study yet. Without that revision, or with null, it reads the latest.</summary>
    /// <inheritdoc cref="LedgerView(string, bool)"/>
    internal static LedgerReader? TryOpen(string file, bool isWrittenHere, int? revision)
    {
        var view = new LedgerView(file, isWrittenHere);
        var database = view.Database;
        LedgerReader? ledger = null;
        try
        {
            FolderFormat.Check(database.FormatVersion, file);
            var revisions = LedgerSchema.Revisions(database.FormatVersion);
            if (database.FormatVersion > 0 && (int?)database.Number($"SELECT max(number) FROM {revisions}") is { } latest)
            {
                var number = Math.Min(revision ?? latest, latest);
                ledger = new LedgerReader(view, ReadStudy(database, revisions, number), number, latest);
            }

            return ledger;
        }
        catch (JsonException error)
        {
            throw new InvalidDataException("its study cannot be read", error);
        }
        finally
        {
            if (ledger is null)
            {
                view.Dispose();
            }
        }
    }

    internal static StoredStudy ReadStudy(Database database, string revisions, long number) => database.Rows(
        LedgerRows.Study,
        $"SELECT description, scenarios FROM {revisions} WHERE number = ?1", number).Single();

    private static Revision ReadRevision(SqliteDataReader row) => new(
        row.GetInt32(0),
        row[1] is long seconds ? DateTimeOffset.FromUnixTimeSeconds(seconds) : null,
        JsonSerializer.Deserialize(row.GetString(2), FolderJson.Default.ListString)!);

    private static FoldResult ReadFold(SqliteDataReader row) =>
        new((FitStatus)row.GetInt32(0), row.GetDouble(1), row[2] as double?, row[3] as string);

    private static Machine ReadMachine(SqliteDataReader row) =>
        new(row.GetString(0), row.GetString(1), row.GetString(2), row.GetString(3));

    private static CellRow ReadCell(SqliteDataReader row) => new(
        Id: row.GetInt64(0),
        Whole: row.TallyAt(1),
        Highest: row.GetInt32(5),
        Cell: row.CellAt(6));

    private SavedObject? SavedBy(long fit) => _database.Rows(
        row => new SavedObject(row.GetString(0), row.BytesAt(1)),
        "SELECT extension, content FROM saved WHERE id = ?1", fit).SingleOrDefault();

    private CellRow? Find(Cell cell) => _database.Rows(
        ReadCell, $"SELECT {CellColumns} FROM {_cells} WHERE scenario = ?1 AND method = ?2",
        cell.Scenario.ToBytes(), cell.Method.ToBytes()).SingleOrDefault();

    private List<int> Present(long cell, ReplicationRange range) => _database.Rows(
        row => LedgerSchema.Replication(row.GetInt64(0)),
        "SELECT id FROM fits WHERE id BETWEEN ?1 AND ?2 ORDER BY id",
        LedgerSchema.FitId(cell, range.First), LedgerSchema.FitId(cell, range.Last));

    private Tally TallyOf(CellRow cell, int replications)
    {
        if (cell.Highest <= replications)
        {
            return cell.Whole;
        }

        return _database.Rows(
            row => new Tally(row.GetInt32(0), row.GetInt32(1), row.GetInt32(2), cell.Whole.Edits),
            """
            SELECT count(*), count(*) FILTER (WHERE status > 0), count(*) FILTER (WHERE status = 2)
            FROM fits WHERE id BETWEEN ?1 AND ?2
            """,
            LedgerSchema.FitId(cell.Id, 1), LedgerSchema.FitId(cell.Id, replications))[0];
    }

    private Machine MachineOf(long id)
    {
        if (!_machines.TryGetValue(id, out var machine))
        {
            var found = _database.Rows(ReadMachine, "SELECT name, build, processor, system FROM machines WHERE id = ?1", id);
            machine = found.SingleOrDefault() ?? throw new InvalidDataException($"machine {id} is unknown");
            _machines[id] = machine;
        }

        return machine;
    }

    /// <param name="Whole">Counts all of the cell's fits, whatever the study asks for now.</param>
    /// <param name="Highest">The highest replication that it has ever held.</param>
    private sealed record CellRow(long Id, Tally Whole, int Highest, Cell Cell);
}
