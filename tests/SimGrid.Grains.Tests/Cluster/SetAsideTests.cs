namespace SimGrid.Grains.Tests.Cluster;

[Trait("Tier", "Slow")]
public class SetAsideTests(SharedPostgres postgres) : Workspace
{
    private const string TooFewRows = """
        name: study
        replications: 500
        data: { generator: linear }
        grid: { n: [10, 2] }
        methods: { ols: { model: ols } }
        """;

    [Fact]
    public async Task A_cluster_sets_a_method_aside_unless_it_is_told_to_keep_going()
    {
        using var cluster = await postgres.Cluster();
        await cluster.Join(threads: 3);
        (await Run(TooFewRows, "--cluster", cluster.Url))
            .Expect(1, "First failure of 'ols' in n=2: ols needs at least 3 rows", "500 done, 20 failed, 480 set aside");
        Assert.Equal(520, cluster.Query<long>("SELECT count(*) FROM simgrid.fits"));
        (await SimGrid("status", "study", "--cluster", cluster.Url)).Expect(0, "study: finished", "set aside in n=2");
        (await SimGrid("pull", "study", "--out", At("elsewhere"), "--cluster", cluster.Url)).Expect(1, "480 set aside, 0 to go");

        (await SimGrid("resume", Out, "--keep-going", "--cluster", cluster.Url)).Expect(1, "500 done, 500 failed.");
    }
}
