using System.Diagnostics;
using System.Security.Authentication;
using SimGrid.Grains.Cluster;
using SimGrid.Inputs.Messages;
using SimGrid.Storage;
using SimGrid.Storage.Cluster;

namespace SimGrid.Grains.Heads;

/// <summary>A cluster for one study, whose workers meet at the run that holds its folder.</summary>
internal sealed class HeadHub(WorkerSettings settings, HeadLink link) : IHub
{
    // A head that has never answered is more likely gone or behind a firewall than restarting.
    private static readonly TimeSpan DefaultConnectTimeout = TimeSpan.FromSeconds(20);

    public string Name => link.Ticket.Address.ToString();

    public IStudyStore Store { get; } = new HeadStore(link, settings.Catalog);

    public bool HasOtherStudies => false;

    public void Connect(CancellationToken stop)
    {
        var place = new Place(link.Ticket.File);
        var timeout = settings.ConnectTimeout ?? DefaultConnectTimeout;
        var waited = Stopwatch.StartNew();
        try
        {
            new RetryPolicy(error => HeadProbe.IsUnanswered(error) && waited.Elapsed < timeout, Supervisor.Period)
                .Execute(() => HeadProbe.Connect(CurrentTicket()), stop);
        }
        catch (AuthenticationException)
        {
            throw new InputException(
                place, $"this ticket is stale: what listens at {Name} is not its head. Take the ticket that the head has now");
        }
        catch (Exception error) when (HeadProbe.IsUnanswered(error))
        {
            throw new InputException(
                place,
                $"no head has answered at {Name} for {timeout.TotalSeconds} s ({error.Message}). Either the ticket is stale, "
                + "or this machine cannot reach that address, and the run needs another --listen");
        }

        Ticket CurrentTicket() => link.Reread() is { Tls: null } ? throw link.Ticket.Stale() : link.Ticket;
    }

    public HeartbeatReply Heartbeat(WorkerStatus status)
    {
        try
        {
            return link.Try(head => head.Heartbeat(WorkerStatusDto.Of(status)));
        }
        catch (StorageException)
        {
            // The head may have moved, or have ended while this worker was cut off.
            var now = link.Reread();
            if (now is null || now.HasCertificatesOf(link.Ticket))
            {
                throw;
            }

            return new HeartbeatReply([]) { IsOver = true };
        }
    }

    public void EndAttempts(long run, string silo, string[] ids) => link.Try(head => head.EndAttempts(run, silo, ids));

    public void Leave(string silo, string? fault) => link.Try(head => head.Leave(silo, fault));

    public void Dispose()
    {
    }
}
