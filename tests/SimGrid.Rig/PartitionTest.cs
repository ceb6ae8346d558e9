namespace SimGrid.Rig;

/// <summary>
/// Measures three workers' speed during each kind of cut and after it, while other processes keep every core busy.
/// </summary>
internal static class PartitionTest
{
    private const int Threads = 4;
    private const double CutSeconds = 60, HealedSeconds = 30, Window = 10, Enough = 0.9;

    private static readonly Naps Naps = new(milliseconds: 250);

    public static async Task<int> Run(ClusterKind kind, TextWriter output)
    {
        await using var cluster = await NetworkCluster.Create(kind);
        await cluster.Run(cluster.Testbed.Write("naps.yaml", Naps.Study));
        await cluster.Fill(3, Threads);
        for (var core = 0; core < Environment.ProcessorCount; core++)
        {
            cluster.Testbed.Launch("sh", "-c", "while :; do :; done");
        }

        await Wait(2 * Window);
        var calmEnd = Naps.Now;
        var cuts = new List<Cut>();
        Fault[] faults = kind == ClusterKind.Database
            ? [Fault.CutHost, Fault.CutLink, Fault.CutCoordinator, Fault.CutHub]
            : [Fault.CutHost, Fault.CutHub];
        foreach (var fault in faults)
        {
            cuts.Add(await Suffer(cluster, fault));
        }

        await cluster.Client.Signal("TERM");
        await cluster.Client.End();
        var beginnings = Naps.Beginnings(cluster.Out);
        var all = cluster.Workers.ConvertAll(worker => worker.Host);
        var calm = Slowest(all, calmEnd - Window, calmEnd);
        output.WriteLine($"The slowest worker's threads: {calm:P0} occupied before any cut.");
        var isEnough = true;
        foreach (var cut in cuts)
        {
            var during = cut.Reachable.Count > 0 ? Slowest(cut.Reachable, cut.Began, cut.Healed) : double.NaN;
            var later = cut.Reachable.Count > 0 ? Slowest(cut.Reachable, cut.Began + 15, cut.Healed) : double.NaN;
            var after = Slowest(all, cut.Healed + HealedSeconds - Window, cut.Healed + HealedSeconds);
            var soon = Slowest(all, cut.Healed + Window, cut.Healed + (2 * Window));
            output.WriteLine($"{cut.Fault,-15} reachable: {during:P0} over the cut, {later:P0} after its first 15 s; "
                + $"all: {soon:P0} from 10 to 20 s after healing, {after:P0} from 20 to 30 s");
            isEnough &= !(during < Enough * calm) && after >= Enough * calm;
        }

        return isEnough ? 0 : 1;

        double Slowest(List<NetworkHost> hosts, double from, double to) =>
            hosts.Min(host => Naps.Occupancy(beginnings[host.Name], Threads, from, to));
    }

    private static Task Wait(double seconds) => Task.Delay(TimeSpan.FromSeconds(seconds));

    private static async Task<Cut> Suffer(NetworkCluster cluster, Fault fault)
    {
        var leader = await cluster.Coordinator();
        var hosts = cluster.Workers.ConvertAll(worker => worker.Host);
        var victim = fault switch
        {
            Fault.CutHub => cluster.Hub,
            Fault.CutCoordinator => leader,
            _ => hosts.First(host => host != leader),
        };
        await (fault == Fault.CutLink ? TestNetwork.Cut(victim, leader) : cluster.Network.CutOff(victim));
        var began = Naps.Now;
        await Wait(CutSeconds);
        await cluster.Network.Heal();
        var healed = Naps.Now;
        await Wait(HealedSeconds);
        return new Cut(fault, began, healed, fault == Fault.CutHub ? [] : hosts.FindAll(host => host != victim));
    }

    private sealed record Cut(Fault Fault, double Began, double Healed, List<NetworkHost> Reachable);
}
