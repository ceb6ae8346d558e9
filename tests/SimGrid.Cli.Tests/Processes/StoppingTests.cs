namespace SimGrid.Cli.Tests.Processes;

[Trait("Tier", "Slow")]
public class StoppingTests(SharedPostgres postgres) : ProcessWorkspace
{
    // The bias of a slope has an error of sigma / sqrt(n R), so these need about 100, 2,500 and 40,000 replications.
    private const string Study = """
        name: study
        replications: { min: 50, max: 6000, until: { target: slope, metric: bias, mcse: 0.001 } }
        data: { generator: linear, n: 10000 }
        grid: { sigma: [1, 5, 20] }
        methods:
          ols: { model: ols, grid: { level: [0.9, 0.95] } }

        """;

    [Fact]
    public async Task Scenarios_stop_when_precise_with_the_same_bytes_on_any_workers_after_a_kill_and_on_a_cluster()
    {
        (await RunProcess(Study, "one", "--workers", "1")).Expect(0, "which saved", "1 reached the maximum");
        var rows = (await SimGrid("summarize", At("one"), "--metric", "bias", "--format", "csv")).Rows();
        Assert.All(rows[..4], row => Assert.InRange(row.Number("mcse"), 0.0008, 0.001));
        Assert.Equal(("6000", rows[0]["n"]), (rows[5]["n"], rows[1]["n"]));
        var fits = DuckDb.Count(At("one"), "fits");
        Assert.Equal(rows.Sum(row => row.Number("n")), fits);
        Assert.InRange(fits, 12_000, 0.55 * 6 * 6000);

        using (var run = Start(Study, "--workers", "2"))
        {
            await run.Until(async () => await Stored() > 1500);
            await run.Kill();
        }

        Assert.InRange(await Stored(), 1500, fits - 1);
        (await RunProcess(Study, "out", "--workers", "2")).Expect(0);
        await AssertSameNumbers("one", "out");

        using var cluster = await postgres.Cluster();
        await cluster.JoinMany(2);
        (await cluster.Run("run", At("one.yaml"), "--out", At("cluster"))).Expect(0);
        await AssertSameNumbers("one", "cluster");
    }

    [Fact]
    public async Task A_looser_rule_shows_what_a_fresh_run_would_and_a_tighter_one_only_adds()
    {
        var small = Study.Replace("n: 10000", "n: 100", StringComparison.Ordinal)
            .Replace("[1, 5, 20]", "[0.2]", StringComparison.Ordinal);
        (await Run(small)).Expect(0);
        var tight = (await Export("estimates")).Out;
        (await Run(small, "--set", "replications.until.mcse=0.002")).Expect(0, "0 new");
        (await SimGrid("run", At("study.yaml"), "--out", At("fresh"), "--set", "replications.until.mcse=0.002")).Expect(0);
        await AssertSameNumbers("fresh", "out");
        Assert.Equal(DuckDb.Count(At("fresh"), "fits"), DuckDb.Count(Out, "fits"));
        (await Run(small)).Expect(0, "0 new");
        Assert.Equal(tight, (await Export("estimates")).Out);
    }

    [Fact]
    public async Task A_coverage_of_one_by_luck_does_not_stop_a_scenario_and_a_method_that_always_fails_does_not_hold_it()
    {
        (await Run("""
            name: a
            replications: { min: 10, max: 5000, until: { target: slope, metric: coverage, mcse: 0.01 } }
            data: { generator: linear }
            methods: { wide: { model: ols, level: 0.999999 }, broken: { model: probe, fault: throw } }
            """)).Expect(1);
        Assert.InRange((await Summarize("--metric", "coverage"))[0].Number("n"), 138, 170);
    }

    [Theory]
    [InlineData("target: slope", "target: slop", "study.yaml:2: unknown target 'slop'; did you mean 'slope'?")]
    [InlineData("metric: bias", "metric: covrage", "did you mean 'coverage'?")]
    [InlineData("mcse: 0.001", "mcse: 0", "'mcse' must be above 0")]
    [InlineData("min: 50", "min: 7000", "'min' must be at most")]
    [InlineData("max: 6000, ", "", "'replications' needs 'max'")]
    public void A_faulty_rule_is_refused(string original, string edit, string message) =>
        Assert.Contains(message, Refusal(Study.Replace(original, edit, StringComparison.Ordinal)), StringComparison.Ordinal);
}
