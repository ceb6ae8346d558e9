using SimGrid.Numerics.Random;

namespace SimGrid.Grains.Tests.Cluster;

/// <summary>A few faults of each kind of cluster. The rig's chaos command runs many, in any order.</summary>
[Trait("Tier", "Slow")]
public static class RecoveryTests
{
    private static async Task Survive(ClusterKind kind, params Fault[] faults)
    {
        Assert.SkipUnless(await TestNetwork.IsPossible(), "Needs ip, nft and the right to make network namespaces.");
        await using var cluster = await NetworkCluster.Create(kind);
        var chaos = new Chaos(cluster, new RandomStream(3)) { Replications = 5 };
        await chaos.Survive(faults, seed: 1);
        Assert.Equal(faults, chaos.Recoveries.Select(each => each.Fault));
        (await Child.Run([.. Child.Program, "status", cluster.Out, "--format", "json"])).Expect(0, "\"checkpoints\":0");
        Assert.DoesNotContain(Postgres.Password, cluster.Testbed.Logs, StringComparison.Ordinal);
        Assert.DoesNotContain("   at ", cluster.Testbed.Logs, StringComparison.Ordinal);
    }

    [Trait("Tier", "Slow")]
    public class WithDatabase
    {
        [Fact]
        public Task A_tuned_and_checkpointed_study_gives_the_bytes_of_a_local_run_through_faults_and_cuts()
        {
            SharedPostgres.Require();
            return Survive(
                ClusterKind.Database, Fault.KillCoordinator, Fault.CutLink, Fault.KillClient, Fault.CrashDatabase, Fault.CutHub);
        }
    }

    [Trait("Tier", "Slow")]
    public class WithTicket
    {
        [Fact]
        public Task A_tuned_and_checkpointed_study_gives_the_bytes_of_a_local_run_through_faults_and_cuts() => Survive(
            ClusterKind.Ticket, Fault.KillCoordinator, Fault.CutHost, Fault.FreezeWorker, Fault.StopCoordinator);
    }
}
