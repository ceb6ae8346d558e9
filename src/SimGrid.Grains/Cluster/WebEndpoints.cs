using System.Net;
using System.Net.Sockets;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using SimGrid.Grains.Hosting;
using SimGrid.Storage;

namespace SimGrid.Grains.Cluster;

/// <summary>The ports that a worker opens besides its silo's.</summary>
internal static class WebEndpoints
{
    /// <summary>The port that was asked for, if it can be bound, or else one that is free.</summary>
    public static int FreePort(IPAddress address, int? wanted)
    {
        try
        {
            using var socket = new Socket(address.AddressFamily, SocketType.Stream, ProtocolType.Tcp);
            socket.Bind(new IPEndPoint(address, wanted ?? 0));
            socket.Listen();
            return ((IPEndPoint)socket.LocalEndPoint!).Port;
        }
        catch (SocketException error)
        {
            throw new StorageException($"cannot listen on {new IPEndPoint(address, wanted ?? 0)}: {error.Message}");
        }
    }

    public static WebApplicationBuilder Builder(IPAddress address, int port)
    {
        var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions { ContentRootPath = AppContext.BaseDirectory });
        FreePort(address, port);
        builder.WebHost.UseKestrelCore().ConfigureKestrel(server => server.Listen(address, port));
        builder.Services.LeaveSignals().AddRouting();
        return builder;
    }

    public static async Task<WebApplication> Health(IPAddress address, int port, Func<bool> isHealthy)
    {
        var app = Builder(address, port).Build();
        app.MapGet("/health", context =>
        {
            var healthy = isHealthy();
            context.Response.StatusCode = healthy ? StatusCodes.Status200OK : StatusCodes.Status503ServiceUnavailable;
            return context.Response.WriteAsync(healthy ? "ok\n" : "unavailable\n");
        });
        await app.StartAsync();
        return app;
    }
}
