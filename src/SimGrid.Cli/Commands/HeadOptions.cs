using System.CommandLine;
using System.Globalization;
using System.Net;
using System.Text.RegularExpressions;
using SimGrid.Cli.Slurm;
using SimGrid.Grains.Heads;
using SimGrid.Inputs.Messages;
using SimGrid.Storage.Folders;

namespace SimGrid.Cli.Commands;

/// <param name="Slurm">Null if the user starts the workers.</param>
internal sealed record HeadRequest(HeadSettings Settings, SlurmRequest? Slurm);

/// <summary>The options that make a run the head of a cluster of its own.</summary>
internal sealed partial class HeadOptions(SimGridCommand command)
{
    private const int MostJobs = 10_000;

    private readonly Option<string> _listen = command.Takes<string>(
        "--listen", "HOST[:PORT]",
        $"Lets workers join this run, at this address of the machine, or with {Hosts.Own} at its name's.");

    private readonly Option<string> _ticket = command.Takes<string>(
        "--ticket", "FILE", "Where to write what a worker needs to join. By default .simgrid/ticket in the results folder.");

    private readonly Option<string> _slurm = command.Takes<string>(
        "--slurm", "N",
        "Keeps N workers in Slurm's queue until the study ends. This machine then runs no fit without --workers.");

    private readonly Option<string> _sbatch = command.Takes<string>(
        "--sbatch", "OPTIONS", "Options of sbatch for each worker, such as '--time=4:00:00 --cpus-per-task=16'.");

    public Option[] All => [_listen, _ticket, _slurm, _sbatch];

    /// <summary>Null for a run that no worker may join.</summary>
    public HeadRequest? Request(Invocation call, ResultsFolder folder)
    {
        var slurm = SlurmOf(call);
        if (slurm is null && !call.Has(_listen) && !call.Has(_ticket))
        {
            return null;
        }

        var ticket = call.Get(_ticket) ?? folder.TicketFile;
        if (string.IsNullOrWhiteSpace(ticket))
        {
            throw new InputException(new Place(_ticket.Name), "give the name of a file");
        }

        return new HeadRequest(Settings(call.Get(_listen) ?? Hosts.Own, ticket), slurm);
    }

    // An IPv6 address needs brackets only before a port.
    [GeneratedRegex(@"^(\[(?<host>[^\]]+)\]|(?<host>[^:\[\]]*))(:(?<port>[0-9]{1,5}))?$|^(?<host>([\w]*:){2,}[\w]*)$")]
    private static partial Regex HostAndPort();

    private SlurmRequest? SlurmOf(Invocation call)
    {
        if (call.Count(_slurm, MostJobs) is not { } jobs)
        {
            call.Refuse([_sbatch], $"this needs {_slurm.Name} N");
            return null;
        }

        return SlurmRequest.Of(jobs, call.Reveal(call.Get(_sbatch) ?? ""), new Place(_sbatch.Name));
    }

    private HeadSettings Settings(string address, string ticket)
    {
        var place = new Place(_listen.Name);
        var parts = HostAndPort().Match(address);
        var port = parts.Groups["port"].Success ? int.Parse(parts.Groups["port"].Value, CultureInfo.InvariantCulture) : 0;
        if (!parts.Success || port > IPEndPoint.MaxPort)
        {
            throw new InputException(place, $"give HOST or HOST:PORT, not {Wording.Quote(address)}");
        }

        var host = parts.Groups["host"].Value is { Length: > 0 } given ? given : Hosts.Own;
        var isEvery = Hosts.IsEveryAddress(host);
        var advertised = Hosts.Resolve(isEvery ? Hosts.Own : host, place);
        var every = advertised.AddressFamily == IPAddress.Any.AddressFamily ? IPAddress.Any : IPAddress.IPv6Any;
        return new HeadSettings(isEvery ? every : advertised, advertised, port > 0 ? port : null, ticket);
    }
}
