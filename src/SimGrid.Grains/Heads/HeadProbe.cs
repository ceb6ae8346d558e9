using System.Net.Security;
using System.Net.Sockets;
using System.Security.Authentication;

namespace SimGrid.Grains.Heads;

/// <summary>Finds out what is at a ticket's address. A failed grain call does not say why it failed.</summary>
internal static class HeadProbe
{
    private static readonly TimeSpan Timeout = TimeSpan.FromSeconds(4);

    /// <summary>Returns if the ticket's head answers.</summary>
    /// <exception cref="AuthenticationException">What listens there is not the ticket's head.</exception>
    public static void Connect(Ticket ticket) => Task.Run(() => Handshake(ticket)).GetAwaiter().GetResult();

    public static bool IsUnanswered(Exception error) => error is SocketException or IOException or TimeoutException;

    public static bool Answers(Ticket ticket)
    {
        try
        {
            Connect(ticket);
            return true;
        }
        catch (Exception error) when (error is AuthenticationException || IsUnanswered(error))
        {
            return false;
        }
    }

    private static async Task Handshake(Ticket ticket)
    {
        using var timeout = new CancellationTokenSource(Timeout);
        using var client = new TcpClient(ticket.Address.AddressFamily);
        try
        {
            await client.ConnectAsync(ticket.Address, timeout.Token);
            await using var stream = new SslStream(client.GetStream());
            await ticket.Tls!.Handshake(stream, timeout.Token);
        }
        catch (OperationCanceledException)
        {
            throw new TimeoutException("timed out");
        }
    }
}
