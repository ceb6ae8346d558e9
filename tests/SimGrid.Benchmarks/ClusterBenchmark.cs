using System.Diagnostics;
using SimGrid.Inputs.Messages;
using SimGrid.Rig;
using SimGrid.Storage.Cluster;
using SimGrid.Storage.Ledgers;

namespace SimGrid.Benchmarks;

/// <summary>What a cluster costs, and where it tops out. The database and all workers share this machine.</summary>
internal static class ClusterBenchmark
{
    private const int SleepingWorkers = 4, Slots = 256;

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

    private static readonly Naps Sleepers = new(milliseconds: 250);

    public static void Run(TextWriter output) => WithServer(output, Overhead);

    public static void Scale(TextWriter output) => WithServer(output, Ceilings);

    private static void WithServer(TextWriter output, Func<Postgres, TextWriter, Task> measure)
    {
        if (Postgres.IsInstalled)
        {
            Measure().GetAwaiter().GetResult();
        }
        else
        {
            output.WriteLine("Skipped: PostgreSQL is not installed.");
        }

        async Task Measure()
        {
            await using var server = await Postgres.Create();
            await measure(server, output);
        }
    }

    private static async Task Overhead(Postgres server, TextWriter output)
    {
        using var cluster = Unbraked(server);
        var study = cluster.Write("study.yaml", Seconds);
        var byTicket = await ByTicket(study);
        var local = Measured.SimGrid("run", study, "--out", cluster.At("local"), "--workers", "2").Seconds;
        output.WriteLine($"100 fits on two local threads: {local:F1} s");
        output.WriteLine($"on two workers by ticket, with their start: {byTicket:F1} s, or {local / byTicket:P0}");
        await cluster.JoinMany(2);
        var remote = Measured.SimGrid("run", study, "--out", cluster.At("remote"), "--cluster", cluster.Url).Seconds;
        output.WriteLine($"on two workers with a database: {remote:F1} s, or {local / remote:P0}");
    }

    private static async Task Ceilings(Postgres server, TextWriter output)
    {
        using (var cluster = Unbraked(server))
        {
            await cluster.JoinMany(SleepingWorkers, Slots);
            var client = cluster.Start("run", cluster.Write("naps.yaml", Sleepers.Study), "--out", cluster.At("out"));
            await Sleep(cluster, client, output);
        }

        using (var testbed = new Testbed())
        {
            var head = await testbed.Head(testbed.Write("naps.yaml", Sleepers.Study));
            await Task.WhenAll(Enumerable.Range(0, SleepingWorkers).Select(_ => testbed.JoinHead(Slots).UntilSays("Joined")));
            await Sleep(testbed, head, output);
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

    private static async Task<double> ByTicket(string study)
    {
        using var testbed = new Testbed();
        testbed.Environment.Clear();
        var clock = Stopwatch.StartNew();
        var head = await testbed.Head(study);
        testbed.JoinHead();
        testbed.JoinHead();
        return await head.End() is { Code: 0 } ? clock.Elapsed.TotalSeconds : throw new InvalidOperationException(testbed.Logs);
    }

    // The rate is taken from the middle of the run, once every process is warm.
    private static async Task Sleep(Testbed testbed, Child run, TextWriter output)
    {
        const int Warm = 20, Window = 20;
        await Task.Delay(TimeSpan.FromSeconds(Warm));
        var from = Naps.Now;
        await Task.Delay(TimeSpan.FromSeconds(Window));
        await run.Signal("TERM");
        await run.End();
        var beginnings = Naps.Beginnings(testbed.At("out")).SelectMany(host => host);
        var occupancy = Sleepers.Occupancy(beginnings, SleepingWorkers * Slots, from, from + Window);
        var kind = testbed is TestCluster ? "with a database" : "by ticket";
        output.WriteLine($"{SleepingWorkers} workers of {Slots} slots {kind}, fits that sleep 250 ms: {occupancy:P1} occupied");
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
                    [new() { Fits = [.. replications.Select(each => new LedgerEntry(default, each, 0, new byte[150]))] }]);
            }
        }
    }
}
