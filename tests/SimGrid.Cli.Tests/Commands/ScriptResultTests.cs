namespace SimGrid.Cli.Tests.Commands;

[Trait("Tier", "Slow")]
public class ScriptResultTests(SharedPostgres postgres) : ScriptWorkspace
{
    private const string Finding = "warning: m.py gives identical data";

    // Slow enough for the run to be under way when its finding is stored.
    private const string Repeating = """
        import random, time
        def generate(params):
            random.seed(1)
            return {"data": {"y": [random.random() for _ in range(5)]}}
        def fit(data, params):
            time.sleep(0.05)
            return {"first": data["y"][0], "saved": "kept"}
        """;

    private string RepeatingStudy => $$"""
        name: study
        replications: 80
        data: { script: {{Script("py", Repeating)}} }
        methods: { m: { script: m.py } }
        """;

    [Fact]
    public async Task A_finding_is_printed_during_a_run_and_replay_gives_the_saved_object_back()
    {
        AssertWarnsDuringAndAfter(await Run(RepeatingStudy, "--workers", "1", "--keep-going"));

        (await SimGrid("replay", Out, "--replication", "7")).Expect(0, "add --saved DIR", "identical to the stored one");
        (await SimGrid("replay", Out, "--replication", "7", "--saved", At("replayed"))).Expect(0);
        (await SimGrid("export", Out, "--saved", At("exported"))).Expect(0, "Wrote 80 files");
        Assert.Equal(File.ReadAllBytes(At("exported/base__m__7.pickle")), File.ReadAllBytes(At("replayed/base__m__7.pickle")));
    }

    [Fact]
    public async Task Findings_and_saved_objects_come_back_from_a_cluster()
    {
        using var cluster = await postgres.Cluster();
        await cluster.Join(threads: 1, "--allow-code");
        AssertWarnsDuringAndAfter(await Run(RepeatingStudy, "--cluster", cluster.Url, "--keep-going"));
        (await SimGrid("export", Out, "--saved", At("exported"))).Expect(0, "Wrote 80 files");
    }

    [Fact]
    public async Task Repeated_draws_stop_a_study_on_its_cluster_too()
    {
        using var cluster = await postgres.Cluster();
        await cluster.Join(threads: 1, "--allow-code");
        (await Run(RepeatingStudy, "--cluster", cluster.Url, "--replications", "100000")).Expect(2, "add --keep-going");
        Assert.Equal("stopped", cluster.Query<string>("SELECT state FROM simgrid.studies"));
    }

    private static void AssertWarnsDuringAndAfter(Outcome run)
    {
        foreach (var part in run.Expect(0, "Finished in").Error.Split("Finished in"))
        {
            Assert.Single(part.Split('\n'), line => line.StartsWith(Finding, StringComparison.Ordinal));
        }
    }
}
