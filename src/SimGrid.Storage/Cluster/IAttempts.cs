using SimGrid.Storage.Ledgers;

namespace SimGrid.Storage.Cluster;

/// <summary>Some methods on a run of replications of a subject, which is a scenario or a fold.</summary>
public sealed record Attempt(string Subject, ReplicationRange Range, int[] Methods);

/// <summary>Marks work while a worker runs it, so that the marks of dead workers show what they were running.</summary>
public interface IAttempts
{
    /// <summary>Marks the work. Returns how many workers died in it, and whether one of its methods is known to kill.</summary>
    (int Deaths, bool Deadly) Begin(Attempt work, string mark);

    /// <summary>Removes marks, without waiting for a database or a head that is away.</summary>
    void Clear(string[] marks);

    /// <summary>Drops the deaths that count against work which has since got further, but for <paramref name="keep"/>.</summary>
    void Forgive(Attempt work, int keep);

    void MarkDeadly(int method);
}
