using SimGrid.Grains.Contracts;
using SimGrid.Grains.Databases;
using SimGrid.Grains.Heads;
using SimGrid.Grains.Monitoring;
using SimGrid.Grains.Scheduling;

namespace SimGrid.Grains.Cluster;

/// <summary>A worker process. It stays in its cluster through any outage, until it is stopped or has no reason to stay.</summary>
public sealed class Worker : IDisposable
{
    private readonly Action<string> _say;

    public Worker(WorkerSettings settings, Action<string> say)
    {
        Settings = settings;
        _say = say;
        Pool = new ComputePool(settings.Threads);
        Telemetry = new Telemetry(Pool);
    }

    internal WorkerSettings Settings { get; }

    internal ComputePool Pool { get; }

    internal Telemetry Telemetry { get; }

    /// <summary>Set while it runs.</summary>
    internal IHub? Hub { get; private set; }

    /// <summary>Starts the supervisor's next round early.</summary>
    internal AutoResetEvent Wake { get; } = new(false);

    public async Task Run(CancellationToken stop)
    {
        await using var silo = new WorkerSilo(this);
        using var hub = HubFor(silo);
        Hub = hub;
        var supervisor = new Supervisor(this, silo, hub);
        await using var health = Settings.HealthPort is { } port
            ? await WebEndpoints.Health(Settings.Address, port, () => supervisor.IsHealthy)
            : null;
        await silo.Start(stop);
        await Calls.OnOwnThread(() => hub.Connect(stop)).WaitAsync(stop);
        await Calls.OnOwnThread(() => supervisor.Serve(stop));
    }

    public void Dispose()
    {
        Pool.Dispose();
        Telemetry.Dispose();
    }

    internal void Log(string message)
    {
        _say(message);
        Telemetry.Log(message);
    }

    private IHub HubFor(WorkerSilo silo) => Settings.Ticket is { } ticket
        ? new HeadHub(Settings, new HeadLink(ticket, silo.Services, Log))
        : new DatabaseHub(this, silo, Settings.Cluster!);
}
