using SimGrid.Numerics.Random;

namespace SimGrid.Grains.Tests.Cluster;

/// <summary>Each kind of fault once. The rig's chaos command runs many, in any order.</summary>
[Trait("Tier", "Slow")]
public class RecoveryTests
{
    [Theory]
    [InlineData(Fault.KillCoordinator, Fault.JoinLate, Fault.KillClient, Fault.CrashDatabase, Fault.StopCoordinator)]
    [InlineData(Fault.FreezeWorker, Fault.KillAll)]
    public async Task A_tuned_and_checkpointed_study_gives_the_bytes_of_a_local_run_through(params Fault[] faults)
    {
        SharedPostgres.Require();
        await using var server = await Postgres.Create();
        using var cluster = new TestCluster(server);
        var chaos = new Chaos(cluster, new RandomStream(3));
        await chaos.Survive(faults, seed: 1);
        Assert.Equal(faults, chaos.Recoveries.Select(each => each.Fault));
        Assert.Equal(0, cluster.Query<long>("SELECT count(*) FROM simgrid.checkpoints"));
        Assert.DoesNotContain(Postgres.Password, cluster.Logs, StringComparison.Ordinal);
        Assert.DoesNotContain("   at ", cluster.Logs, StringComparison.Ordinal);
    }
}
