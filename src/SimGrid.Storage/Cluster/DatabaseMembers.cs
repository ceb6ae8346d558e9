using Npgsql;

namespace SimGrid.Storage.Cluster;

/// <summary>A standing cluster's workers and their attempts. Only the database's clock is used.</summary>
public sealed class DatabaseMembers(ClusterDatabase database) : IMemberStore
{
    /// <summary>Holds, in SQL, for the row of a worker that has not been dropped.</summary>
    internal static readonly string IsLive = $"seen > now() - interval '{IMemberStore.LeaseSeconds} seconds'";

    // Starts from the dropped workers, of which there are few, so that its cost does not grow with the work in flight.
    private static readonly string SelectAbandoned = $"""
        SELECT run, silo, name, subject, first, last, methods FROM simgrid.attempts
        WHERE silo = ANY (ARRAY(SELECT silo FROM simgrid.workers WHERE NOT {IsLive}) || ''::text)
            AND run = $1 AND (subject = $2 OR silo = '')
        """;

    public bool Save(WorkerStatus status) => database.Rows(
        row => row.GetBoolean(0),
        $"""
        INSERT INTO simgrid.workers AS own (silo, host, build, processor, tls, threads, busy, runs, gateway)
        VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9::int)
        ON CONFLICT (silo) DO UPDATE
        SET busy = $7, runs = $8, gateway = $9::int, seen = now(), joined = CASE WHEN own.{IsLive} THEN own.joined ELSE now() END
        RETURNING joined = seen
        """,
        status.Silo, status.Host, status.Build, status.Processor, status.Tls, status.Threads, status.Busy, status.Runs,
        status.Gateway)[0];

    public List<Member> Live() => database.Rows(
        row => new Member(ReadStatus(row), TimeSpan.FromSeconds(row.GetDouble(9))),
        $"""
        SELECT silo, host, build, processor, tls, threads, busy, runs, gateway, extract(epoch FROM now() - seen)::float8
        FROM simgrid.workers WHERE {IsLive} ORDER BY joined, silo
        """);

    // This also removes the rows of workers that died long ago, unless they still have attempts.
    public void Remove(string silo) => database.Execute(
        """
        DELETE FROM simgrid.workers
        WHERE silo = $1 OR (seen < now() - interval '1 hour' AND silo NOT IN (SELECT silo FROM simgrid.attempts))
        """,
        silo);

    public List<Attempt> Add(Attempt attempt) => database.Rows(
        ReadAttempt,
        $"""
        WITH added AS (INSERT INTO simgrid.attempts VALUES ($1, $2, $3, $4, $5, $6, $7) ON CONFLICT DO NOTHING)
        {SelectAbandoned}
        """,
        attempt.Run, attempt.Subject, attempt.First, attempt.Last, attempt.Methods, attempt.Silo, attempt.Id);

    public List<Attempt> Abandoned(long run, string subject) => database.Rows(ReadAttempt, SelectAbandoned, run, subject);

    public void RemoveAttempts(long run, string silo, string[] ids) =>
        database.Execute("DELETE FROM simgrid.attempts WHERE silo = $1 AND run = $2 AND name = ANY ($3)", silo, run, ids);

    private static WorkerStatus ReadStatus(NpgsqlDataReader row) => new(
        Silo: row.GetString(0),
        Host: row.GetString(1),
        Build: row.GetString(2),
        Processor: row.GetString(3),
        Tls: row.GetBoolean(4),
        Threads: row.GetInt32(5),
        Busy: row.GetInt32(6),
        Runs: row.GetFieldValue<long[]>(7),
        Gateway: row[8] as int?);

    private static Attempt ReadAttempt(NpgsqlDataReader row) => new(
        Run: row.GetInt64(0),
        Silo: row.GetString(1),
        Id: row.GetString(2),
        Subject: row.GetString(3),
        First: row.GetInt32(4),
        Last: row.GetInt32(5),
        Methods: row.GetFieldValue<int[]>(6));
}
