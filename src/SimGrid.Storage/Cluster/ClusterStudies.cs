using Npgsql;
using SimGrid.Inputs;
using SimGrid.Inputs.Messages;
using SimGrid.Storage.Folders;
using SimGrid.Storage.Ledgers;
using SimGrid.Studies.Planning;

namespace SimGrid.Storage.Cluster;

/// <summary>The studies in a cluster's database: their files, their states and who coordinates them.</summary>
public sealed class ClusterStudies(ClusterDatabase database)
{
    private static readonly string LiveCoordinator =
        $"(SELECT silo FROM simgrid.workers WHERE silo = coordinator AND {DatabaseMembers.IsLive})";

    private static readonly string Columns = $"id, name, state, run, {LiveCoordinator}, running, seconds_left, folds, fault";

    public List<ClusterStudy> All() => database.Rows(Read, $"SELECT {Columns} FROM simgrid.studies ORDER BY name");

    public List<ClusterStudy> Running() =>
        database.Rows(Read, $"SELECT {Columns} FROM simgrid.studies WHERE state = 'running' ORDER BY run");

    internal ClusterStudy? Find(string name) =>
        database.Rows(Read, $"SELECT {Columns} FROM simgrid.studies WHERE name = $1", name).SingleOrDefault();

    public ClusterStudy Get(string name) => Find(name) ?? throw new InputException(
        new Place(database.Address.ToString()), Wording.Unknown("study", name, All().Select(study => study.Name)));

    public ClusterLedger Ledger(ClusterStudy study) => new(database, study.Id);

    public StoredStudy Stored(ClusterStudy study) => database.Rows(
        LedgerRows.Study,
        "SELECT description, scenarios FROM simgrid.studies WHERE id = $1", study.Id)[0];

    internal InputFile Input(StoredStudy study, string name)
    {
        var sha256 = study.Inputs[name];
        var copies = database.Rows(
            row => new InputFile(name, row.BytesAt(0)),
            "SELECT content FROM simgrid.inputs WHERE sha256 = $1",
            sha256);
        if (copies is not [var file] || file.Sha256 != sha256)
        {
            throw new StorageException($"{database.Address}: its copy of {name} is missing or has been altered");
        }

        return file;
    }

    /// <inheritdoc cref="StoredStudy.Restore"/>
    public Plan Restore(StoredStudy study, Catalog catalog) => study.Restore(catalog, name => Input(study, name).Content);

    /// <summary>
    /// Stores a study, stopped, with those of its files that the database lacks. Null if one of that name is running.
    /// </summary>
    internal ClusterStudy? Store(StoredStudy study, IEnumerable<InputFile> inputs)
    {
        foreach (var file in inputs)
        {
            if (!database.HasRows("SELECT FROM simgrid.inputs WHERE sha256 = $1", file.Sha256))
            {
                database.Execute("INSERT INTO simgrid.inputs VALUES ($1, $2) ON CONFLICT DO NOTHING", file.Sha256, file.Content);
            }
        }

        var (description, scenarios) = study.Pack();
        return database.Rows(
            Read,
            $"""
            INSERT INTO simgrid.studies (name, description, scenarios, run) VALUES ($1, $2, $3, nextval('simgrid.runs'))
            ON CONFLICT (name) DO UPDATE SET description = $2, scenarios = $3, run = excluded.run, state = 'stopped',
                coordinator = NULL, running = 0, folds = 0, seconds_left = NULL, fault = NULL, first_versions = NULL
            WHERE studies.state <> 'running' RETURNING {Columns}
            """,
            study.Layout.Name, description, scenarios).SingleOrDefault();
    }

    internal bool Holds(ClusterStudy study, StoredStudy wanted) => Stored(study).IsSameStudyAs(wanted);

    public void Start(long run) =>
        database.Execute("UPDATE simgrid.studies SET state = 'running' WHERE run = $1 AND state = 'stopped'", run);

    public void Stop(long run) =>
        database.Execute("UPDATE simgrid.studies SET state = 'stopped' WHERE run = $1 AND state = 'running'", run);

    /// <summary>Makes a silo the coordinator of a run, unless a live one has got there first.</summary>
    public bool Claim(long run, string silo) => database.HasRows(
        $"""
        UPDATE simgrid.studies SET coordinator = $2, seconds_left = NULL
        WHERE run = $1 AND state = 'running' AND coalesce({LiveCoordinator}, $2) = $2 RETURNING id
        """,
        run, silo);

    /// <summary>The versions of the first worker that has told its own, by method. Null if the run has been replaced.</summary>
    public string[]? FirstVersions(long run, string[] own) => database.Rows(
        row => row.GetFieldValue<string[]>(0),
        "UPDATE simgrid.studies SET first_versions = coalesce(first_versions, $2) WHERE run = $1 RETURNING first_versions",
        run, own).SingleOrDefault();

    public void Report(long run, string silo, LiveProgress progress, long folds) => database.Execute(
        "UPDATE simgrid.studies SET running = $3, seconds_left = $4, folds = $5 WHERE run = $1 AND coordinator = $2",
        run, silo, progress.Running, progress.SecondsLeft, folds);

    public void End(long run, string silo, string? fault) => database.Execute(
        """
        WITH cleared AS (DELETE FROM simgrid.attempts WHERE run <= $1 AND run NOT IN (
            SELECT run FROM simgrid.studies WHERE state = 'running' AND run <> $1))
        UPDATE simgrid.studies SET state = $3, fault = $4 WHERE run = $1 AND coordinator = $2 AND state = 'running'
        """,
        run, silo, fault is null ? "finished" : "failed", fault);

    /// <summary>
    /// Removes a study, all its results, and those of its files that no other study reads. False if it is running.
    /// </summary>
    public bool Delete(ClusterStudy study) => database.HasRows(
        """
        WITH gone AS (DELETE FROM simgrid.studies WHERE id = $1 AND state <> 'running' RETURNING id, run),
            cells AS (DELETE FROM simgrid.cells WHERE study = (SELECT id FROM gone) RETURNING id),
            fits AS (DELETE FROM simgrid.fits WHERE cell IN (SELECT id FROM cells)),
            saved AS (DELETE FROM simgrid.saved WHERE cell IN (SELECT id FROM cells)),
            folds AS (DELETE FROM simgrid.folds WHERE study = (SELECT id FROM gone)),
            checkpoints AS (DELETE FROM simgrid.checkpoints WHERE study = (SELECT id FROM gone)),
            notes AS (DELETE FROM simgrid.notes WHERE study = (SELECT id FROM gone)),
            attempts AS (DELETE FROM simgrid.attempts WHERE run = (SELECT run FROM gone)),
            inputs AS (
                DELETE FROM simgrid.inputs WHERE sha256 = ANY ($2) AND EXISTS (SELECT FROM gone)
                AND NOT EXISTS (SELECT FROM simgrid.studies WHERE id <> $1 AND strpos(description, sha256) > 0))
        SELECT FROM gone
        """,
        study.Id, Stored(study).Inputs.Values.ToArray());

    private static ClusterStudy Read(NpgsqlDataReader row)
    {
        var state = Enum.Parse<StudyState>(row.GetString(2), ignoreCase: true);
        var coordinator = row[4] as string;
        var progress = state == StudyState.Running && coordinator is not null
            ? new LiveProgress(row.GetInt32(5), row[6] as double?)
            : LiveProgress.Unknown;
        return new ClusterStudy(
            Id: row.GetInt32(0),
            Name: row.GetString(1),
            State: state,
            Run: row.GetInt64(3),
            Coordinator: coordinator,
            Progress: progress,
            Folds: row.GetInt64(7),
            Fault: row[8] as string);
    }
}
