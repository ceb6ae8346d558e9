using System.CommandLine;
using System.Net;
using SimGrid.Grains.Cluster;
using SimGrid.Grains.Heads;
using SimGrid.Inputs.Messages;

namespace SimGrid.Cli.Commands;

internal sealed class WorkerCommand : SimGridCommand
{
    public const string Word = "worker";
    public const string Join = "--join";

    private const int SecondsToWaitForHead = 600;

    private readonly Option<string> _join;
    private readonly ClusterOption _cluster;
    private readonly Option<string> _workers;
    private readonly Option<string> _address;
    private readonly Option<string> _port;
    private readonly Option<string> _gatewayPort;
    private readonly Option<string> _healthPort;
    private readonly Option<string> _dashboardPort;
    private readonly Option<string> _idle;
    private readonly Option<string> _tls;
    private readonly Option<bool> _insecure;
    private readonly Option<bool> _allowCode;

    public WorkerCommand()
        : base(Word, "Joins a run by its ticket, or a cluster by its database, and computes fits.")
    {
        _join = Takes<string>(
            Join, "FILE", "The ticket that 'run --listen' wrote. Runs that study, its code too, until it ends.");
        _cluster = new ClusterOption(this);
        _workers = Takes<string>("--workers", "N", "Fits to run at once. By default one for each core.");
        _address = Takes<string>(
            "--address", "HOST", $"The address at which other machines reach this one, or {Hosts.Own}. By default loopback.");
        _tls = ClusterOption.AddTls(this);
        _insecure = Takes<bool>("--insecure", null, "Listens on --address without TLS: whoever can reach it can call it.");
        _allowCode = Takes<bool>(
            IsolatedJobCommand.AllowCode, null, "Runs the scripts and plug-ins that studies bring, as this user.");
        _port = Takes<string>("--port", "P", "The port for other workers. By default a free one.");
        _gatewayPort = Takes<string>("--gateway-port", "P", "The port for clients. By default a free one.");
        _healthPort = Takes<string>("--health-port", "P", "Serves GET /health on this port.");
        _dashboardPort = Takes<string>("--dashboard-port", "P", "Serves the Orleans dashboard on this port of loopback.");
        _idle = Takes<string>(
            "--leave-when-idle", "SECONDS",
            $"Exits after this long with no study to run. With {Join}, by default {SecondsToWaitForHead}.");
    }

    public override async Task<ExitCode> Execute(Invocation call)
    {
        var settings = Settings(call);
        using var interruption = new Interruption();
        using var worker = new Worker(settings, message => call.Terminal.Note($"{DateTime.UtcNow:u} {message}"));
        await worker.Run(interruption.Token);
        return ExitCode.Done;
    }

    private static int? Port(Invocation call, Option<string> option) => call.Count(option, IPEndPoint.MaxPort);

    private WorkerSettings Settings(Invocation call)
    {
        var host = call.Get(_address);
        var allowsCode = call.Has(_join) || call.Get(_allowCode);
        var threads = call.Count(_workers, RunOptions.MostWorkers) ?? Environment.ProcessorCount;
        string[] isolated = [.. ThisProgram.Command, IsolatedJobCommand.Word, IsolatedJobCommand.AllowCode, $"{allowsCode}"];
        var settings = new WorkerSettings(call.Catalog with { AllowsCode = allowsCode }, threads, isolated)
        {
            Port = Port(call, _port),
            GatewayPort = Port(call, _gatewayPort),
            HealthPort = Port(call, _healthPort),
            DashboardPort = Port(call, _dashboardPort),
            LongestIdle = call.Count(_idle, int.MaxValue) is { } seconds ? TimeSpan.FromSeconds(seconds) : null,
        };
        CheckPortsDiffer(call);
        settings = call.Get(_join) is { } ticket ? WithTicket(call, settings, ticket) : WithDatabase(call, settings);
        return host is null ? settings : settings with { Address = Resolve(host) };
    }

    private WorkerSettings WithTicket(Invocation call, WorkerSettings settings, string file)
    {
        call.Refuse([_cluster.Option, _tls, _insecure], $"the ticket of {Join} has the address and the certificates");
        call.Refuse([_port, _gatewayPort], $"with {Join} a worker needs no port");
        var ticket = Ticket.ReadValid(file);
        return settings with
        {
            Ticket = ticket,
            Tls = ticket.Tls,
            Program = [.. settings.Program, Join, ticket.File],
            ConnectTimeout = settings.LongestIdle,
            LongestIdle = settings.LongestIdle ?? TimeSpan.FromSeconds(SecondsToWaitForHead),
        };
    }

    private WorkerSettings WithDatabase(Invocation call, WorkerSettings settings)
    {
        var tls = ClusterOption.Tls(call, _tls);
        CheckSecurity(hasTls: tls is not null, hasAddress: call.Has(_address), call.Get(_insecure));
        return settings with { Cluster = _cluster.Address(call), Tls = tls };
    }

    private void CheckSecurity(bool hasTls, bool hasAddress, bool insecure)
    {
        if (hasTls && insecure)
        {
            throw new InputException(new Place(_insecure.Name), $"this contradicts --tls or {Certificates.Variable}");
        }

        if (hasAddress && !hasTls && !insecure)
        {
            throw new InputException(
                new Place(_address.Name),
                "a worker that other machines can reach needs --tls DIR (see 'simgrid certificates'), or else --insecure");
        }
    }

    private void CheckPortsDiffer(Invocation call)
    {
        Option<string>[] options = [_port, _gatewayPort, _healthPort, _dashboardPort];
        foreach (var same in options.GroupBy(option => Port(call, option)))
        {
            if (same.Key is not null && same.Count() > 1)
            {
                throw new InputException(new Place(same.Last().Name), $"{same.First().Name} has this port too");
            }
        }
    }

    private IPAddress Resolve(string host)
    {
        var place = new Place(_address.Name);
        return Hosts.IsEveryAddress(host)
            ? throw new InputException(place, $"other workers must be able to dial it; give one address, or {Hosts.Own}")
            : Hosts.Resolve(host, place);
    }
}
