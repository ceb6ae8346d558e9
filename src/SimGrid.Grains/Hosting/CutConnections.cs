using System.Net.Sockets;
using System.Reflection;
using Microsoft.AspNetCore.Connections;
using Orleans.Configuration;

namespace SimGrid.Grains.Hosting;

/// <summary>
/// Has the system close a connection whose other end has stopped acknowledging. Left to itself, TCP tries again at intervals
/// that double, so a link that has healed would stay unused for as long as it had been cut.
/// </summary>
internal static class CutConnections
{
    private const int Seconds = 8;

    // IPPROTO_TCP and TCP_USER_TIMEOUT, which only Linux has.
    private const int Tcp = 6, UserTimeout = 18;

    public static void Close(SiloConnectionOptions options)
    {
        options.ConfigureSiloInboundConnection(Watch);
        options.ConfigureSiloOutboundConnection(Watch);
    }

    private static void Watch(IConnectionBuilder builder) => builder.Use(next => connection =>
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

    // Orleans offers no way to it. If a later version hides it elsewhere, every test of a cluster fails.
    private static Socket SocketOf(ConnectionContext connection) => connection.GetType()
        .GetFields(BindingFlags.Instance | BindingFlags.NonPublic)
        .Select(field => field.GetValue(connection))
        .OfType<Socket>()
        .Single();
}
