using System.CommandLine;
using System.Net;
using System.Net.Sockets;
using System.Reflection;
using SimGrid.Grains.Cluster;
using SimGrid.Inputs.Messages;

namespace SimGrid.Cli.Commands;

internal sealed class WorkerCommand : SimGridCommand
{
    private const string OwnName = "auto";

    private readonly ClusterOption _cluster;
    private readonly Option<string> _workers, _address, _port, _gatewayPort, _healthPort, _dashboardPort, _idle;
    private readonly Option<string> _tls = ClusterOption.TlsOption();
    private readonly Option<bool> _insecure, _allowCode;

    public WorkerCommand()
        : base("worker", "Joins a cluster and runs its studies until it is stopped.")
    {
        _cluster = new ClusterOption(this);
        _workers = Takes<string>("--workers", "N", "Fits to run at once. By default one for each core.");
        _address = Takes<string>(
            "--address", "HOST", $"The address at which other machines reach this one, or {OwnName}. By default loopback.");
        Add(_tls);
        _insecure = Takes<bool>("--insecure", null, "Listens on --address without TLS: whoever can reach it can call it.");
        _allowCode = Takes<bool>(TrialCommand.AllowCode, null, "Runs the scripts and plug-ins that studies bring, as this user.");
        _port = Takes<string>("--port", "P", "The port for other workers. By default a free one.");
        _gatewayPort = Takes<string>("--gateway-port", "P", "The port for clients. By default a free one.");
        _healthPort = Takes<string>("--health-port", "P", "Serves GET /health on this port.");
        _dashboardPort = Takes<string>("--dashboard-port", "P", "Serves the Orleans dashboard on this port of loopback.");
        _idle = Takes<string>("--leave-when-idle", "SECONDS", "Exits after this long with no study to run.");
    }

    public override async Task<ExitCode> Execute(Invocation call)
    {
        var tls = ClusterOption.Tls(call, _tls);
        var host = call.Get(_address);
        if (tls is not null ? call.Get(_insecure) : host is not null && !call.Get(_insecure))
        {
            throw new InputException(
                new Place(tls is null ? _address.Name : _insecure.Name),
                tls is null
                    ? "a worker that other machines can reach needs --tls DIR (see 'simgrid certificates'), or else --insecure"
                    : $"this contradicts --tls or {Certificates.Variable}");
        }

        var threads = call.Count(_workers, RunOptions.MostWorkers) ?? Environment.ProcessorCount;
        var catalog = call.Catalog with { AllowsCode = call.Get(_allowCode) };
        string[] trial = [.. ThisProgram(), TrialCommand.Word, TrialCommand.AllowCode, $"{catalog.AllowsCode}"];
        var settings = new WorkerSettings(_cluster.Address(call), catalog, threads, trial)
        {
            Address = host is null ? IPAddress.Loopback : Resolve(host),
            Port = Port(_port),
            GatewayPort = Port(_gatewayPort),
            HealthPort = Port(_healthPort),
            DashboardPort = Port(_dashboardPort),
            LongestIdle = call.Count(_idle, int.MaxValue) is { } seconds ? TimeSpan.FromSeconds(seconds) : null,
            Tls = tls,
        };
        if (new[] { _port, _gatewayPort, _healthPort, _dashboardPort }.GroupBy(Port)
            .FirstOrDefault(same => same.Key is not null && same.Count() > 1) is { } clash)
        {
            throw new InputException(new Place(clash.Last().Name), $"{clash.First().Name} has this port too");
        }

        using var interruption = new Interruption();
        using var worker = new Worker(settings, message => call.Terminal.Note($"{DateTime.UtcNow:u} {message}"));
        await worker.Run(interruption.Token);
        return ExitCode.Done;

        int? Port(Option<string> option) => call.Count(option, IPEndPoint.MaxPort);
    }

    private static string[] ThisProgram() => Path.GetFileNameWithoutExtension(Environment.ProcessPath) == "dotnet"
        ? [Environment.ProcessPath!, Assembly.GetEntryAssembly()!.Location]
        : [Environment.ProcessPath!];

    private IPAddress Resolve(string host)
    {
        var place = new Place(_address.Name);
        try
        {
            return IPAddress.TryParse(host, out var given) && (given.Equals(IPAddress.Any) || given.Equals(IPAddress.IPv6Any))
                ? throw new InputException(place, $"other workers must be able to dial it; give one address, or {OwnName}")
                : Dns.GetHostAddresses(host == OwnName ? Dns.GetHostName() : host)
                    .OrderBy(address => (IPAddress.IsLoopback(address), address.AddressFamily)).First();
        }
        catch (Exception error) when (error is SocketException or ArgumentException or InvalidOperationException)
        {
            throw new InputException(place, $"{Wording.Quote(host)} has no address ({error.Message})");
        }
    }
}
