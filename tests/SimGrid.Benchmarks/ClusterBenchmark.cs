using System.Diagnostics;
using System.Globalization;
using SimGrid.Inputs.Messages;
using SimGrid.Rig;
using SimGrid.Storage.Cluster;
using SimGrid.Storage.Folders;
using SimGrid.Storage.Ledgers;

namespace SimGrid.Benchmarks;

/// <summary>What a cluster costs, and where it tops out. The database and all workers share this machine.</summary>
internal static class ClusterBenchmark
{
    private const string Seconds = """
        name: seconds
        replications: 100
        data: { generator: spatiotemporal, test_per_cell: 0 }
        methods: { fit: { model: composite-quantile, iterations: 1400, intervals: posterior } }
        """;

    private const string Folds = """
        name: folds
        replications: 200
        data: { generator: linear, n: 10 }
        methods: { fit: { model: ols, level: { tune: grid, values: [0.5, 0.9], folds: 10, repeats: 50 } } }
        """;

    public static void Run(TextWriter output)
    {
        if (Postgres.IsInstalled)
        {
            Measure(output).GetAwaiter().GetResult();
        }
        else
        {
            output.WriteLine("Skipped: PostgreSQL is not installed.");
        }
    }

    private static async Task Measure(TextWriter output)
    {
        await using var server = await Postgres.Create();
        using (var cluster = Unbraked(server))
        {
            var study = cluster.Write("study.yaml", Seconds);
            var local = Measured.SimGrid("run", study, "--out", cluster.At("local"), "--workers", "2").Seconds;
            await cluster.JoinMany(2);
            var remote = Measured.SimGrid("run", study, "--out", cluster.At("remote"), "--cluster", cluster.Url).Seconds;
            output.WriteLine(
                $"100 fits: two local threads {local:F1} s, two workers of one {remote:F1} s, or {local / remote:P0}");
        }

        foreach (var (workers, slots, sleep) in new[] { (8, 64, 1000), (4, 256, 250) })
        {
            using var cluster = Unbraked(server);
            var processes = await cluster.JoinMany(workers, slots);
            await Naps(cluster, processes, workers * slots, sleep, output);
        }

        using (var folder = new ScratchFolder())
        {
            var seconds =
                Measured.SimGrid("run", folder.Write("study.yaml", Folds), "--out", folder.At("out"), "--workers", "1").Seconds;
            output.WriteLine($"one coordinator, with 200,000 folds that cost nothing: {200_000 / seconds:N0} jobs a second");
        }

        foreach (var fits in new[] { 1, 1000 })
        {
            output.WriteLine($"ledger, 4 writers to one cell, {fits} fits a commit: {Commits(server, fits):N0} fits a second");
        }
    }

    private static TestCluster Unbraked(Postgres server)
    {
        var cluster = new TestCluster(server);
        cluster.Environment.Clear();
        return cluster;
    }

    // Each fit reports when it began, so the rate is taken from the middle of the run, once every process is warm.
    private static async Task Naps(TestCluster cluster, Child[] workers, int slots, int sleep, TextWriter output)
    {
        var warm = TimeSpan.FromSeconds(20);
        var window = TimeSpan.FromSeconds(20);
        var study = cluster.Write("naps.yaml", "{ name: naps, replications: 9999999, data: { generator: linear, n: 3 }, "
            + $"methods: {{ nap: {{ model: nap, sleep: {sleep} }} }} }}");
        await cluster.Run("run", study, "--out", cluster.At("out"), "--detach");
        await Task.Delay(warm);
        var from = (DateTime.UtcNow - DateTime.UnixEpoch).TotalSeconds;
        await Task.Delay(window);
        await cluster.Run("cancel", "naps");
        await cluster.Run("pull", cluster.At("out"));
        var fits = Measured.SimGrid("export", cluster.At("out"), "--table", "metrics").Output.Split('\n')
            .Where(line => line.Contains(",began,", StringComparison.Ordinal))
            .Count(line => double.Parse(line.Split(',')[^1], CultureInfo.InvariantCulture) - from is >= 0 and var at
                && at < window.TotalSeconds);
        var rate = fits / window.TotalSeconds;
        output.WriteLine(
            $"{workers.Length} workers, {slots} slots, fits that sleep {sleep} ms: {rate:N0} a second, "
            + $"{rate * sleep / 1000 / slots:P1} occupied");
    }

    private static double Commits(Postgres server, int fits)
    {
        using var database = new ClusterDatabase(new ClusterAddress(server.NewDatabase(), new Place("benchmark")), 4, _ => { });
        ClusterSchema.Prepare(database);
        var ledger = new ClusterLedger(database, 1);
        var clock = Stopwatch.StartNew();
        var stored = 0;
        Task.WaitAll(Enumerable.Range(0, 4).Select(_ => Task.Factory.StartNew(Write, TaskCreationOptions.LongRunning)));
        return stored / clock.Elapsed.TotalSeconds;

        void Write()
        {
            while (clock.Elapsed.TotalSeconds < 5)
            {
                var replications = Enumerable.Range(Interlocked.Add(ref stored, fits) - fits + 1, fits);
                ledger.Commit(
                    [new() { Fits = [.. replications.Select(each => new LedgerEntry(default, each, 0, new byte[150]))] }],
                    Machine.This);
            }
        }
    }
}
