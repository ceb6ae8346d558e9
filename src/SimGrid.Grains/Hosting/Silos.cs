using System.Net;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Orleans.Configuration;
using SimGrid.Grains.Monitoring;

namespace SimGrid.Grains.Hosting;

/// <summary>What every silo and client is built from.</summary>
internal static class Silos
{
    public const string ServiceId = "simgrid";

    /// <summary>Only a name, for a silo that nothing is to dial: it binds a port of the system's choice.</summary>
    public const int UndialledPort = 1;

    // Room for the largest checkpoint or saved object that a ledger takes.
    private const int MostMessageBytes = 1_100_000_000;

    /// <summary>Reads no appsettings.json or environment variable, and logs nowhere.</summary>
    public static HostApplicationBuilder EmptyBuilder()
    {
        var builder = Host.CreateEmptyApplicationBuilder(
            new HostApplicationBuilderSettings { ContentRootPath = AppContext.BaseDirectory });
        builder.Services.LeaveSignals();
        return builder;
    }

    /// <summary>Leaves signals to the caller. The default lifetime would stop the silo before the last commit.</summary>
    public static IServiceCollection LeaveSignals(this IServiceCollection services) =>
        services.AddSingleton<IHostLifetime, CallerLifetime>();

    public static void NameCluster(ClusterOptions options)
    {
        options.ClusterId = ServiceId;
        options.ServiceId = ServiceId;
    }

    public static ISiloBuilder WithGrains(this ISiloBuilder silo, OpenStudies studies, Telemetry? telemetry)
    {
        PinnedGrain.Register(silo.Services.AddSingleton(studies));
        telemetry?.TakeLogs(silo.Services);
        return silo;
    }

    /// <summary>
    /// A silo that calls others, but is alone in Orleans' own membership. A grain's key names its silo, so no call needs that
    /// table, and silos that probe and vote on each other would turn one cut link into a fault of the whole cluster.
    /// </summary>
    public static ISiloBuilder AmongOthers(this ISiloBuilder silo, IPEndPoint advertised, IPEndPoint listening, int gatewayPort)
    {
        silo.UseDevelopmentClustering(advertised);
        silo.Configure<ClusterOptions>(NameCluster);
        silo.Configure<EndpointOptions>(options =>
        {
            options.AdvertisedIPAddress = advertised.Address;
            options.SiloPort = advertised.Port;
            options.SiloListeningEndpoint = listening;
            options.GatewayPort = gatewayPort;
        });
        silo.Configure<SiloMessagingOptions>(options => options.MaxMessageBodySize = MostMessageBytes);
        silo.Configure<SiloConnectionOptions>(TcpTimeouts.Configure);
        return silo;
    }

    /// <summary>A lone silo inside this process, on a loopback port that the system picks and with no gateway.</summary>
    public static IHost BuildEmbedded(OpenStudies studies, Telemetry? telemetry)
    {
        var builder = EmptyBuilder();
        builder.UseOrleans(silo => silo.WithGrains(studies, telemetry)
            .UseLocalhostClustering(UndialledPort, gatewayPort: 0, serviceId: ServiceId, clusterId: Guid.NewGuid().ToString("N"))
            .Configure<EndpointOptions>(options => options.SiloListeningEndpoint = new IPEndPoint(IPAddress.Loopback, 0)));
        return builder.Build();
    }

    private sealed class CallerLifetime : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
