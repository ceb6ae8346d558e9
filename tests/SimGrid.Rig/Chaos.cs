using System.Diagnostics;
using SimGrid.Numerics.Random;

namespace SimGrid.Rig;

/// <summary>In a cluster by ticket the coordinator is the head, and the hub is its host.</summary>
public enum Fault
{
    KillWorker,
    KillCoordinator,
    FreezeWorker,
    FreezeCoordinator,
    StopWorker,
    StopCoordinator,
    JoinLate,
    KillAll,
    CutHost,
    CutLink,
    CutHub,
    CutCoordinator,
    KillClient,
    RestartDatabase,
    CrashDatabase,
}

/// <summary>
/// Runs a study with tuned and checkpointed fits on three hosts, through faults, and compares it with a local run.
/// </summary>
public sealed class Chaos(NetworkCluster cluster, RandomStream random)
{
    private const int Workers = 3, FaultsPerStudy = 5;
    private const double MostSeconds = 30;

    // A fault lasts up to this long, so that some end before they are noticed and some after.
    private const int MostMilliseconds = 16_000;

    /// <summary>Seconds from the end of each fault until the cluster was storing work.</summary>
    public List<(Fault Fault, double Seconds)> Recoveries { get; } = [];

    /// <summary>Enough for the study to outlast its faults.</summary>
    public int Replications { get; init; } = 8;

    private bool HasHead => cluster.Database is null;

    public static async Task<int> Random(ClusterKind kind, int faults, int seed, TextWriter output)
    {
        await using var cluster = await NetworkCluster.Create(kind);
        var random = new RandomStream((uint)seed);
        Fault[] kinds = [.. Enum.GetValues<Fault>().Where(fault => kind == ClusterKind.Database || fault < Fault.CutCoordinator)];
        var chaos = new Chaos(cluster, random);
        var plan = Enumerable.Range(0, faults).Select(index => kinds[index % kinds.Length]).OrderBy(_ => random.Uniform());
        foreach (var (index, round) in plan.Chunk(FaultsPerStudy).Index())
        {
            await chaos.Survive(round, seed: index + 1);
            output.WriteLine($"Study {index + 1} has the bytes of a local run, after {string.Join(", ", round)}.");
        }

        foreach (var same in chaos.Recoveries.GroupBy(each => each.Fault, each => each.Seconds).OrderBy(same => same.Key))
        {
            output.WriteLine($"{same.Key,-18}{same.Count(),3} times, at work {same.Min():F0} to {same.Max():F0} s after its end");
        }

        return chaos.Recoveries.TrueForAll(each => each.Seconds <= MostSeconds) ? 0 : 1;
    }

    /// <summary>Throws if the study does not finish, or gives other bytes than a local run.</summary>
    public async Task Survive(IEnumerable<Fault> faults, int seed)
    {
        var study = cluster.Testbed.Write($"chaos-{seed}.yaml", $$"""
            name: chaos-{{seed}}
            seed: {{seed}}
            replications: {{Replications}}
            checkpoint_every: 300ms
            data: { generator: monotone-pair, shape: steps-same }
            methods:
              plain: { model: monotone, iterations: 300000 }
              tuned:
                model: monotone
                iterations: 50000
                omega: { tune: ego, folds: 3, repeats: 2, max_evaluations: 5, with: { iterations: 5000 } }
            """);
        cluster.Testbed.Brake(1000);
        await cluster.Run(study);
        await cluster.Fill(Workers);
        await cluster.Working();
        foreach (var fault in faults)
        {
            await Task.Delay(random.Index(1500));
            await Suffer(fault);
            var clock = Stopwatch.StartNew();
            await cluster.Working();
            Recoveries.Add((fault, clock.Elapsed.TotalSeconds));
        }

        cluster.Testbed.Brake(0);
        await Expect(0, cluster.Client);
        if (HasHead)
        {
            await Task.WhenAll(cluster.Workers.Select(worker => Expect(0, worker.Process)));
        }

        await cluster.Testbed.CompareWithLocalRun(study, cluster.Out);
    }

    private async Task Expect(int code, Child process)
    {
        if ((await process.End()).Code != code)
        {
            throw new InvalidOperationException($"Process {process.Id} did not exit with {code}.\n{cluster.Testbed.Logs}");
        }
    }

    private async Task Suffer(Fault fault)
    {
        var leader = await cluster.Coordinator();
        var coordinator = HasHead ? cluster.Client : cluster.Workers.Single(worker => worker.Host == leader).Process;
        var (host, worker) = cluster.Workers.Where(each => each.Host != leader).OrderBy(_ => random.Uniform()).First();
        await (fault switch
        {
            Fault.KillWorker => Restart(worker, "KILL"),
            Fault.KillCoordinator => Restart(coordinator, "KILL"),
            Fault.KillClient => Restart(cluster.Client, "KILL"),
            Fault.StopWorker => Restart(worker, "TERM"),
            Fault.StopCoordinator => Restart(coordinator, "TERM"),
            Fault.FreezeWorker => Freeze(worker),
            Fault.FreezeCoordinator => Freeze(coordinator),
            Fault.JoinLate => Replace(worker),
            Fault.KillAll => KillAll(),
            Fault.CutHost => Partition(cluster.Network.CutOff(host), stopsAll: false),
            Fault.CutCoordinator => Partition(cluster.Network.CutOff(leader), stopsAll: false),
            Fault.CutLink => Partition(TestNetwork.Cut(host, leader), stopsAll: false),
            Fault.CutHub => Partition(cluster.Network.CutOff(cluster.Hub), stopsAll: true),
            _ => RestartDatabase(crash: fault == Fault.CrashDatabase),
        });
    }

    // The rest of the cluster must go on meanwhile, if it can.
    private async Task Last(bool stopsAll)
    {
        await Task.Delay(random.Index(MostMilliseconds));
        if (!stopsAll)
        {
            await cluster.Working();
        }
    }

    private async Task Restart(Child process, string signal)
    {
        var isClient = process == cluster.Client;
        await process.Signal(signal);
        var stopped = isClient ? 130 : 0;
        await Expect(signal == "KILL" ? 137 : stopped, process);
        await Last(stopsAll: isClient && HasHead);
        await (isClient ? cluster.RunAgain() : cluster.Fill(Workers));
    }

    private async Task Freeze(Child process)
    {
        await process.Signal("STOP");
        await Last(stopsAll: process == cluster.Client);
        await process.Signal("CONT");
    }

    private async Task Replace(Child worker)
    {
        await cluster.Fill(Workers + 1);
        await cluster.Working();
        await worker.Signal("TERM");
        await Expect(0, worker);
        await cluster.Fill(Workers);
    }

    private async Task KillAll()
    {
        await Task.WhenAll(cluster.Workers.Select(worker => worker.Process.Kill()));
        await cluster.Fill(Workers);
    }

    private async Task Partition(Task cut, bool stopsAll)
    {
        await cut;
        await Last(stopsAll);
        await cluster.Network.Heal();
    }

    private async Task RestartDatabase(bool crash)
    {
        await cluster.Database!.Server.Stop(crash);
        await Last(stopsAll: true);
        await cluster.Database.Server.Start();
    }
}
