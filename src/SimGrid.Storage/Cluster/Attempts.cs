using System.Collections.Concurrent;
using SimGrid.Storage.Ledgers;

namespace SimGrid.Storage.Cluster;

/// <summary>Some methods on a run of replications of a subject, which is a scenario or a fold.</summary>
public sealed record Attempt(string Subject, ReplicationRange Range, int[] Methods);

/// <summary>Marks work while a silo runs it, so that the marks of dead silos show what they were running.</summary>
public sealed class Attempts(ClusterDatabase database, long run, string silo)
{
    // Starts from the dead silos, of which there are few, so that its cost does not grow with the work in flight.
    private const string Against = """
        silo = ANY (ARRAY(SELECT silo FROM simgrid.members WHERE status = 6))
        AND run = $1 AND subject = $2 AND first <= $4 AND last >= $3 AND methods && $5
        """;

    private readonly ConcurrentQueue<string> _ended = new();

    /// <summary>
    /// Marks the work. Returns its mark, how many silos died in it, and whether one of its methods is known to kill.
    /// </summary>
    public (string Mark, int Deaths, bool Deadly) Begin(Attempt work)
    {
        var mark = $"{Guid.CreateVersion7():N}";
        return database.Rows(
            row => (mark, row.GetInt32(0), row.GetBoolean(1)),
            $"""
            WITH marked AS (INSERT INTO simgrid.attempts VALUES ($1, $2, $3, $4, $5, $6, $7) ON CONFLICT DO NOTHING)
            SELECT (SELECT count(DISTINCT silo)::int FROM simgrid.attempts WHERE {Against}),
                EXISTS (SELECT FROM simgrid.attempts WHERE silo = '' AND run = $1 AND methods && $5)
            """,
            [.. Values(work), silo, mark])[0];
    }

    /// <summary>
    /// The mark goes with the next <see cref="Flush"/>. Until then it can count only against work that is done.
    /// </summary>
    public void End(string mark) => _ended.Enqueue(mark);

    public void Flush(ClusterDatabase through)
    {
        var marks = _ended.ToArray();
        if (marks.Length == 0)
        {
            return;
        }

        through.Execute("DELETE FROM simgrid.attempts WHERE silo = $1 AND run = $2 AND name = ANY ($3)", silo, run, marks);
        for (var i = 0; i < marks.Length; i++)
        {
            _ended.TryDequeue(out _);
        }
    }

    /// <summary>Drops the deaths that count against work which has since got further, but for <paramref name="keep"/>.</summary>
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
