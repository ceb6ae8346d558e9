using SimGrid.Core;
using SimGrid.Studies.Fitting;

namespace SimGrid.Reports.Tests;

/// <summary>Every fit is stored, so the summary's <c>n</c> is where the rule stops.</summary>
public class StoppingRuleTests : StoredWorkspace
{
    // The looks are at 10, 12, 14, 16, 19, 22, 26, 31, 37, 44, 52, 62, 74, 88, 105, 126, 151, 181 and 200.
    [Theory]
    // A mean of errors of 1 or 3, with alternating signs, has an SE of about 1 or 3 over the root of n - 1.
    [InlineData("target: beta, element: calm, metric: bias, mcse: 0.25", 19)]
    [InlineData("target: beta, element: wild, metric: bias, mcse: 0.25", 151)]
    [InlineData("target: beta, element: all, metric: bias, mcse: 0.25", 151)]
    [InlineData("target: beta, metric: mean, mcse: 0.25", 151)]

    // A share of a half has an SE of 0.05 at 100 fits. One of 0 is judged as 2 / (n + 4), which has that SE at 26.
    [InlineData("target: test, metric: rejection, mcse: 0.05", 26)]
    [InlineData("target: test, metric: rejection, alpha: 0.1, mcse: 0.05", 105)]
    [InlineData("target: test, metric: power, mcse: 0.05", 105)]
    [InlineData("target: verdict, metric: share, mcse: 0.05", 105)]
    [InlineData("target: sometimes, metric: missing, mcse: 0.05", 105)]
    public async Task A_scenario_stops_when_the_measure_is_precise(string until, int replications)
    {
        await Store(Study(until), Fit);
        Assert.Equal($"{replications}", (await Summarize("--target", "test", "--metric", "mean"))[0]["n"]);
    }

    [Fact]
    public async Task A_rule_that_watches_nothing_stops_at_its_minimum_and_says_so()
    {
        var run = await Store(Study("target: beta, element: tame, metric: bias, mcse: 0.01"), Fit);
        run.Expect(0, "stopped after 10 replications", "No method gave the bias of 'beta[tame]'");
    }

    [Theory]
    [InlineData("target: test, metric: bias, alpha: 0.1, mcse: 1", "'alpha' is for the metric 'rejection'")]
    [InlineData("target: test, metric: rejection, alpha: 5, mcse: 1", "'alpha' must be between 0 and 1")]
    public void A_faulty_alpha_is_refused(string until, string message) =>
        Assert.Contains(message, Refusal(Study(until)), StringComparison.Ordinal);

    private static string Study(string until) => $$"""
        name: study
        replications: { min: 10, max: 200, until: { {{until}} } }
        null_value: { test: 1 }
        data: { generator: linear }
        methods: { m: { model: probe } }
        """;

    private static FitRecord Fit(MadeUpFit fit)
    {
        var isOdd = fit.Replication % 2 == 1;
        var sign = isOdd ? 1 : -1;
        var test = Target.Scalar("test", 2) with { PValue = [isOdd ? 0.07 : 0.5], Lower = [isOdd ? 0.5 : 1.5], Upper = [3] };
        ScoredTarget[] sometimes = isOdd ? [Scored(Target.Scalar("sometimes", 1))] : [];
        return Ok(
        [
            Scored(Target.Vector("beta", ["calm", "wild"], [sign, 3 * sign]), truth: 0),
            Scored(test),
            Scored(Target.Category("verdict", isOdd ? "go" : "stop")),
            .. sometimes,
        ]);
    }
}
