using SimGrid.Grains.Hosting;
using SimGrid.Grains.Scheduling;
using SimGrid.Storage;
using SimGrid.Storage.Cluster;

namespace SimGrid.Grains.Cluster;

[GenerateSerializer, Immutable]
internal sealed record RunningStudy(long Run, string Name);

/// <summary>What a hub answers to a worker's heartbeat.</summary>
[GenerateSerializer, Immutable]
internal sealed record HeartbeatReply(RunningStudy[] Running)
{
    /// <summary>There will be no more work.</summary>
    [Id(0)]
    public bool IsOver { get; init; }

    /// <summary>Why the worker may not stay.</summary>
    [Id(1)]
    public string? Refusal { get; init; }
}

/// <summary>How a worker reaches the <see cref="Membership"/> and studies: through a database or a head.</summary>
internal interface IHub : IDisposable
{
    string Name { get; }

    IStudyStore Store { get; }

    /// <summary>Whether a worker that cannot run one study has reason to stay.</summary>
    bool HasOtherStudies { get; }

    /// <summary>Makes first contact, or says why it cannot.</summary>
    void Connect(CancellationToken stop);

    /// <exception cref="StorageException">The hub is away.</exception>
    HeartbeatReply Heartbeat(WorkerStatus status);

    /// <exception cref="StorageException">The hub is away.</exception>
    void EndAttempts(long run, string silo, string[] ids);

    /// <param name="fault">Why the worker cannot stay; null if it just leaves.</param>
    /// <exception cref="StorageException">The hub is away.</exception>
    void Leave(string silo, string? fault);
}

/// <summary>The studies and ledgers of a hub. Calls wait for it however long it is away.</summary>
internal interface IStudyStore
{
    IAttempts Attempts { get; }

    /// <exception cref="OperationCanceledException">The run has given way to another.</exception>
    OpenStudy Open(RunningStudy running, ComputePool pool);
}
