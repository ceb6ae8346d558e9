namespace SimGrid.Rig;

/// <param name="Enter">The words to put before a command that is to run there.</param>
public sealed record NetworkHost(string Name, string Address, string[] Enter);

/// <summary>
/// Hosts with names and addresses of their own, on a switch with no way out. Each is a pair of namespaces that a process holds
/// open. A cut drops packets without a word, as a failed cable or a firewall does.
/// </summary>
public sealed class TestNetwork : IDisposable
{
    private readonly List<Child> _holders = [];
    private readonly List<NetworkHost> _hosts = [];

    private TestNetwork()
    {
    }

    public IReadOnlyList<NetworkHost> Hosts => _hosts;

    public static async Task<bool> IsPossible() =>
        OperatingSystem.IsLinux()
        && (await Child.Run("sh", "-c", "unshare --net --uts sh -c 'ip link add type bridge && nft list ruleset'")).Code == 0;

    public static async Task<TestNetwork> Create(int hosts)
    {
        var network = new TestNetwork();
        var (_, inSwitch) = await network.Hold("switch");
        await Shell(inSwitch, "ip link add switch type bridge && ip link set switch up");
        for (var index = 0; index < hosts; index++)
        {
            var name = $"host{index}";
            var address = $"10.88.0.{index + 1}";
            var (id, enter) = await network.Hold(name);
            await Shell(inSwitch, $"ip link add {name} type veth peer name eth0 netns {id}");
            await Shell(inSwitch, $"ip link set {name} master switch up");
            await Shell(enter, $"ip link set lo up && ip address add {address}/24 dev eth0 && ip link set eth0 up");
            network._hosts.Add(new NetworkHost(name, address, enter));
        }

        return network;
    }

    /// <summary>Drops what arrives, at both ends, so that no sender is told.</summary>
    public static async Task Cut(NetworkHost one, NetworkHost other)
    {
        await Drop(one, other);
        await Drop(other, one);
    }

    public async Task CutOff(NetworkHost host)
    {
        foreach (var other in _hosts.Where(other => other != host))
        {
            await Cut(host, other);
        }
    }

    public Task Heal() => Task.WhenAll(_hosts.Select(host => Shell(host.Enter, "nft flush ruleset")));

    public void Dispose() => _holders.ForEach(holder => holder.Dispose());

    private static Task<string> Shell(string[] enter, string script) => Child.Succeed([.. enter, "sh", "-c", script]);

    private static Task<string> Drop(NetworkHost at, NetworkHost from) => Child.Succeed(
    [
        .. at.Enter, "nft",
        "add table ip cuts; add chain ip cuts arriving { type filter hook input priority 0; }; "
        + $"add rule ip cuts arriving ip saddr {from.Address} drop",
    ]);

    // Returns the id of a process in new namespaces, and the words that enter them.
    private async Task<(int Id, string[] Enter)> Hold(string name)
    {
        var script = $"hostname {name} && echo ready >&2 && exec sleep infinity";
        var holder = new Child("unshare", "--net", "--uts", "sh", "-c", script);
        _holders.Add(holder);
        await holder.UntilSays("ready");
        return (holder.Id, ["nsenter", "--target", $"{holder.Id}", "--net", "--uts"]);
    }
}
