using System.Net;
using SimGrid.Grains.Cluster;
using SimGrid.Inputs.Messages;
using SimGrid.Storage;

namespace SimGrid.Grains.Heads;

/// <summary>Where a head listens, and where it writes its ticket.</summary>
/// <param name="Bound">May stand for all of the machine's addresses.</param>
/// <param name="Advertised">The address that workers dial.</param>
/// <param name="Port">Null for that of the earlier ticket, or else a free one.</param>
public sealed record HeadSettings(IPAddress Bound, IPAddress Advertised, int? Port, string TicketFile)
{
    /// <summary>The ticket of an earlier head of this folder, whose workers may be waiting; null if there is none.</summary>
    /// <exception cref="InputException">The file holds something that must not be written over.</exception>
    internal Ticket? EarlierTicket(string folder)
    {
        var isEmpty = new FileInfo(TicketFile) is { Exists: true, Length: 0 };
        if (isEmpty || !Path.Exists(TicketFile))
        {
            return null;
        }

        var ticket = ReadOrRefuse();
        if (ticket.Tls is null)
        {
            return null;
        }

        if (ticket.Folder == folder)
        {
            // A key that others could read is not used again.
            return ticket.IsPrivate ? ticket : null;
        }

        return HeadProbe.Answers(ticket)
            ? throw new InputException(
                new Place(TicketFile), $"the running study {Wording.Quote(ticket.Study)} has this ticket; give another file")
            : null;
    }

    // With the earlier port, copies of the earlier ticket stay valid.
    internal IPEndPoint Listening(Ticket? earlier)
    {
        try
        {
            return new IPEndPoint(Bound, WebEndpoints.FreePort(Bound, Port ?? earlier?.Address.Port));
        }
        catch (StorageException) when (Port is null && earlier is not null)
        {
            return Listening(earlier: null);
        }
    }

    private Ticket ReadOrRefuse()
    {
        try
        {
            return Ticket.Read(TicketFile);
        }
        catch (InputException)
        {
            throw new InputException(
                new Place(TicketFile),
                "this exists and is no sound ticket, so it is not written over. Delete it, or give another file");
        }
    }
}
