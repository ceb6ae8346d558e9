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

    // Only a name for the embedded silo: nothing binds or dials it.
    private const int AdvertisedPort = 1;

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

    /// <summary>A lone silo inside this process, on a loopback port that the system picks and with no gateway.</summary>
    public static async Task<IHost> StartEmbedded(OpenStudies studies, Telemetry telemetry)
    {
        var host = BuildEmbedded(studies, telemetry);
        await host.StartAsync();
        return host;
    }

    public static IHost BuildEmbedded(OpenStudies studies, Telemetry? telemetry)
    {
        var builder = EmptyBuilder();
        builder.UseOrleans(silo => silo.WithGrains(studies, telemetry)
            .UseLocalhostClustering(AdvertisedPort, gatewayPort: 0, serviceId: ServiceId, clusterId: Guid.NewGuid().ToString("N"))
            .Configure<EndpointOptions>(options => options.SiloListeningEndpoint = new IPEndPoint(IPAddress.Loopback, 0)));
        return builder.Build();
    }

    private sealed class CallerLifetime : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
