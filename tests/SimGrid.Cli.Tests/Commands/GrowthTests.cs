namespace SimGrid.Cli.Tests.Commands;

public class GrowthTests : Workspace
{
    private const string Study = """
        name: study
        replications: 10
        data: { generator: linear }
        grid: { n: [10, 20], sigma: [1] }
        methods:
          a: { model: probe }
          b: { model: probe, shift: 1 }

        """;

    [Fact]
    public async Task Methods_see_the_same_data_and_draw_their_own_random_numbers()
    {
        (await Run(Study.Replace("shift: 1", "sleep: 45", StringComparison.Ordinal))).Expect(0);
        var estimates = (await Export("estimates")).Rows().ToLookup(row => row["method"], row => row["estimate"]);
        Assert.Equal(estimates["a"], estimates["b"]);
        Assert.Distinct(estimates["a"]);
        Assert.Distinct((await Export("metrics")).Rows().Where(row => row["metric"] == "draw").Select(row => row["value"]));
    }

    [Theory]
    [Trait("Tier", "Slow")]
    [InlineData("replications: 10", "replications: 10", 0, "40 done, 0 failed, 0 new, 0 outdated")]
    [InlineData("replications: 10", "replications: 12", 8, "40 done, 0 failed, 8 new, 0 outdated")]
    [InlineData("[10, 20]", "[5, 20, 10]", 20, "40 done, 0 failed, 20 new, 0 outdated")]
    [InlineData("n: [10, 20], sigma: [1]", "slope: [2], n: [20, 10]", 0, "40 done")]
    [InlineData("  a:", "  c: { model: probe, shift: 2 }\n  renamed:", 20, "40 done, 0 failed, 20 new")]
    [InlineData("  a:", "  twin: { model: probe, timeout: 1h }\n  a:", 20, "40 done, 0 failed, 20 new")]
    [InlineData("shift: 1", "shift: 1, timeout: 1h", 0, "40 done")]
    [InlineData("shift: 1", "shift: 2", 20, "20 outdated: b: shift changed from 1 to 2")]
    [InlineData("linear", "linear, slope: 3", 40, "40 outdated: the data: slope changed from unset to 3")]
    [InlineData("name: study", "name: study\nseed: 2", 40, "40 outdated: the data: seed changed from 1 to 2")]
    public async Task An_edit_computes_only_what_it_affects_and_equals_a_fresh_run(
        string original, string edit, int fits, string report)
    {
        (await Run(Study)).Expect(0);
        Probe.TakeStarts();
        var edited = Study.Replace(original, edit, StringComparison.Ordinal);
        (await Plan(edited)).Expect(0, report);
        (await Run(edited)).Expect(0, report);
        Assert.Equal(fits, Probe.TakeStarts());

        (await SimGrid("run", At("study.yaml"), "--out", At("fresh"))).Expect(0);
        Assert.Equal((await Export("metrics", At("fresh"))).Out, (await Export("metrics")).Out);

        Probe.TakeStarts();
        (await Run(Study)).Expect(0, "40 done, 0 failed, 0 new");
        Assert.Equal(0, Probe.TakeStarts());
    }

    [Fact]
    public async Task A_new_version_of_a_model_outdates_its_fits_which_stay_readable_until_then()
    {
        (await Run(Study)).Expect(0);
        Probe.Edition = 2;
        Assert.Equal(40, (await Export("fits")).Rows().Count);
        (await Plan(Study)).Expect(0, "20 outdated: a: model version changed from 1 to 2");
    }

    [Fact]
    public async Task A_changed_data_file_outdates_only_the_scenarios_that_see_the_change()
    {
        const string study = "name: a\ndata: { file: d.csv }\ngrid: { response: [y, z] }\nmethods: { p: { model: probe } }";
        Write("d.csv", "y,z\n1,2\n");
        (await Run(study)).Expect(0);
        Write("d.csv", "y,z\n1,3\n");
        (await Run(study)).Expect(0, "1 done, 0 failed, 0 new, 1 outdated", "the content of d.csv changed");
        Assert.Equal(["1", "3"], (await Export("estimates")).Rows().Select(row => row["estimate"]));
    }

    [Fact]
    public async Task Only_runs_a_slice_and_slices_add_up()
    {
        (await Run(Study, "--only", "n=2e1", "--only", "method=b")).Expect(0, "Partial results: 10 of 40");
        (await SimGrid("status", Out, "--format", "json")).Expect(0, "\"total\":10,\"done\":10");
        (await Run(Study, "--only", "n=10")).Expect(0, "Partial results: 30 of 40");
        (await Run(Study)).Expect(0);
        Assert.Equal((40, 40L), (Probe.TakeStarts(), DuckDb.Count(Out, "fits")));
        (await Run(Study, "--only", "n=30")).Expect(2, "--only n=30: unknown level '30'");
    }

    [Fact]
    public async Task Large_simulated_targets_are_stored_only_on_request()
    {
        var study = Study.Replace("probe }", "probe, elements: 1000 }", StringComparison.Ordinal)
            .Replace("shift: 1", "elements: 1001", StringComparison.Ordinal);
        (await Run(study, "--replications", "1")).Expect(0);
        var metrics = (await Export("metrics")).Out;
        Assert.Equal(4 + 2000, DuckDb.Count(Out, "estimates"));
        (await Run(study, "--replications", "1", "--set", "methods.b.keep=all")).Expect(0, "2 outdated: b: keep changed");
        Assert.Equal(4 + 2000 + 2002, DuckDb.Count(Out, "estimates"));
        Assert.Equal(metrics, (await Export("metrics")).Out);
    }

    [Fact]
    public async Task A_block_sized_for_cheap_fits_gives_back_slow_ones_and_loses_none()
    {
        // The first scenario's fits fail at once, so the second starts with blocks that are far too large.
        (await Run("""
            name: a
            replications: 60
            data: { generator: linear, sigma: 0, slope: 0 }
            grid: { n: [1, 100000] }
            methods: { ols: { model: ols }, p: { model: probe } }
            """, "--keep-going")).Expect(1, "180 done, 60 failed");
        Assert.Equal(120, Probe.TakeStarts());
    }
}
