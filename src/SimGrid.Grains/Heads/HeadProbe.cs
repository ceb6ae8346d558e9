using System.Net.Security;
using System.Net.Sockets;
using System.Security.Authentication;

namespace SimGrid.Grains.Heads;

internal enum Knock
{
    Unanswered,
    Accepted,

    /// <summary>What listens there is not the ticket's head.</summary>
    Stranger,
}

/// <summary>Finds out what is at a ticket's address. A failed grain call does not say why it failed.</summary>
internal static class HeadProbe
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(4);

    public static (Knock Answer, string Detail) Knock(Ticket ticket) => Task.Run(() => Try(ticket)).GetAwaiter().GetResult();

    private static async Task<(Knock, string)> Try(Ticket ticket)
    {
        using var patience = new CancellationTokenSource(Patience);
        using var client = new TcpClient(ticket.Address.AddressFamily);
        try
        {
            await client.ConnectAsync(ticket.Address, patience.Token);
            await using var stream = new SslStream(client.GetStream());
            await ticket.Tls!.Greet(stream, patience.Token);
            return (Heads.Knock.Accepted, "");
        }
        catch (AuthenticationException)
        {
            return (Heads.Knock.Stranger, "");
        }
        catch (Exception error) when (error is SocketException or IOException or OperationCanceledException)
        {
            return (Heads.Knock.Unanswered, error is OperationCanceledException ? "timed out" : error.Message);
        }
    }
}
