using System.Diagnostics;
using SimGrid.Grains.Contracts;
using SimGrid.Grains.Monitoring;
using SimGrid.Grains.Scheduling;
using SimGrid.Storage.Cluster;

namespace SimGrid.Grains.Cluster;

/// <summary>A worker process. It stays in its cluster until it is stopped, and joins afresh if it is voted out.</summary>
public sealed class Worker : IDisposable
{
    private const int LedgerConnections = 4;

    // Services that start together do not start in order.
    private static readonly TimeSpan FirstPatience = TimeSpan.FromSeconds(20);

    private readonly Action<string> _say;

    public Worker(WorkerSettings settings, Action<string> say)
    {
        Settings = settings;
        _say = say;
        Pool = new ComputePool(settings.Threads);
        Telemetry = new Telemetry(Pool);
        Ledgers = new ClusterDatabase(settings.Cluster, LedgerConnections, Log) { Patience = FirstPatience };
        Control = new ClusterDatabase(settings.Cluster, 2, Log);
    }

    internal WorkerSettings Settings { get; }

    internal ComputePool Pool { get; }

    internal Telemetry Telemetry { get; }

    /// <summary>For results, which wait for the database however long it is away.</summary>
    internal ClusterDatabase Ledgers { get; }

    /// <summary>For signs of life, which must not queue behind a large checkpoint.</summary>
    internal ClusterDatabase Control { get; }

    /// <summary>Starts the supervisor's next round early.</summary>
    internal AutoResetEvent Wake { get; } = new(false);

    public async Task Run(CancellationToken stop)
    {
        await Calls.Aside(() =>
        {
            ClusterSchema.Prepare(Ledgers);
            Ledgers.Patience = TimeSpan.MaxValue;
        }).WaitAsync(stop);
        using var leaving = CancellationTokenSource.CreateLinkedTokenSource(stop);
        var clock = Stopwatch.StartNew();
        Supervisor? current = null;
        await using var health = Settings.HealthPort is { } port
            ? await WebEndpoints.Health(Settings.Address, port, () => current?.IsHealthy == true)
            : null;
        while (!leaving.IsCancellationRequested)
        {
            await using var silo = new WorkerSilo(this);
            current = new Supervisor(this, silo, Idle);
            await current.Serve(leaving.Token);
        }

        void Idle(bool isIdle)
        {
            if (!isIdle)
            {
                clock.Restart();
            }
            else if (clock.Elapsed > Settings.LongestIdle)
            {
                leaving.Cancel();
            }
        }
    }

    public void Dispose()
    {
        Ledgers.Dispose();
        Control.Dispose();
        Pool.Dispose();
        Telemetry.Dispose();
    }

    internal void Log(string message)
    {
        _say(message);
        Telemetry.Log(message);
    }
}
