using System.Diagnostics;
using SimGrid.Storage.Folders;
using SimGrid.Storage.Ledgers;

namespace SimGrid.Rig;

public enum ClusterKind
{
    Database,
    Ticket,
}

public sealed record PlacedWorker(NetworkHost Host, Child Process);

/// <summary>
/// A cluster of either kind with TLS on a <see cref="TestNetwork"/>. The first host has the client, and the database if any.
/// </summary>
public sealed class NetworkCluster : IAsyncDisposable
{
    private const int WorkerHosts = 4;

    // Moves whenever a fit, a fold or a checkpoint is stored.
    private const string StoredInDatabase = """
        SELECT ((SELECT count(*) FROM simgrid.fits) + (SELECT count(*) FROM simgrid.folds)
            + (SELECT coalesce(sum(seconds), 0) FROM simgrid.checkpoints))::float8
        """;

    private static readonly TimeSpan TimeLimit = TimeSpan.FromMinutes(3);

    private string[] _run = [];

    private NetworkCluster(TestNetwork network, Testbed testbed)
    {
        Network = network;
        Testbed = testbed;
    }

    public TestNetwork Network { get; }

    public Testbed Testbed { get; }

    /// <summary>Null in a cluster by ticket.</summary>
    public TestCluster? Database => Testbed as TestCluster;

    /// <summary>The host of the database or the head.</summary>
    public NetworkHost Hub => Network.Hosts[0];

    public List<PlacedWorker> Workers { get; } = [];

    /// <summary>The command <c>run</c>, which in a cluster by ticket is the head.</summary>
    public Child Client { get; private set; } = null!;

    public string Out { get; private set; } = "";

    public static async Task<NetworkCluster> Create(ClusterKind kind)
    {
        var network = await TestNetwork.Create(1 + WorkerHosts);
        var testbed = kind == ClusterKind.Ticket ? new Testbed() : new TestCluster(await Postgres.Create(network.Hosts[0]));
        await Child.Succeed([.. Child.Program, "certificates", testbed.At("tls")]);
        return new NetworkCluster(network, testbed);
    }

    public Task Run(string study)
    {
        Out = Path.ChangeExtension(study, "out");
        string[] where = Database is null
            ? ["--listen", "auto", "--ticket", Testbed.At("ticket"), "--workers", "0"]
            : ["--cluster", Database.Url, "--tls", Testbed.At("tls")];
        _run = [.. Hub.Enter, .. Child.Rigged, "run", study, "--out", Out, .. where];
        return RunAgain();
    }

    /// <summary>Gives the same command, and returns once it has reached the database or listens.</summary>
    public Task RunAgain()
    {
        Client = Testbed.Launch(_run);
        return Client.UntilSays("% ");
    }

    /// <summary>Starts workers on free hosts until there are this many.</summary>
    public async Task Fill(int workers, int threads = 1)
    {
        Workers.RemoveAll(worker => worker.Process.HasExited);
        string[] how = Database is null
            ? ["--join", Testbed.At("ticket")]
            : ["--cluster", Database.Url, "--tls", Testbed.At("tls"), "--address", "auto"];
        var free = Network.Hosts.Skip(1).Except(Workers.Select(worker => worker.Host)).Take(workers - Workers.Count).ToList();
        foreach (var host in free)
        {
            Workers.Add(new(host, Testbed.Launch([.. host.Enter, .. Child.Rigged, "worker", "--workers", $"{threads}", .. how])));
        }

        await Task.WhenAll(Workers.Select(worker => worker.Process.UntilSays("Joined")));
    }

    /// <summary>The host of the worker or the head that hands out the work.</summary>
    public async Task<NetworkHost> Coordinator()
    {
        if (Database is null)
        {
            return Hub;
        }

        const string Query = """
            SELECT host FROM simgrid.studies JOIN simgrid.workers ON silo = coordinator
            WHERE state = 'running' AND seen > now() - interval '3 seconds'
            """;
        string? name = null;
        await Until("a coordinator", () => (name = Database.Query<string>(Query)) is not null);
        return Network.Hosts.Single(host => host.Name == name);
    }

    /// <summary>Returns when the study has a coordinator and something more has been stored.</summary>
    public async Task Working()
    {
        await Coordinator();
        var before = Stored();
        await Until("more work stored", () => Stored() != before);
    }

    public async ValueTask DisposeAsync()
    {
        Testbed.Dispose();
        if (Database is not null)
        {
            await Database.Server.DisposeAsync();
        }

        Network.Dispose();
    }

    private double Stored()
    {
        if (Database is not null)
        {
            return Database.Query<double>(StoredInDatabase);
        }

        // As a reader on another host does.
        using var ledger = new ResultsFolder(Out).Open();
        var fits = ledger.Tallies(ReplicationRange.All.Last).Values.Sum(tally => tally.Stored);
        return fits + ledger.Pieces().Folds + ledger.Checkpoints().Values.Sum();
    }

    private async Task Until(string what, Func<bool> condition)
    {
        var clock = Stopwatch.StartNew();
        while (!condition())
        {
            if (clock.Elapsed > TimeLimit)
            {
                throw new TimeoutException($"Never saw {what}.\n{Testbed.Logs}");
            }

            await Task.Delay(250);
        }
    }
}
