namespace SimGrid.Results;

/// <summary>Some methods on a run of replications of a subject, which is a scenario or a fold.</summary>
public sealed record Attempt(string Subject, ReplicationRange Range, int[] Methods);

/// <summary>Marks work while a silo runs it, so that the marks of dead silos show what they were running.</summary>
public sealed class Attempts(ClusterDatabase database, long run, string silo)
{
    private const string Own = "(run, subject, first, last, methods, silo) = ($1, $2, $3, $4, $5, $6)";
    private const string Against = """
        run = $1 AND subject = $2 AND first <= $4 AND last >= $3 AND methods && $5 AND silo <> $6
        AND NOT EXISTS (SELECT FROM simgrid.members WHERE members.silo = attempts.silo AND status < 6)
        """;

    /// <summary>Marks the work. Returns how many silos died in it, and whether one of its methods is known to kill.</summary>
    public (int Deaths, bool Deadly) Begin(Attempt work) => database.Rows(
        row => (row.GetInt32(0), row.GetBoolean(1)),
        $"""
        WITH marked AS (INSERT INTO simgrid.attempts VALUES ($1, $2, $3, $4, $5, $6) ON CONFLICT DO NOTHING)
        SELECT (SELECT count(DISTINCT silo)::int FROM simgrid.attempts WHERE {Against}),
            EXISTS (SELECT FROM simgrid.attempts WHERE run = $1 AND subject = '' AND methods && $5)
        """,
        Values(work))[0];

    public Task End(Attempt work) => database.RowsAsync(_ => 0, $"DELETE FROM simgrid.attempts WHERE {Own}", Values(work));

    /// <summary>Drops the deaths that count against work which has since got further, but for <paramref name="keep"/>.</summary>
    public void Forgive(Attempt work, int keep) => database.Execute(
        $"""
        DELETE FROM simgrid.attempts WHERE {Against} AND silo NOT IN (
            SELECT DISTINCT silo FROM simgrid.attempts WHERE {Against} ORDER BY silo LIMIT $7)
        """,
        [.. Values(work), keep]);

    public void MarkDeadly(int method) => database.Execute(
        "INSERT INTO simgrid.attempts VALUES ($1, '', 0, 0, ARRAY[$2], '') ON CONFLICT DO NOTHING", run, method);

    private object[] Values(Attempt work) => [run, work.Subject, work.Range.First, work.Range.Last, work.Methods, silo];
}
