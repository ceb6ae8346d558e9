using System.Net;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Orleans.Configuration;

namespace SimGrid.Grains;

/// <summary>A lone silo inside this process. It listens on a loopback port that the system picks, and has no gateway.</summary>
internal static class EmbeddedSilo
{
    // Only a name for the silo: nothing binds or dials it.
    private const int AdvertisedPort = 1;

    public static async Task<IHost> Start(OpenStudy study, ComputePool pool)
    {
        // The empty builder reads no appsettings.json or environment variable, and logs nowhere.
        var builder = Host.CreateEmptyApplicationBuilder(new HostApplicationBuilderSettings
        {
            ContentRootPath = AppContext.BaseDirectory,
        });
        builder.Services.AddSingleton(study).AddSingleton(pool).AddSingleton<IHostLifetime, CallerLifetime>();
        builder.UseOrleans(silo => silo
            .UseLocalhostClustering(AdvertisedPort, gatewayPort: 0, serviceId: "simgrid", clusterId: Guid.NewGuid().ToString("N"))
            .Configure<EndpointOptions>(options => options.SiloListeningEndpoint = new IPEndPoint(IPAddress.Loopback, 0))
            .Configure<GrainDirectoryOptions>(options => options.CacheSize = 10_000));
        var host = builder.Build();
        await host.StartAsync();
        return host;
    }

    /// <summary>Leaves signals to the caller. The default lifetime would stop the silo before the last commit.</summary>
    private sealed class CallerLifetime : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
