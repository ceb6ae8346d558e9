using System.Net;
using System.Net.Sockets;
using Microsoft.AspNetCore.Connections;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Orleans.Configuration;
using SimGrid.Grains.Contracts;
using SimGrid.Grains.Hosting;

namespace SimGrid.Grains.Tests.Cluster;

/// <summary><see cref="TcpTimeouts"/> reads a private field of Orleans, which an update may move.</summary>
public class TcpTimeoutTests
{
    [Fact]
    public async Task Both_ends_of_a_connection_between_silos_have_the_timeouts()
    {
        var stop = TestContext.Current.CancellationToken;
        TaskCompletionSource<Socket> inbound = new(), outbound = new();
        using var caller = Silo(options => options.ConfigureSiloOutboundConnection(builder => Capture(builder, outbound)));
        await caller.StartAsync(stop);
        using var callee = Silo(options => options.ConfigureSiloInboundConnection(builder => Capture(builder, inbound)));
        await callee.StartAsync(stop);

        var address = callee.Services.GetRequiredService<ILocalSiloDetails>().SiloAddress.ToParsableString();
        var grain = new GrainKey(address, 1, "").Grain<IWorkerGrain>(caller.Services.GetRequiredService<IGrainFactory>());
        Assert.Empty(await grain.Jobs());

        foreach (var socket in await Task.WhenAll(inbound.Task, outbound.Task).WaitAsync(TimeSpan.FromSeconds(30), stop))
        {
            Assert.Equal(4, socket.GetSocketOption(SocketOptionLevel.Tcp, SocketOptionName.TcpKeepAliveTime));
            if (OperatingSystem.IsLinux())
            {
                var milliseconds = new byte[sizeof(int)];
                socket.GetRawSocketOption(TcpTimeouts.Tcp, TcpTimeouts.UserTimeout, milliseconds);
                Assert.Equal(8000, BitConverter.ToInt32(milliseconds));
            }
        }

        await Task.WhenAll(caller.StopAsync(new CancellationToken(true)), callee.StopAsync(new CancellationToken(true)));
    }

    private static void Capture(IConnectionBuilder builder, TaskCompletionSource<Socket> socket) =>
        builder.Use(next => connection =>
        {
            socket.TrySetResult(TcpTimeouts.SocketOf(connection));
            return next(connection);
        });

    private static IHost Silo(Action<SiloConnectionOptions> observe)
    {
        var endpoint = new IPEndPoint(IPAddress.Loopback, Postgres.FreePort());
        return Silos.EmptyBuilder()
            .UseOrleans(silo => silo.WithGrains(new OpenStudies(), telemetry: null)
                .AmongOthers(endpoint, endpoint, gatewayPort: 0)
                .Configure(observe))
            .Build();
    }
}
