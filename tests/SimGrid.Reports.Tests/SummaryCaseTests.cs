using MathNet.Numerics.Distributions;

namespace SimGrid.Reports.Tests;

/// <summary>
/// Studies in R whose tables could mislead. Replication r of R has the normal score of (r - 0.5) / R as its error, so a rate is
/// within 1 / R of its exact value, whatever the random streams are.
/// </summary>
[Trait("Tier", "Slow")]
public class SummaryCaseTests : ScriptWorkspace
{
    private const int Replications = 400;

    [Fact]
    public async Task Biases_that_cancel_are_shown_for_each_coefficient()
    {
        var run = await RunCase("list(beta = c(a = 1, b = 2))", "list(beta = c(a = 1.5, b = 1.5) + 0.1 * data$z)");
        run.Expect(0, "\na        m", "\nb        m");
        AssertValues([0.5, -0.5], await Summarize("--by", "element", "--metric", "bias"));
        AssertValues([0.1, 0.1], await Summarize("--elements", "--metric", "empirical_se"));
    }

    [Fact]
    public async Task A_vectors_standard_errors_are_scored()
    {
        var run = await RunCase(
            "list(beta = c(a = 1, b = 2))", "list(beta = list(estimate = c(a = 1, b = 2) + data$z, se = c(a = 0.5, b = 0.5)))");
        run.Expect(0, "coverage");

        // The standard errors are half of the right ones.
        var coverage = 1 - Rejection(shift: 0, critical: Critical(0.05) / 2);
        AssertValues([coverage, coverage], await Summarize("--elements", "--metric", "coverage"));
        AssertValues([coverage], await Summarize("--metric", "coverage"));
    }

    [Fact]
    public async Task P_values_give_a_size_and_a_power()
    {
        var run = await RunCase("list()", "list(test = list(p_value = 2 * pnorm(-abs(data$z))))", "grid: { shift: [0, 2] }");
        run.Expect(0, "rejection");
        AssertValues([0.05, Rejection(2, Critical(0.05))], await Summarize("--metric", "rejection"));
        AssertValues([0.1, Rejection(2, Critical(0.1))], await Summarize("--metric", "rejection", "--alpha", "0.1"));
        (await SimGrid("summarize", Out, "--metric", "power")).Expect(0, "ask for 'rejection'");
    }

    [Fact]
    public async Task An_odds_ratio_is_tested_against_one()
    {
        const string ratio =
            "list(ratio = as.list(exp(0.4 * (data$z + qnorm(c(estimate = 0.5, lower = 0.025, upper = 0.975))))))";
        (await RunCase("list(ratio = 1)", ratio)).Expect(0);
        (await SimGrid("summarize", Out, "--metric", "power")).Expect(0, "For a ratio, give --null 1");
        Assert.Equal(0.05, Assert.Single(await Summarize("--metric", "power", "--null", "1")).Number("value"), 1e-12);
    }

    [Fact]
    public async Task Diverging_estimates_are_named_and_not_starred()
    {
        var wild = Script("R", """
            fit <- function(data, params, replication) {
              stopifnot(replication != 200)
              list(mu = data$z * switch(as.character(replication), "7" = 1e4, "11" = 1e6, "300" = 1e4, "390" = 1e4, 1))
            }
            """, "wild");
        var run = await RunCase("list(mu = 0)", "list(mu = data$z)", $"  wild: {{ script: {wild} }}");
        Assert.Contains("for 'wild': 4 of 399 fits", run.Error, StringComparison.Ordinal);
        Assert.Contains("--method wild --replication 11", run.Error, StringComparison.Ordinal);
        Assert.Contains("--complete", run.Error, StringComparison.Ordinal);
        Assert.DoesNotContain('*', run.Out.Split('\n').Single(line => line.StartsWith("wild ", StringComparison.Ordinal)));
    }

    private static double Critical(double alpha) => Normal.InvCDF(0, 1, 1 - (alpha / 2));

    private static double Rejection(double shift, double critical) =>
        Normal.CDF(shift, 1, -critical) + 1 - Normal.CDF(shift, 1, critical);

    private static void AssertValues(double[] expected, List<Dictionary<string, string>> rows)
    {
        Assert.Equal(expected.Length, rows.Count);
        foreach (var (value, row) in expected.Zip(rows))
        {
            Assert.Equal(value, row.Number("value"), 1.0 / Replications);
        }
    }

    private Task<Outcome> RunCase(string truth, string result, string moreLines = "")
    {
        var script = Script("R", $$"""
            generate <- function(params, replication) {
              list(data = list(z = sum(params$shift) + qnorm((replication - 0.5) / {{Replications}})), truth = {{truth}})
            }
            fit <- function(data, params) {{result}}
            """);
        return Run($$"""
            name: study
            replications: {{Replications}}
            data: { script: {{script}} }
            methods:
              m: { script: {{script}} }
            {{moreLines}}
            """);
    }
}
