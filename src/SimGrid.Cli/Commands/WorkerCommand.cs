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
    private readonly Option<string> _workers;
    private readonly Option<string> _address;
    private readonly Option<string> _port;
    private readonly Option<string> _gatewayPort;
    private readonly Option<string> _healthPort;
    private readonly Option<string> _dashboardPort;
    private readonly Option<string> _idle;
    private readonly Option<string> _tls = ClusterOption.TlsOption();
    private readonly Option<bool> _insecure;
    private readonly Option<bool> _allowCode;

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
        var settings = Settings(call);
        using var interruption = new Interruption();
        using var worker = new Worker(settings, message => call.Terminal.Note($"{DateTime.UtcNow:u} {message}"));
        await worker.Run(interruption.Token);
        return ExitCode.Done;
    }

    private static string[] ThisProgram() => Path.GetFileNameWithoutExtension(Environment.ProcessPath) == "dotnet"
        ? [Environment.ProcessPath!, Assembly.GetEntryAssembly()!.Location]
        : [Environment.ProcessPath!];

    private static int? Port(Invocation call, Option<string> option) => call.Count(option, IPEndPoint.MaxPort);

    private WorkerSettings Settings(Invocation call)
    {
        var tls = ClusterOption.Tls(call, _tls);
        var host = call.Get(_address);
        CheckSecurity(hasTls: tls is not null, hasAddress: host is not null, call.Get(_insecure));

        var threads = call.Count(_workers, RunOptions.MostWorkers) ?? Environment.ProcessorCount;
        var catalog = call.Catalog with { AllowsCode = call.Get(_allowCode) };
        string[] trial = [.. ThisProgram(), TrialCommand.Word, TrialCommand.AllowCode, $"{catalog.AllowsCode}"];
        var settings = new WorkerSettings(_cluster.Address(call), catalog, threads, trial)
        {
            Address = host is null ? IPAddress.Loopback : Resolve(host),
            Port = Port(call, _port),
            GatewayPort = Port(call, _gatewayPort),
            HealthPort = Port(call, _healthPort),
            DashboardPort = Port(call, _dashboardPort),
            LongestIdle = call.Count(_idle, int.MaxValue) is { } seconds ? TimeSpan.FromSeconds(seconds) : null,
            Tls = tls,
        };
        CheckPortsDiffer(call);
        return settings;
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
        if (IPAddress.TryParse(host, out var given) && (given.Equals(IPAddress.Any) || given.Equals(IPAddress.IPv6Any)))
        {
            throw new InputException(place, $"other workers must be able to dial it; give one address, or {OwnName}");
        }

        try
        {
            var addresses = Dns.GetHostAddresses(host == OwnName ? Dns.GetHostName() : host);
            return addresses.OrderBy(address => (IPAddress.IsLoopback(address), address.AddressFamily)).First();
        }
        catch (Exception error) when (error is SocketException or ArgumentException or InvalidOperationException)
        {
            throw new InputException(place, $"{Wording.Quote(host)} has no address ({error.Message})");
        }
    }
}
