using System.Diagnostics;
using System.Text.Json;
using SimGrid.Storage.Cluster;

namespace SimGrid.Rig;

/// <summary>A testbed with a database of its own.</summary>
public sealed class TestCluster : Testbed
{
    private static readonly TimeSpan TimeLimit = TimeSpan.FromMinutes(3);

    private readonly ClusterDatabase _database;

    public TestCluster(Postgres server)
    {
        Server = server;
        Url = server.NewDatabase();
        var address = new ClusterAddress(server.BySocket(Url), new("test"));
        _database = new ClusterDatabase(address, 1, _ => { }) { RetryFor = TimeLimit };
    }

    public Postgres Server { get; }

    public string Url { get; }

    /// <summary>Starts a command against this cluster.</summary>
    public Child Start(params string[] arguments) => Launch([.. Child.Rigged, .. arguments, "--cluster", Url]);

    public Task<Outcome> Run(params string[] arguments) => Start(arguments).End();

    public async Task<Child> Join(int threads = 1, params string[] options)
    {
        var worker = Start(["worker", "--workers", $"{threads}", .. options]);
        await worker.UntilSays("Joined");
        return worker;
    }

    public Task<Child[]> JoinMany(int workers, int threads = 1, params string[] options) =>
        Task.WhenAll(Enumerable.Range(0, workers).Select(_ => Join(threads, options)));

    public async Task<JsonElement> Status(params string[] study) =>
        JsonElement.Parse((await Run(["status", .. study, "--format", "json"])).Out);

    public T Query<T>(string sql) => _database.Rows(row => row.GetFieldValue<T>(0), sql).FirstOrDefault()!;

    /// <summary>Waits until a condition in SQL holds.</summary>
    public async Task Until(string condition)
    {
        var clock = Stopwatch.StartNew();
        while (!Query<bool>($"SELECT coalesce(({condition}), false)"))
        {
            if (clock.Elapsed > TimeLimit)
            {
                throw new TimeoutException($"Never came true: {condition}\n{Logs}");
            }

            await Task.Delay(100);
        }
    }

    protected override void Dispose(bool disposing)
    {
        _database.Dispose();
        base.Dispose(disposing);
    }
}
