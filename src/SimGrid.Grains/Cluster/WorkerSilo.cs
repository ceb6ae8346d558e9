using System.Net;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Orleans.Configuration;
using Orleans.Dashboard;
using SimGrid.Grains.Contracts;
using SimGrid.Grains.Hosting;

namespace SimGrid.Grains.Cluster;

/// <summary>One life of a worker's silo, from joining the cluster to leaving it or being voted dead.</summary>
internal sealed class WorkerSilo : IFatalErrorHandler, IAsyncDisposable
{
    private static readonly TimeSpan LongestGoodbye = TimeSpan.FromSeconds(5);

    private readonly TaskCompletionSource<string> _died = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly Worker _worker;
    private readonly IHost _host;

    public WorkerSilo(Worker worker)
    {
        _worker = worker;
        if (worker.Settings.DashboardPort is { } port)
        {
            var builder = WebEndpoints.Builder(IPAddress.Loopback, port);
            builder.UseOrleans(silo => Configure(silo.AddDashboard()));
            var app = builder.Build();
            app.MapOrleansDashboard();
            _host = app;
        }
        else
        {
            _host = Silos.EmptyBuilder().UseOrleans(Configure).Build();
        }

        Details = Services.GetRequiredService<ILocalSiloDetails>();
    }

    public OpenStudies Studies { get; } = new();

    public IServiceProvider Services => _host.Services;

    public ILocalSiloDetails Details { get; }

    public string Name => Details.SiloAddress.ToParsableString();

    /// <summary>Ends, with the reason, where Orleans would have ended the process.</summary>
    public Task<string> Died => _died.Task;

    public Task Start(CancellationToken stop) => _host.StartAsync(stop);

    public bool IsUnexpected(Exception exception) => exception is not (ThreadAbortException or OperationCanceledException);

    public void OnFatalException(object? sender, string? context, Exception? exception) =>
        _died.TrySetResult(exception?.Message ?? context ?? "");

    public async ValueTask DisposeAsync()
    {
        // Grains hold nothing that is not in the ledger, so a stop that fails or hangs loses nothing.
        using var patience = new CancellationTokenSource(Died.IsCompleted ? TimeSpan.Zero : LongestGoodbye);
        await _host.StopAsync(patience.Token).EndsWithin(2 * LongestGoodbye);
        await ((IAsyncDisposable)_host).DisposeAsync().AsTask().EndsWithin(LongestGoodbye);
    }

    // A silent silo is voted dead in under half a minute, and after 15 s its row no longer holds up a joiner.
    private static void NoticeSilenceSoon(ClusterMembershipOptions options)
    {
        options.ProbeTimeout = TimeSpan.FromSeconds(4);
        options.MaxProbeTimeout = TimeSpan.FromSeconds(7);
        options.IAmAliveTablePublishTimeout = TimeSpan.FromSeconds(5);
        options.NumMissedTableIAmAliveLimit = 3;
        options.TableRefreshTimeout = TimeSpan.FromSeconds(5);
    }

    private void Configure(ISiloBuilder silo)
    {
        var settings = _worker.Settings;
        var siloPort = WebEndpoints.FreePort(settings.Address, settings.Port);
        var gatewayPort = WebEndpoints.FreePort(settings.Address, settings.GatewayPort);
        silo.WithGrains(Studies, _worker.Telemetry);
        silo.ConfigureEndpoints(settings.Address, siloPort, gatewayPort);
        silo.Configure<ClusterOptions>(Silos.NameCluster);
        silo.Configure<ClusterMembershipOptions>(NoticeSilenceSoon);
        silo.Services.AddSingleton(_worker);
        silo.Services.AddSingleton<IFatalErrorHandler>(this);
        silo.Services.AddSingleton<IMembershipTable>(new PostgresMembership(_worker.Control));
        if (settings.Tls is { } tls)
        {
            silo.UseTls(tls.Apply);
        }
    }
}
