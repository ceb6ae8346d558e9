using System.Text.Json;

namespace SimGrid.Cli.Tests.Commands;

public class SetAsideTests : Workspace
{
    private const string Study = """
        name: study
        replications: 300
        data: { generator: linear }
        grid: { n: [10, 20, 30] }
        methods:
          ols: { model: ols }

        """;

    private const string WithBad = Study + "  bad: { model: probe, fault: throw }";

    private const string Verdict = "The method 'bad' was set aside in every scenario, with 840 fits not run";

    [Theory]
    [InlineData("1")]
    [InlineData("32")]
    public async Task A_hopeless_method_gets_twenty_fits_and_the_others_get_all(string workers)
    {
        (await Run(WithBad, "--workers", workers))
            .Expect(1, "900 done, 60 failed, 840 set aside", Verdict, "the probe broke", "--keep-going");
        Assert.Equal(60, Probe.TakeStarts());
        Assert.Equal(60, (await Replications("bad")).Count);
        Assert.Equal(20, (await Replications("bad")).Max());
        Assert.Equal(900, (await Replications("ols")).Count);
    }

    [Fact]
    [Trait("Tier", "Slow")]
    public async Task No_command_calls_the_run_unfinished()
    {
        (await Run(WithBad)).Expect(1);
        (await SimGrid("status", Out)).Expect(0, "study: finished", Verdict);
        var status = JsonElement.Parse((await SimGrid("status", Out, "--format", "json")).Out);
        Assert.Equal((840, 0), (status.GetProperty("set_aside").GetInt32(), status.GetProperty("waiting").GetInt32()));
        (await Plan(WithBad)).Expect(0, "0 new, 0 outdated, 840 set aside");
        (await Plan(WithBad, "--keep-going")).Expect(0, "840 new");

        var summary = (await SimGrid("summarize", Out)).Expect(0, Verdict);
        (await SimGrid("report", Out)).Expect(0);
        var report = File.ReadAllText(Path.Combine(Out, "report.html"));
        Assert.Contains("was set aside in every scenario", report, StringComparison.Ordinal);
        Assert.DoesNotContain("Partial results", summary.Error + report, StringComparison.Ordinal);

        Probe.TakeStarts();
        (await SimGrid("resume", Out)).Expect(1, Verdict);
        Assert.Equal(0, Probe.TakeStarts());
    }

    [Fact]
    public async Task Keeping_going_runs_the_rest_and_tells_of_its_own_first_failure()
    {
        (await Run(WithBad)).Expect(1, "First failure of 'bad' in n=10: InvalidOperationException: the probe broke");
        var rest = (await SimGrid("resume", Out, "--keep-going")).Expect(1, "900 done, 900 failed.", "First failure of 'bad'");
        Assert.DoesNotContain("set aside", rest.Error, StringComparison.Ordinal);
        Assert.DoesNotContain("set aside", (await Run(WithBad)).Expect(1).Error, StringComparison.Ordinal);
        Assert.Equal(900, (await Replications("bad")).Count);
    }

    [Fact]
    public async Task Retrying_gives_a_method_another_chance()
    {
        var study = Study + "  p: { model: probe }";
        Probe.Broken = true;
        (await Run(study)).Expect(1, "840 set aside");
        (await Run(study, "--retry-failed")).Expect(1, "840 new, 60 outdated", "840 set aside");
        Probe.Broken = false;
        (await Run(study, "--retry-failed")).Expect(0, "1,800 done, 0 failed.");
    }

    [Fact]
    public async Task A_method_that_sometimes_fails_goes_on()
    {
        (await Run(Study + "  some: { model: probe, fault: sometimes }", "--workers", "8")).Expect(1);
        Assert.Equal(900, (await Replications("some")).Count);
    }

    [Fact]
    public async Task A_run_that_stopped_within_the_first_fits_ends_as_any_other()
    {
        (await Run(WithBad, "--replications", "7")).Expect(1);
        (await Run(WithBad)).Expect(1, "900 done, 60 failed, 840 set aside");
    }

    [Theory]
    [Trait("Tier", "Slow")]
    [InlineData(5)]
    [InlineData(50)]
    public async Task A_stopping_rule_does_not_wait_for_a_method_that_is_set_aside(int min)
    {
        var rule = $"replications={{ min: {min}, max: 2000, until: {{ target: slope, metric: bias, mcse: 0.02 }} }}";
        (await SimGrid("run", Write("alone.yaml", Study), "--out", At("alone"), "--set", rule)).Expect(0);
        (await Run(WithBad, "--set", rule)).Expect(1, "set aside in every scenario", "Scenarios stopped after");
        Assert.Equal(60, (await Replications("bad")).Count);
        Assert.Equal((await Export("estimates", At("alone"))).Out, (await Export("estimates")).Out);

        (await SimGrid("resume", Out, "--keep-going")).Expect(1);
        Assert.Equal(await Replications("ols"), await Replications("bad"));
    }

    [Fact]
    public async Task A_study_too_long_to_summarise_still_says_what_went_wrong()
    {
        var sizes = $"grid.n=[{string.Join(',', Enumerable.Range(10, 101))}]";
        (await Run(WithBad, "--set", sizes, "--replications", "21"))
            .Expect(1, "too long to show", "with 101 fits not run", "2,020 x InvalidOperationException: the probe broke");
    }

    private async Task<List<double>> Replications(string method) =>
        [.. (await Export("fits")).Rows().Where(row => row["method"] == method).Select(row => row.Number("replication"))];
}
