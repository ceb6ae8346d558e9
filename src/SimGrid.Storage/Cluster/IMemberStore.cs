namespace SimGrid.Storage.Cluster;

/// <summary>What a worker says of itself in each heartbeat.</summary>
/// <param name="Silo">Its address in Orleans, which is new each time it starts.</param>
/// <param name="Runs">The runs that it has planned and takes work for.</param>
/// <param name="Gateway">Its port for clients, or 0 if it has none. Null means that it takes no new work.</param>
public sealed record WorkerStatus(
    string Silo, string Host, string Build, string Processor, bool Tls, int Threads, int Busy, long[] Runs, int? Gateway);

/// <param name="Silence">The time since its last heartbeat.</param>
public sealed record Member(WorkerStatus Status, TimeSpan Silence);

/// <summary>Work that a worker has begun: some methods on a range of replications.</summary>
/// <param name="Subject">A scenario or a fold.</param>
public sealed record Attempt(long Run, string Silo, string Id, string Subject, int First, int Last, int[] Methods)
{
    /// <summary>The <see cref="Silo"/> of an entry which only records that its method has crashed a process.</summary>
    public const string NoSilo = "";
}

/// <summary>Where a cluster keeps its workers and their attempts: in its database, or in its head's memory.</summary>
public interface IMemberStore
{
    /// <summary>A worker that sends no heartbeat for this long is dropped, and rejoins with its next one.</summary>
    const int LeaseSeconds = 6;

    /// <summary>Records a heartbeat. Returns whether the worker is new or had been dropped.</summary>
    bool Save(WorkerStatus status);

    /// <summary>The workers that have not been dropped, in the order in which they joined.</summary>
    List<Member> Live();

    void Remove(string silo);

    /// <summary>Records an attempt. It also returns <see cref="Abandoned"/> for it, which saves each block a request.</summary>
    List<Attempt> Add(Attempt attempt);

    /// <summary>The attempts of dropped workers at a subject, and the run's entries with <see cref="Attempt.NoSilo"/>.</summary>
    List<Attempt> Abandoned(long run, string subject);

    void RemoveAttempts(long run, string silo, string[] ids);
}
