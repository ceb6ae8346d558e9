using System.Net;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Orleans.Dashboard;
using SimGrid.Grains.Contracts;
using SimGrid.Grains.Heads;
using SimGrid.Grains.Hosting;

namespace SimGrid.Grains.Cluster;

/// <summary>A worker's silo, which lasts as long as its process.</summary>
internal sealed class WorkerSilo : IAsyncDisposable
{
    private static readonly TimeSpan ShutdownTimeout = TimeSpan.FromSeconds(2);

    private readonly Worker _worker;
    private readonly IHost _host;
    private readonly SiloAddress _address;

    public WorkerSilo(Worker worker)
    {
        _worker = worker;
        var settings = worker.Settings;
        GatewayPort = settings.Ticket is null ? WebEndpoints.FreePort(settings.Address, settings.GatewayPort) : 0;
        if (settings.DashboardPort is { } port)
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

        _address = Services.GetRequiredService<ILocalSiloDetails>().SiloAddress;
    }

    public OpenStudies Studies { get; } = new();

    public IServiceProvider Services => _host.Services;

    public string Name => _address.ToParsableString();

    public IPEndPoint Endpoint => _address.Endpoint;

    /// <summary>0 if it has none.</summary>
    public int GatewayPort { get; }

    public Task Start(CancellationToken stop) => _host.StartAsync(stop);

    public async ValueTask DisposeAsync()
    {
        // Grains hold nothing that is not in the ledger, so a stop that fails or hangs loses nothing.
        using var timeout = new CancellationTokenSource(ShutdownTimeout);
        await _host.StopAsync(timeout.Token).EndsWithin(2 * ShutdownTimeout);
        await ((IAsyncDisposable)_host).DisposeAsync().AsTask().EndsWithin(ShutdownTimeout);
    }

    private void Configure(ISiloBuilder silo)
    {
        var settings = _worker.Settings;
        silo.WithGrains(Studies, _worker.Telemetry);
        silo.Services.AddSingleton(_worker);
        if (settings.Ticket is { } ticket)
        {
            HeadLink.Configure(silo, ticket);
            return;
        }

        var endpoint = new IPEndPoint(settings.Address, WebEndpoints.FreePort(settings.Address, settings.Port));
        silo.AmongOthers(endpoint, endpoint, GatewayPort);
        if (settings.Tls is { } tls)
        {
            silo.UseTls(tls.Apply);
        }
    }
}
