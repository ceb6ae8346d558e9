namespace SimGrid.Cli.Tests.Commands;

public class FailureTests : Workspace
{
    [Theory]
    [InlineData("fault: throw", "failed", "InvalidOperationException: the probe broke")]
    [InlineData("fault: not-finite", "failed", "the estimate of 'slope' is not finite (NaN)")]
    [InlineData("fault: overflow", "failed", "mse of 'slope' is not finite (Infinity)")]
    [InlineData("fault: endless, timeout: 20ms", "timeout", "not finished within the timeout of 0.02 s")]
    public async Task A_failure_is_recorded_counted_and_replayed_and_stops_nothing(string fault, string status, string message)
    {
        (await Run(Ols + $"  bad: {{ model: probe, {fault} }}"))
            .Expect(1, $"40 x {message}", "--scenario n=10 --method bad --replication 1");
        var fits = (await Export("fits")).Rows().ToLookup(row => row["method"], row => (row["status"], row["message"]));
        Assert.Equal(Enumerable.Repeat(("ok", ""), 40), fits["ols"]);
        Assert.Equal(Enumerable.Repeat((status, message), 40), fits["bad"]);
        Assert.Equal(
            Enumerable.Repeat(("", "0", "20"), 2),
            (await Summarize("--metric", "mse")).Where(row => row["method"] == "bad")
                .Select(row => (row["value"], row["n"], row["failed"])));
        (await SimGrid("replay", Out, "--scenario", "n=10", "--method", "bad", "--replication", "1"))
            .Expect(1, message, "identical");
        (await SimGrid("resume", Out)).Expect(1, "40 done, 40 failed, 0 new");
    }

    [Fact]
    public async Task Failed_replications_are_left_out_and_their_data_are_not_redrawn()
    {
        (await Run(Ols + "  all: { model: probe }\n  some: { model: probe, fault: sometimes }", "--only", "n=10")).Expect(1);
        var estimates = (await Export("estimates")).Rows()
            .ToLookup(row => row["method"], row => (row["replication"], Value: row.Number("estimate")));
        var survivors = estimates["all"].Where(fit => fit.Value <= 1).ToList();
        Assert.Equal(survivors, estimates["some"]);
        var bias = (await Summarize("--metric", "bias")).Single(row => row["method"] == "some");
        Assert.Equal((survivors.Count, 20 - survivors.Count), (bias.Number("n"), bias.Number("failed")));
        Assert.Equal(survivors.Average(fit => fit.Value - 2), bias.Number("value"), 1e-12);
    }

    [Fact]
    public async Task Retrying_runs_the_failed_fits_alone()
    {
        var study = Ols + "  p: { model: probe }";
        (await Run(study, "--replications", "15")).Expect(0);
        Probe.Broken = true;
        (await Run(study)).Expect(1);
        Probe.Broken = false;
        Probe.TakeStarts();
        (await Run(study, "--retry-failed")).Expect(0, "80 done, 0 failed");
        Assert.Equal(10, Probe.TakeStarts());
    }

    [Fact]
    public async Task A_longer_timeout_runs_the_fits_that_timed_out()
    {
        (await Run(Ols + "  p: { model: probe, sleep: 5, timeout: 1ms }")).Expect(1);
        (await Run(Ols + "  p: { model: probe, sleep: 5, timeout: 1m }")).Expect(0, "40 outdated: p: they timed out");
    }

    [Fact]
    public async Task A_timeout_does_not_fail_a_twin_method_that_has_none()
    {
        (await Run(Ols + "  hasty: { model: probe, sleep: 5, timeout: 1ms }\n  patient: { model: probe, sleep: 5 }")).Expect(1);
        Assert.Equal(
            [("ols", "ok"), ("hasty", "timeout"), ("patient", "ok")],
            (await Export("fits")).Rows().Select(row => (row["method"], row["status"])).Distinct());
    }
}
