using System.Text.RegularExpressions;

namespace SimGrid.Grains.Tests.Heads;

/// <summary>A Slurm of one node, in a network namespace with no way out.</summary>
internal sealed partial class RealSlurm : IAsyncDisposable
{
    private readonly Child _holder;
    private readonly string _id;

    private RealSlurm(Child holder)
    {
        _holder = holder;
        var ready = Ready().Match(holder.Error);
        _id = ready.Groups["id"].Value;
        Enter = ["nsenter", "--target", _id, "--net", "env", $"SLURM_CONF={ready.Groups["configuration"].Value}"];
    }

    /// <summary>The words to put before a command that is to see it.</summary>
    public string[] Enter { get; }

    public static async Task<RealSlurm> Start()
    {
        var script = ReferenceData.Require("slurm/with-slurm");
        Tools.Require("slurmctld");
        Assert.SkipUnless(Environment.IsPrivilegedProcess, "Needs root, to start Slurm.");
        var holder = new Child(script, "sh", "-c", "echo \"ready $$ $SLURM_CONF\" >&2; exec sleep infinity");
        await holder.UntilSays("ready");
        return new RealSlurm(holder);
    }

    /// <summary>A line for each job in the queue.</summary>
    public async Task<string[]> Queue(string format = "%i") =>
        (await Child.Run([.. Enter, "squeue", "--noheader", "--sort=i", $"--format={format}"])).Expect(0).Lines;

    public async ValueTask DisposeAsync()
    {
        // A job that outlived the controller would keep its node's daemon from ending.
        await Child.Succeed([.. Enter, "scancel", "--user=root"]);
        await _holder.Until(async () => (await Queue()).Length == 0);
        await Child.Succeed("sh", "-c", $"kill {_id}");
        await _holder.End();
        _holder.Dispose();
    }

    [GeneratedRegex(@"ready (?<id>\d+) (?<configuration>\S+)")]
    private static partial Regex Ready();
}
