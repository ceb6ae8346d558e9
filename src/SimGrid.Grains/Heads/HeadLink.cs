using System.Net;
using System.Security.Cryptography;
using Microsoft.Extensions.DependencyInjection;
using SimGrid.Grains.Contracts;
using SimGrid.Grains.Hosting;
using SimGrid.Inputs.Messages;
using SimGrid.Storage;

namespace SimGrid.Grains.Heads;

/// <summary>A worker's calls to its head, or to whichever head has succeeded it. Any thread may call, and is blocked.</summary>
/// <param name="note">Told when the head goes away and when it is back.</param>
internal sealed class HeadLink(Ticket ticket, IServiceProvider silo, Action<string> note)
{
    private static readonly TimeSpan QuickAnswer = TimeSpan.FromSeconds(4);
    private static readonly TimeSpan FirstAnswer = TimeSpan.FromSeconds(10);
    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(500);

    private readonly IGrainFactory _grains = silo.GetRequiredService<IGrainFactory>();
    private volatile Ticket _ticket = ticket;
    private int _away;

    public Ticket Ticket => _ticket;

    // Generation 0 stands for any silo at that address.
    private IHeadGrain Grain =>
        new GrainKey(SiloAddress.New(_ticket.Address, 0).ToParsableString(), 0, "").Grain<IHeadGrain>(_grains);

    /// <summary>
    /// The head calls a worker over the connection that the worker made, so its silo needs no port that others can reach. Its
    /// address is only a name, drawn from the loopback range so that no two workers are likely to share it.
    /// </summary>
    public static void Configure(ISiloBuilder silo, Ticket ticket)
    {
        var name = new IPEndPoint(new IPAddress([127, .. RandomNumberGenerator.GetBytes(3)]), Silos.UndialledPort);
        silo.AmongOthers(name, new IPEndPoint(IPAddress.Loopback, 0), gatewayPort: 0).UseTls(ticket.Tls!.Apply);
    }

    /// <summary>Reads the ticket again, and follows a head that has moved. Null if the file cannot be read now.</summary>
    public Ticket? Reread()
    {
        try
        {
            var now = Ticket.Read(_ticket.File);
            if (now.HasCertificatesOf(_ticket))
            {
                _ticket = now;
            }

            return now;
        }
        catch (InputException)
        {
            return null;
        }
    }

    /// <summary>One try.</summary>
    /// <exception cref="StorageException">The head did not answer.</exception>
    public T Try<T>(Func<IHeadGrain, Task<T>> call)
    {
        try
        {
            return Answer(call, QuickAnswer);
        }
        catch (Exception error) when (Calls.IsUnanswered(error))
        {
            NoteAway();
            throw new StorageException($"the head at {_ticket.Address} does not answer", error);
        }
    }

    /// <inheritdoc cref="Try{T}"/>
    public void Try(Func<IHeadGrain, Task> call) => Try(WithAnswer(call));

    /// <summary>Waits for the head however long it is away.</summary>
    public T Retry<T>(Func<IHeadGrain, Task<T>> call)
    {
        var wait = FirstAnswer;
        return new RetryPolicy(Calls.IsUnanswered, Pause).Execute(() =>
        {
            try
            {
                return Answer(call, wait);
            }
            catch (TimeoutException)
            {
                // The message was lost, or is large.
                wait = TimeSpan.FromSeconds(Math.Min(2 * wait.TotalSeconds, TimeSpan.SecondsPerHour));
                throw;
            }
        });
    }

    /// <inheritdoc cref="Retry{T}"/>
    public void Retry(Func<IHeadGrain, Task> call) => Retry(WithAnswer(call));

    private static Func<IHeadGrain, Task<bool>> WithAnswer(Func<IHeadGrain, Task> call) => async head =>
    {
        await call(head);
        return true;
    };

    private T Answer<T>(Func<IHeadGrain, Task<T>> call, TimeSpan wait)
    {
        var answer = call(Grain).WaitAsync(wait).GetAwaiter().GetResult();
        if (Interlocked.Exchange(ref _away, 0) == 1)
        {
            note("The head is back.");
        }

        return answer;
    }

    private void NoteAway()
    {
        if (Interlocked.Exchange(ref _away, 1) == 0)
        {
            note($"The head at {_ticket.Address} does not answer. Waiting for it.");
        }
    }
}
