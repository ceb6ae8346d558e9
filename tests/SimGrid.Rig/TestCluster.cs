using System.Diagnostics;
using System.Text.Json;
using SimGrid.Storage.Cluster;

namespace SimGrid.Rig;

/// <summary>A database, worker processes and a scratch folder, which all go when it is disposed.</summary>
public sealed class TestCluster : IDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(3);

    private readonly List<Child> _children = [];
    private readonly ClusterDatabase _database;

    public TestCluster(Postgres server)
    {
        Server = server;
        Url = server.NewDatabase();
        _database = new ClusterDatabase(new ClusterAddress(Url, new("test")), 1, _ => { }) { Patience = Patience };
        Environment = new() { [Braked.Variable] = At("brake") };
    }

    public Postgres Server { get; }

    public string Url { get; }

    public string Folder { get; } = Directory.CreateTempSubdirectory("simgrid-cluster-").FullName;

    /// <summary>Given to each process that starts from now on.</summary>
    public Dictionary<string, string> Environment { get; }

    /// <summary>All that the processes have said.</summary>
    public string Logs => string.Join("\n", _children.Select(child => $"[{child.Id}]\n{child.Error}"));

    /// <summary>Makes each step of a chain on a worker sleep, so that a study lasts as long as a test needs.</summary>
    public void Brake(int milliseconds) => File.Move(Write("next-brake", $"{milliseconds}"), At("brake"), overwrite: true);

    public string At(string name) => Path.Combine(Folder, name);

    public string Write(string name, string text)
    {
        File.WriteAllText(At(name), text);
        return At(name);
    }

    /// <summary>Starts a command against this cluster.</summary>
    public Child Start(params string[] arguments)
    {
        _children.Add(new Child(Environment, [.. Child.Rigged, .. arguments, "--cluster", Url]));
        return _children[^1];
    }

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
            if (clock.Elapsed > Patience)
            {
                throw new TimeoutException($"Never came true: {condition}\n{Logs}");
            }

            await Task.Delay(100);
        }
    }

    /// <summary>Throws unless a folder exports the bytes of a local run of the study.</summary>
    public async Task CompareWithLocalRun(string study, string folder)
    {
        var local = At($"local-{Guid.NewGuid():N}");
        await Child.Run([.. Child.Rigged, "run", study, "--out", local]);
        foreach (var table in new[] { "metrics", "estimates", "tuning" })
        {
            if (await Export(local, table) != await Export(folder, table))
            {
                throw new InvalidOperationException($"The table {table} differs from a local run's.\n{Logs}");
            }
        }

        static Task<string> Export(string folder, string table) =>
            Child.Succeed([.. Child.Program, "export", folder, "--table", table]);
    }

    public void Dispose()
    {
        _children.ForEach(child => child.Dispose());
        _database.Dispose();
        Directory.Delete(Folder, recursive: true);
    }
}
