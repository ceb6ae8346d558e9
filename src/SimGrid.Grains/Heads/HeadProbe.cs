using System.Net.Security;
using System.Net.Sockets;
using System.Security.Authentication;

namespace SimGrid.Grains.Heads;

internal enum ProbeResult
{
    Unanswered,
    Accepted,

    /// <summary>What listens there is not the ticket's head.</summary>
    OtherServer,
}

/// <summary>Finds out what is at a ticket's address. A failed grain call does not say why it failed.</summary>
internal static class HeadProbe
{
    private static readonly TimeSpan Timeout = TimeSpan.FromSeconds(4);

    public static (ProbeResult Answer, string Detail) Connect(Ticket ticket) =>
        Task.Run(() => Try(ticket)).GetAwaiter().GetResult();

    private static async Task<(ProbeResult, string)> Try(Ticket ticket)
    {
        using var timeout = new CancellationTokenSource(Timeout);
        using var client = new TcpClient(ticket.Address.AddressFamily);
        try
        {
            await client.ConnectAsync(ticket.Address, timeout.Token);
            await using var stream = new SslStream(client.GetStream());
            await ticket.Tls!.Handshake(stream, timeout.Token);
            return (ProbeResult.Accepted, "");
        }
        catch (AuthenticationException)
        {
            return (ProbeResult.OtherServer, "");
        }
        catch (Exception error) when (error is SocketException or IOException or OperationCanceledException)
        {
            return (ProbeResult.Unanswered, error is OperationCanceledException ? "timed out" : error.Message);
        }
    }
}
