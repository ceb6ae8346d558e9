using System.CommandLine;
using SimGrid.Cli.Output;
using SimGrid.Grains.Cluster;
using SimGrid.Inputs.Messages;
using SimGrid.Storage.Cluster;

namespace SimGrid.Cli.Commands;

/// <summary>How a command is told of a cluster.</summary>
internal sealed class ClusterOption
{
    // A client outlasts a restart of the database, but does not wait for one that was never there.
    private static readonly TimeSpan RetryFor = TimeSpan.FromMinutes(10);

    private readonly Option<string> _url = new("--cluster")
    {
        HelpName = "URL",
        Arity = ArgumentArity.ZeroOrOne,
        Description = $"The cluster's database, as postgres://user@host:port/db. Without a URL, {ClusterAddress.Variable}.",
    };

    public ClusterOption(Command command) => command.Add(_url);

    public static Option<string> AddTls(SimGridCommand command) => command.Takes<string>(
        "--tls", "DIR", $"The cluster's certificates, from 'simgrid certificates'. By default {Certificates.Variable}.");

    public static Certificates? Tls(Invocation call, Option<string> option)
    {
        var folder = call.Get(option) ?? Variable(Certificates.Variable);
        return folder is null ? null : Certificates.Read(folder);
    }

    public static ClusterDatabase Connect(ClusterAddress address, Terminal terminal)
    {
        var database = new ClusterDatabase(address, connections: 2, terminal.Note);
        try
        {
            ClusterSchema.Prepare(database);
            database.RetryFor = RetryFor;
            return database;
        }
        catch
        {
            database.Dispose();
            throw;
        }
    }

    public Option Option => _url;

    public bool IsGiven(Invocation call) => call.Has(_url);

    public bool IsKnown(Invocation call) => IsGiven(call) || Variable(ClusterAddress.Variable) is not null;

    public ClusterAddress Address(Invocation call)
    {
        if (call.Get(_url) is { } url)
        {
            return new ClusterAddress(call.Reveal(url), new Place(_url.Name));
        }

        if (Variable(ClusterAddress.Variable) is { } set)
        {
            return new ClusterAddress(set, new Place(ClusterAddress.Variable));
        }

        throw new InputException(
            new Place(_url.Name), $"give the URL of the cluster's database, or set {ClusterAddress.Variable}");
    }

    public ClusterDatabase Connect(Invocation call) => Connect(Address(call), call.Terminal);

    private static string? Variable(string name) =>
        Environment.GetEnvironmentVariable(name) is { Length: > 0 } value ? value : null;
}
