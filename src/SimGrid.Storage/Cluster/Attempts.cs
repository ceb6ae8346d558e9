namespace SimGrid.Storage.Cluster;

/// <summary>One worker's marks in a cluster's database.</summary>
/// <param name="impatient">Connections that do not wait for a database that is away.</param>
public sealed class Attempts(ClusterDatabase database, ClusterDatabase impatient, long run, string silo) : IAttempts
{
    // Starts from the dead workers, of which there are few, so that its cost does not grow with the work in flight.
    private static readonly string Against = $"""
        silo = ANY (ARRAY(SELECT silo FROM simgrid.workers WHERE NOT {WorkerRoll.IsLive}))
        AND run = $1 AND subject = $2 AND first <= $4 AND last >= $3 AND methods && $5
        """;

    public (int Deaths, bool Deadly) Begin(Attempt work, string mark) => database.Rows(
        row => (row.GetInt32(0), row.GetBoolean(1)),
        $"""
        WITH marked AS (INSERT INTO simgrid.attempts VALUES ($1, $2, $3, $4, $5, $6, $7) ON CONFLICT DO NOTHING)
        SELECT (SELECT count(DISTINCT silo)::int FROM simgrid.attempts WHERE {Against}),
            EXISTS (SELECT FROM simgrid.attempts WHERE silo = '' AND run = $1 AND methods && $5)
        """,
        [.. Values(work), silo, mark])[0];

    public void Clear(string[] marks) =>
        impatient.Execute("DELETE FROM simgrid.attempts WHERE silo = $1 AND run = $2 AND name = ANY ($3)", silo, run, marks);

    public void Forgive(Attempt work, int keep) => database.Execute(
        $"""
        DELETE FROM simgrid.attempts WHERE {Against} AND silo NOT IN (
            SELECT DISTINCT silo FROM simgrid.attempts WHERE {Against} ORDER BY silo LIMIT $6)
        """,
        [.. Values(work), keep]);

    public void MarkDeadly(int method) => database.Execute(
        "INSERT INTO simgrid.attempts VALUES ($1, '', 0, 0, ARRAY[$2], '', $2::text) ON CONFLICT DO NOTHING", run, method);

    private object[] Values(Attempt work) => [run, work.Subject, work.Range.First, work.Range.Last, work.Methods];
}
