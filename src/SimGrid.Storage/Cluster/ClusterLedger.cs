using System.Text;
using Npgsql;
using SimGrid.Inputs;
using SimGrid.Scripts;
using SimGrid.Storage.Folders;
using SimGrid.Storage.Ledgers;
using SimGrid.Studies.Fitting;
using SimGrid.Studies.Planning;
using SimGrid.Studies.Tuning;

namespace SimGrid.Storage.Cluster;

/// <summary>One study's ledger in a cluster's database.</summary>
public sealed class ClusterLedger(ClusterDatabase database, int study) : ILedger
{
    private const string OwnCell = "study = $1 AND scenario = $2 AND method = $3";

    public Dictionary<Cell, Tally> Tallies(int replications) => database.Rows(
        row => (row.CellAt(0), row.TallyAt(2)),
        """
        SELECT scenario, method, stored, failed, timed_out, revision FROM simgrid.cells WHERE study = $1 AND highest <= $2
        UNION ALL
        SELECT scenario, method, count(*)::int, count(*) FILTER (WHERE status > 0)::int,
            count(*) FILTER (WHERE status = 2)::int, revision
        FROM simgrid.cells JOIN simgrid.fits ON cell = id AND replication <= $2 WHERE study = $1 AND highest > $2 GROUP BY id
        """,
        study, replications).ToDictionary();

    public Tally Count(Cell cell, int replications) => database.Rows(
        row => row.TallyAt(0),
        $"""
        SELECT count(*)::int, count(*) FILTER (WHERE status > 0)::int, count(*) FILTER (WHERE status = 2)::int, revision
        FROM simgrid.cells JOIN simgrid.fits ON cell = id AND replication <= $4 WHERE {OwnCell} GROUP BY id
        """,
        study, cell.Scenario.ToBytes(), cell.Method.ToBytes(), replications).SingleOrDefault();

    public List<ReplicationRange> Missing(Cell cell, ReplicationRange range) => database.Rows(
        row => (range with { First = row.GetInt32(0) }).Without(row.GetFieldValue<int[]>(1)),
        $"""
        SELECT first, ARRAY(SELECT replication FROM simgrid.fits WHERE cell = id AND replication BETWEEN first AND $5 ORDER BY 1)
        FROM simgrid.cells, greatest($4, CASE WHEN stored = highest THEN highest + 1 END) AS first WHERE {OwnCell}
        """,
        study, cell.Scenario.ToBytes(), cell.Method.ToBytes(), range.First, range.Last).SingleOrDefault([range]);

    public List<(LedgerEntry Entry, Machine Machine)> Page(Cell cell, ReplicationRange range, bool withSaved = false)
    {
        var machines = new Dictionary<int, Machine>();
        var objects = withSaved ? "simgrid.saved" : "(SELECT * FROM simgrid.saved WHERE false) AS saved";
        return database.Rows(
            row => (EntryOf(row), MachineOf(row)),
            $"""
            SELECT replication, status, result, machine, description, extension, content FROM (
                SELECT *, sum(bytes) OVER (ORDER BY replication) - bytes AS before
                FROM simgrid.fits LEFT JOIN {objects} USING (cell, replication),
                    coalesce(length(result) + length(content), length(result)) AS bytes
                WHERE cell = (SELECT id FROM simgrid.cells WHERE {OwnCell}) AND replication BETWEEN $4 AND $5
                ORDER BY replication LIMIT {LedgerPages.MostRows}) AS page
            JOIN simgrid.machines ON id = machine WHERE before < {LedgerPages.MostBytes} ORDER BY replication
            """,
            study, cell.Scenario.ToBytes(), cell.Method.ToBytes(), range.First, range.Last);

        LedgerEntry EntryOf(NpgsqlDataReader row) =>
            new(cell, row.GetInt32(0), (FitStatus)row.GetInt32(1), row.BytesAt(2))
            {
                Saved = row.IsDBNull(5) ? null : new SavedObject(row.GetString(5), row.BytesAt(6)),
            };

        Machine MachineOf(NpgsqlDataReader row) => machines.GetOrAdd(row.GetInt32(3), () => MachineAt(row, 4));
    }

    public List<NotedCell> Notes(NoteKind kind) => database.Rows(
        LedgerRows.NotedCell,
        "SELECT kind, name, text, scenario, method FROM simgrid.notes WHERE study = $1 AND kind = $2",
        study, (int)kind);

    public List<CellNote> Notes(Cell cell) => database.Rows(
        LedgerRows.Note,
        $"SELECT kind, name, text FROM simgrid.notes WHERE {OwnCell} AND kind IN ({LedgerSchema.NoteKinds})",
        study, cell.Scenario.ToBytes(), cell.Method.ToBytes());

    public FoldResult? Fold(Key key) => database.Rows(
        ReadFold,
        "SELECT status, seconds, score, message FROM simgrid.folds WHERE study = $1 AND key = $2",
        study, key.ToBytes()).SingleOrDefault();

    public List<(Key Key, FoldResult Result)> FoldsAfter(Key key) => database.Rows(
        row => (row.KeyAt(4), ReadFold(row)),
        "SELECT status, seconds, score, message, key FROM simgrid.folds WHERE study = $1 AND key > $2 ORDER BY key LIMIT $3",
        study, key.ToBytes(), LedgerPages.MostRows);

    public Checkpoint? Checkpoint(Key key) => database.Rows(
        LedgerRows.Checkpoint,
        "SELECT build, seconds, state FROM simgrid.checkpoints WHERE study = $1 AND key = $2",
        study, key.ToBytes()).SingleOrDefault();

    public Dictionary<Key, double> Checkpoints() => database.Rows(
        row => (row.KeyAt(0), row.GetDouble(1)),
        "SELECT key, seconds FROM simgrid.checkpoints WHERE study = $1",
        study).ToDictionary();

    public long CountFolds() =>
        database.Rows(row => row.GetInt64(0), "SELECT count(*) FROM simgrid.folds WHERE study = $1", study)[0];

    public void Commit(IReadOnlyList<LedgerChange> changes)
    {
        foreach (var own in changes.GroupBy(change => change.Machine))
        {
            // A statement holds at most a gigabyte.
            foreach (var batch in LedgerPages.InBatches(own, change => change.Bytes))
            {
                Store(batch, own.Key);
            }
        }
    }

    public void Forget(IReadOnlyCollection<StaleFits> stale)
    {
        if (stale.Count > 0)
        {
            database.Execute(
                "SELECT FROM simgrid.forget_fits($1, $2, $3, $4, $5, $6, $7)",
                study,
                Column(stale, fits => fits.Cell.Scenario.ToBytes()),
                Column(stale, fits => fits.Cell.Method.ToBytes()),
                Column(stale, fits => (int)fits.Status),
                Column(stale, _ => ReplicationRange.All.First),
                Column(stale, _ => ReplicationRange.All.Last),
                Column(Enum.GetValues<NoteKind>(), kind => (int)kind));
        }
    }

    private static Machine MachineAt(NpgsqlDataReader row, int column)
    {
        if (row.GetFieldValue<string[]>(column) is not [var name, var build, var processor, var system])
        {
            throw new InvalidDataException("a machine's description is malformed");
        }

        return new Machine(name, build, processor, system);
    }

    private static FoldResult ReadFold(NpgsqlDataReader row)
    {
        // A message is held as bytes, because PostgreSQL's text refuses the character 0.
        var message = row[3] is byte[] bytes ? Encoding.UTF8.GetString(bytes) : null;
        return new FoldResult((FitStatus)row.GetInt32(0), row.GetDouble(1), row[2] as double?, message);
    }

    private static TValue[] Column<TRow, TValue>(IEnumerable<TRow> rows, Func<TRow, TValue> value) => [.. rows.Select(value)];

    /// <summary>Each cell's fits, in order. Of two fits of one replication, a success is kept.</summary>
    private static List<List<LedgerEntry>> FitsByCell(List<LedgerChange> changes)
    {
        var cells = changes
            .SelectMany(change => change.Fits)
            .GroupBy(fit => fit.Cell)
            .OrderBy(cell => (cell.Key.Scenario.Value, cell.Key.Method.Value));
        return [.. cells.Select(OnePerReplication)];

        static List<LedgerEntry> OnePerReplication(IEnumerable<LedgerEntry> fits) =>
            [.. fits.OrderBy(fit => (fit.Replication, fit.Status != FitStatus.Ok)).DistinctBy(fit => fit.Replication)];
    }

    /// <summary>The folds in order. Of two results of one fold, a success is kept.</summary>
    private static List<(Key Key, FoldResult Result)> DistinctFolds(List<LedgerChange> changes) => changes
        .SelectMany(change => change.Folds)
        .OrderBy(fold => (fold.Key.Value, fold.Result.Status))
        .DistinctBy(fold => fold.Key)
        .ToList();

    private static List<(Key Key, Checkpoint State)> LatestCheckpoints(List<LedgerChange> changes) => changes
        .Select(change => change.Checkpoint)
        .OfType<(Key Key, Checkpoint State)>()
        .OrderBy(each => (each.Key.Value, -each.State.Seconds))
        .DistinctBy(each => each.Key)
        .ToList();

    private void Store(List<LedgerChange> changes, Machine machine)
    {
        var cells = FitsByCell(changes);
        var folds = DistinctFolds(changes);
        var checkpoints = LatestCheckpoints(changes);
        var fits = new List<LedgerEntry>();
        var cellEnds = new int[cells.Count];
        foreach (var (index, cell) in cells.Index())
        {
            fits.AddRange(cell);
            cellEnds[index] = fits.Count;
        }

        var notes = changes.SelectMany(change => change.Notes).Distinct().ToList();
        var saving = fits.FindAll(fit => fit is { Status: FitStatus.Ok, Saved: not null });
        database.Execute(
            """
            SELECT simgrid.store_notes_and_objects($1, $19, $20, $21, $22, $23, $24, $25, $26, $27, $28)
            FROM simgrid.store($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, $13, $14, $15, $16, $17, $18)
            """,
            study,
            new[] { machine.Name, machine.Build, machine.Processor, machine.System },
            Column(cells, cell => cell[0].Cell.Scenario.ToBytes()),
            Column(cells, cell => cell[0].Cell.Method.ToBytes()),
            cellEnds,
            Column(fits, fit => fit.Replication),
            Column(fits, fit => (int)fit.Status),
            Column(fits, fit => fit.Result),
            Column(folds, fold => fold.Key.ToBytes()),
            Column(folds, fold => (int)fold.Result.Status),
            Column(folds, fold => fold.Result.Seconds),
            Column(folds, fold => fold.Result.Score),
            Column(folds, fold => fold.Result.Message is { } message ? Encoding.UTF8.GetBytes(message) : null),
            Column(checkpoints, each => each.Key.ToBytes()),
            Column(checkpoints, each => each.State.Build),
            Column(checkpoints, each => each.State.Seconds),
            Column(checkpoints, each => each.State.State),
            Column(changes.SelectMany(change => change.SpentCheckpoints), key => key.ToBytes()),
            Column(notes, noted => noted.Cell.Scenario.ToBytes()),
            Column(notes, noted => noted.Cell.Method.ToBytes()),
            Column(notes, noted => (int)noted.Note.Kind),
            Column(notes, noted => Encoding.UTF8.GetBytes(noted.Note.Name)),
            Column(notes, noted => Encoding.UTF8.GetBytes(noted.Note.Text)),
            Column(saving, fit => fit.Cell.Scenario.ToBytes()),
            Column(saving, fit => fit.Cell.Method.ToBytes()),
            Column(saving, fit => fit.Replication),
            Column(saving, fit => fit.Saved!.Extension),
            Column(saving, fit => fit.Saved!.Content));
    }
}
