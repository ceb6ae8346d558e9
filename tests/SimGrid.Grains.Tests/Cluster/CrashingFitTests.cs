namespace SimGrid.Grains.Tests.Cluster;

[Trait("Tier", "Slow")]
public class CrashingFitTests(SharedPostgres postgres) : Workspace
{
    [Fact]
    public async Task A_fit_that_kills_workers_is_recorded_as_failed_and_its_neighbours_are_not()
    {
        const string study = "{ name: deadly, replications: 12, data: { generator: linear }, methods: { nap: { model: nap } } }";
        using var cluster = await postgres.Cluster();
        await Child.Succeed([.. Child.Rigged, "run", Write("harmless.yaml", study), "--out", At("harmless")]);
        var responses = (await Export("estimates", At("harmless"))).Rows().OrderBy(row => row.Number("estimate")).ToList();
        var deadly =
            study.Replace("model: nap", $"model: nap, kills_above: {responses[^2]["estimate"]}", StringComparison.Ordinal);

        var workers = await cluster.JoinMany(3, threads: 2);
        (await cluster.Run("run", Write("deadly.yaml", deadly), "--out", Out)).Expect(1, "11 done, 1 failed");
        var failed = Assert.Single((await Export("fits")).Rows(), row => row["status"] != "ok");
        Assert.Equal(responses[^1]["replication"], failed["replication"]);
        Assert.Contains("killed its process 3 times, the last with exit code 137", failed["message"], StringComparison.Ordinal);
        Assert.Equal(2, workers.Count(worker => worker.HasExited));
    }
}
