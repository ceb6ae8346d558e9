using System.Net.Sockets;
using System.Reflection;
using Microsoft.AspNetCore.Connections;
using Orleans.Configuration;

namespace SimGrid.Grains.Hosting;

/// <summary>
/// Has the system close a connection whose other end has stopped acknowledging. Left to itself, TCP tries again at intervals
/// that double, so a link that has healed would stay unused for as long as it had been cut.
/// </summary>
internal static class TcpTimeouts
{
    private const int Seconds = 8;

    // IPPROTO_TCP and TCP_USER_TIMEOUT, which only Linux has.
    internal const int Tcp = 6, UserTimeout = 18;

    public static void Configure(SiloConnectionOptions options)
    {
        options.ConfigureSiloInboundConnection(SetTimeouts);
        options.ConfigureSiloOutboundConnection(SetTimeouts);
    }

    private static void SetTimeouts(IConnectionBuilder builder) => builder.Use(next => connection =>
    {
        var socket = SocketOf(connection);
        socket.SetSocketOption(SocketOptionLevel.Socket, SocketOptionName.KeepAlive, true);
        socket.SetSocketOption(SocketOptionLevel.Tcp, SocketOptionName.TcpKeepAliveTime, Seconds / 2);
        socket.SetSocketOption(SocketOptionLevel.Tcp, SocketOptionName.TcpKeepAliveInterval, 1);
        if (OperatingSystem.IsLinux())
        {
            socket.SetRawSocketOption(Tcp, UserTimeout, BitConverter.GetBytes(1000 * Seconds));
        }

        return next(connection);
    });

    // Orleans' public options set only keep-alive, which does not apply while data wait for acknowledgement. They give no access
    // to the socket, so this uses reflection. TcpTimeoutTests fails if a version of Orleans keeps the socket elsewhere.
    internal static Socket SocketOf(ConnectionContext connection) => connection.GetType()
        .GetFields(BindingFlags.Instance | BindingFlags.NonPublic)
        .Select(field => field.GetValue(connection))
        .OfType<Socket>()
        .Single();
}
