using System.Text;
using Npgsql;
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
        row => (new Cell(KeyAt(row, 0), KeyAt(row, 1)),
            new Tally(row.GetInt32(2), row.GetInt32(3), row.GetInt32(4), row.GetInt64(5))),
        """
        SELECT scenario, method, stored, failed, timed_out, revision FROM simgrid.cells WHERE study = $1 AND highest <= $2
        UNION ALL
        SELECT scenario, method, count(*)::int, count(*) FILTER (WHERE status > 0)::int,
            count(*) FILTER (WHERE status = 2)::int, revision
        FROM simgrid.cells JOIN simgrid.fits ON cell = id AND replication <= $2 WHERE study = $1 AND highest > $2 GROUP BY id
        """,
        study, replications).ToDictionary();

    public Tally Count(Cell cell, int replications) => database.Rows(
        row => new Tally(row.GetInt32(0), row.GetInt32(1), row.GetInt32(2), row.GetInt64(3)),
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

    public List<(LedgerEntry Entry, Machine Machine)> Page(Cell cell, ReplicationRange range)
    {
        var machines = new Dictionary<int, Machine>();
        return database.Rows(
            row => (new LedgerEntry(cell, row.GetInt32(0), (FitStatus)row.GetInt32(1), row.GetFieldValue<byte[]>(2)),
                MachineAt(row)),
            $"""
            SELECT replication, status, result, machine, description FROM (
                SELECT *, sum(length(result)) OVER (ORDER BY replication) - length(result) AS before FROM simgrid.fits
                WHERE cell = (SELECT id FROM simgrid.cells WHERE {OwnCell}) AND replication BETWEEN $4 AND $5
                ORDER BY replication LIMIT {LedgerPages.MostRows}) AS page
            JOIN simgrid.machines ON id = machine WHERE before < {LedgerPages.MostBytes} ORDER BY replication
            """,
            study, cell.Scenario.ToBytes(), cell.Method.ToBytes(), range.First, range.Last);

        Machine MachineAt(NpgsqlDataReader row) => machines.GetValueOrDefault(row.GetInt32(3)) ?? (machines[row.GetInt32(3)] =
            row.GetFieldValue<string[]>(4) is [var name, var build, var processor, var system]
                ? new Machine(name, build, processor, system)
                : throw new InvalidDataException("a machine's description is malformed"));
    }

    public FoldResult? Fold(Key key) => database.Rows(
        ReadFold, "SELECT status, seconds, score, message FROM simgrid.folds WHERE study = $1 AND key = $2", study, key.ToBytes())
        .SingleOrDefault();

    public List<(Key Key, FoldResult Result)> FoldsAfter(Key key) => database.Rows(
        row => (KeyAt(row, 4), ReadFold(row)),
        "SELECT status, seconds, score, message, key FROM simgrid.folds WHERE study = $1 AND key > $2 ORDER BY key LIMIT $3",
        study, key.ToBytes(), LedgerPages.MostRows);

    public Checkpoint? Checkpoint(Key key) => database.Rows(
        row => new Checkpoint(row.GetString(0), row.GetDouble(1), row.GetFieldValue<byte[]>(2)),
        "SELECT build, seconds, state FROM simgrid.checkpoints WHERE study = $1 AND key = $2", study, key.ToBytes())
        .SingleOrDefault();

    public Dictionary<Key, double> Checkpoints() => database
        .Rows(row => (KeyAt(row, 0), row.GetDouble(1)), "SELECT key, seconds FROM simgrid.checkpoints WHERE study = $1", study)
        .ToDictionary();

    public long CountFolds() =>
        database.Rows(row => row.GetInt64(0), "SELECT count(*) FROM simgrid.folds WHERE study = $1", study)[0];

    public void Commit(IReadOnlyList<LedgerChange> changes, Machine machine)
    {
        // A statement holds at most a gigabyte.
        var batch = new List<LedgerChange>();
        var bytes = 0L;
        foreach (var change in changes)
        {
            batch.Add(change);
            bytes += change.Fits.Sum(fit => (long)fit.Result.Length) + (change.Checkpoint?.State.State.Length ?? 0);
            if (bytes >= LedgerPages.MostBytes)
            {
                Store(batch, machine);
                batch = [];
                bytes = 0;
            }
        }

        if (batch.Count > 0)
        {
            Store(batch, machine);
        }
    }

    public void Forget(IReadOnlyCollection<(Cell Cell, FitStatus Status)> failures)
    {
        if (failures.Count > 0)
        {
            database.Execute(
                "SELECT FROM simgrid.forget($1, $2, $3, $4)", study, Column(failures, each => each.Cell.Scenario.ToBytes()),
                Column(failures, each => each.Cell.Method.ToBytes()), Column(failures, each => (int)each.Status));
        }
    }

    private static Key KeyAt(NpgsqlDataReader row, int column) => Key.Read(row.GetFieldValue<byte[]>(column));

    // A message is held as bytes, because PostgreSQL's text refuses the character 0.
    private static FoldResult ReadFold(NpgsqlDataReader row) => new(
        (FitStatus)row.GetInt32(0), row.GetDouble(1), row[2] as double?,
        row[3] is byte[] message ? Encoding.UTF8.GetString(message) : null);

    private static TValue[] Column<TRow, TValue>(IEnumerable<TRow> rows, Func<TRow, TValue> value) => [.. rows.Select(value)];

    private void Store(List<LedgerChange> changes, Machine machine)
    {
        var cells = changes.SelectMany(change => change.Fits).GroupBy(fit => fit.Cell)
            .OrderBy(cell => (cell.Key.Scenario.Value, cell.Key.Method.Value))
            .Select(cell => cell.OrderBy(fit => (fit.Replication, fit.Status != FitStatus.Ok)).DistinctBy(fit => fit.Replication)
                .ToList()).ToList();
        var fits = cells.SelectMany(cell => cell).ToList();
        var folds = changes.Select(change => change.Fold).OfType<(Key Key, FoldResult Result)>()
            .OrderBy(fold => (fold.Key.Value, fold.Result.Status)).DistinctBy(fold => fold.Key).ToList();
        var saved = changes.Select(change => change.Checkpoint).OfType<(Key Key, Checkpoint State)>()
            .OrderBy(each => (each.Key.Value, -each.State.Seconds)).DistinctBy(each => each.Key).ToList();
        var end = 0;
        database.Execute(
            "SELECT FROM simgrid.store($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, $13, $14, $15, $16, $17, $18)",
            study, new[] { machine.Name, machine.Build, machine.Processor, machine.System },
            Column(cells, cell => cell[0].Cell.Scenario.ToBytes()), Column(cells, cell => cell[0].Cell.Method.ToBytes()),
            Column(cells, cell => end += cell.Count),
            Column(fits, fit => fit.Replication), Column(fits, fit => (int)fit.Status), Column(fits, fit => fit.Result),
            Column(folds, fold => fold.Key.ToBytes()), Column(folds, fold => (int)fold.Result.Status),
            Column(folds, fold => fold.Result.Seconds), Column(folds, fold => fold.Result.Score),
            Column(folds, fold => fold.Result.Message is { } message ? Encoding.UTF8.GetBytes(message) : null),
            Column(saved, each => each.Key.ToBytes()), Column(saved, each => each.State.Build),
            Column(saved, each => each.State.Seconds), Column(saved, each => each.State.State),
            Column(changes.SelectMany(change => change.SpentCheckpoints), key => key.ToBytes()));
    }
}
