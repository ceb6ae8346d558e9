using System.Diagnostics;
using System.Text.RegularExpressions;
using SimGrid.Numerics.Random;

namespace SimGrid.Rig;

public enum Fault
{
    KillWorker,
    KillCoordinator,
    FreezeWorker,
    FreezeCoordinator,
    StopCoordinator,
    JoinLate,
    KillClient,
    RestartDatabase,
    CrashDatabase,
    KillAll,
}

/// <summary>
/// Runs a study with tuned and checkpointed fits on three workers, through faults, and compares it with a local run.
/// </summary>
public sealed partial class Chaos(TestCluster cluster, RandomStream random)
{
    private const int Workers = 3, FaultsPerStudy = 5;

    // Moves whenever a fit, a fold or a checkpoint is stored.
    private const string Progress = """
        (SELECT (SELECT count(*) FROM simgrid.fits) + (SELECT count(*) FROM simgrid.folds)
            + (SELECT coalesce(sum(seconds), 0) FROM simgrid.checkpoints))::text
        """;

    private const string Coordinator =
        "SELECT silo FROM simgrid.studies JOIN simgrid.members ON silo = coordinator WHERE state = 'running' AND status = 3";

    private readonly List<Child> _workers = [];
    private Child _client = null!;
    private string[] _run = [];

    /// <summary>Seconds from each fault until the cluster had noticed it and was storing work again.</summary>
    public List<(Fault Fault, double Seconds)> Recoveries { get; } = [];

    public static double Limit(Fault fault) => fault == Fault.KillAll ? 120 : 60;

    public static async Task<int> Random(int faults, int seed, TextWriter output)
    {
        await using var server = await Postgres.Create();
        using var cluster = new TestCluster(server);
        var random = new RandomStream((uint)seed);
        var kinds = Enum.GetValues<Fault>();
        var chaos = new Chaos(cluster, random);
        var plan = Enumerable.Range(0, faults).Select(index => kinds[index % kinds.Length]).OrderBy(_ => random.Uniform());
        foreach (var (index, round) in plan.Chunk(FaultsPerStudy).Index())
        {
            await chaos.Survive(round, seed: index + 1);
            output.WriteLine($"Study {index + 1} has the bytes of a local run, after {string.Join(", ", round)}.");
        }

        foreach (var kind in chaos.Recoveries.GroupBy(each => each.Fault, each => each.Seconds).OrderBy(kind => kind.Key))
        {
            output.WriteLine($"{kind.Key,-18}{kind.Count(),3} times, at work again in {kind.Min():F0} to {kind.Max():F0} s");
        }

        return chaos.Recoveries.TrueForAll(each => each.Seconds <= Limit(each.Fault)) ? 0 : 1;
    }

    /// <summary>Throws if the study does not finish, or gives other bytes than a local run.</summary>
    public async Task Survive(IEnumerable<Fault> faults, int seed)
    {
        var study = cluster.Write($"chaos-{seed}.yaml", $$"""
            name: chaos-{{seed}}
            seed: {{seed}}
            replications: 8
            checkpoint_every: 300ms
            data: { generator: monotone-pair, shape: steps-same }
            methods:
              plain: { model: monotone, iterations: 300000 }
              tuned:
                model: monotone
                iterations: 50000
                omega: { tune: ego, folds: 3, repeats: 2, max_evaluations: 5, with: { iterations: 5000 } }
            """);
        _run = ["run", study, "--out", cluster.At($"out-{seed}")];
        cluster.Brake(1000);
        await Refill();
        _client = cluster.Start(_run);
        foreach (var fault in faults)
        {
            await Working();
            await Task.Delay(random.Index(1500));
            var clock = Stopwatch.StartNew();
            var mend = await Inject(fault);
            await Working();
            Recoveries.Add((fault, clock.Elapsed.TotalSeconds));
            await mend();
        }

        cluster.Brake(0);
        if (await _client.End() is { Code: not 0 })
        {
            throw new InvalidOperationException($"The client failed.\n{cluster.Logs}");
        }

        await cluster.CompareWithLocalRun(study, _run[^1]);
    }

    [GeneratedRegex(@"Joined \S+ as ([\d.:]+),", RegexOptions.RightToLeft)]
    private static partial Regex LastEndpoint();

    private static string Endpoint(Child worker) => LastEndpoint().Match(worker.Error).Groups[1].Value;

    private async Task Working()
    {
        await cluster.Until($"EXISTS ({Coordinator})");
        await cluster.Until($"{Progress} <> '{cluster.Query<string>($"SELECT {Progress}")}'");
    }

    private async Task Refill() => _workers.AddRange(await cluster.JoinMany(Math.Max(0, Workers - _workers.Count)));

    private Task Gone(Child worker) =>
        cluster.Until($"NOT EXISTS (SELECT FROM simgrid.members WHERE status = 3 AND silo LIKE '{Endpoint(worker)}@%')");

    // Returns once the cluster has noticed, with what brings it back to full strength.
    private async Task<Func<Task>> Inject(Fault fault)
    {
        var leader = cluster.Query<string>(Coordinator).Split('@')[0];
        var leads = fault is Fault.KillCoordinator or Fault.FreezeCoordinator or Fault.StopCoordinator;
        var byLeading = _workers.ToLookup(worker => Endpoint(worker) == leader);
        var victim = byLeading[leads].OrderBy(_ => random.Uniform()).First();
        switch (fault)
        {
            case Fault.KillWorker or Fault.KillCoordinator or Fault.StopCoordinator:
                await victim.Signal(fault == Fault.StopCoordinator ? "TERM" : "KILL");
                _workers.Remove(victim);
                await Gone(victim);
                if (fault == Fault.StopCoordinator && await victim.End() is { Code: not 0 })
                {
                    throw new InvalidOperationException($"A worker did not leave cleanly.\n{victim.Error}");
                }

                return Refill;
            case Fault.FreezeWorker or Fault.FreezeCoordinator:
                await victim.Signal("STOP");
                await Gone(victim);
                return async () =>
                {
                    var before = Endpoint(victim);
                    await victim.Signal("CONT");
                    await victim.Until(() => Task.FromResult(Endpoint(victim) != before));
                };
            case Fault.JoinLate:
                _workers.Add(await cluster.Join());
                await cluster.Until(
                    $"SELECT bool_or(busy > 0) FROM simgrid.workers WHERE silo LIKE '{Endpoint(_workers[^1])}@%'");
                return async () =>
                {
                    await victim.Signal("TERM");
                    await victim.End();
                    _workers.Remove(victim);
                };
            case Fault.KillClient:
                await _client.Kill();
                return () =>
                {
                    _client = cluster.Start(_run);

                    // A client waits for a database only once it has reached it, so the next fault must not come sooner.
                    return _client.UntilSays("%");
                };
            case Fault.RestartDatabase or Fault.CrashDatabase:
                await cluster.Server.Stop(crash: fault == Fault.CrashDatabase);
                await Task.Delay(random.Index(20_000));
                await cluster.Server.Start();
                return Refill;
            default:
                var dead = _workers.ToList();
                await Task.WhenAll(dead.Select(worker => worker.Kill()));
                _workers.Clear();
                await Refill();
                await Task.WhenAll(dead.Select(Gone));
                return Refill;
        }
    }
}
