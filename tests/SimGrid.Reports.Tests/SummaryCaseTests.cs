namespace SimGrid.Reports.Tests;

/// <summary>Users' studies in R whose tables could mislead.</summary>
[Trait("Tier", "Slow")]
public class SummaryCaseTests : Workspace
{
    [Fact]
    public async Task Biases_that_cancel_are_shown_for_each_coefficient()
    {
        (await RunCase("coefficients-pooled")).Expect(0, "\na        m", "\nb        m");
        var rows = await Summarize("--by", "element", "--metric", "bias");
        AssertNear([0.5, -0.5], rows);
        Assert.Equal(2, (await Summarize("--elements", "--metric", "empirical_se")).Count);
    }

    [Fact]
    public async Task A_vectors_standard_errors_are_scored()
    {
        (await RunCase("vector-se")).Expect(0, "coverage");

        // Halved standard errors give an interval of 0.98 of the right ones, on 48 degrees of freedom.
        AssertNear([0.668, 0.668], await Summarize("--elements", "--metric", "coverage"));
        AssertNear([0.668], await Summarize("--metric", "coverage"));
    }

    [Fact]
    public async Task P_values_give_a_size_and_a_power()
    {
        (await RunCase("p-values")).Expect(0, "rejection");
        AssertNear([0.05, 0.5645], await Summarize("--metric", "rejection"));
        AssertNear([0.1, 0.6954], await Summarize("--metric", "rejection", "--alpha", "0.1"));
        (await SimGrid("summarize", Out, "--metric", "power")).Expect(0, "ask for 'rejection'");
    }

    [Fact]
    public async Task An_odds_ratio_is_tested_against_one()
    {
        (await RunCase("null-value")).Expect(0);
        (await SimGrid("summarize", Out, "--metric", "power")).Expect(0, "For a ratio, give --null 1");
        Assert.Equal(0.057, Assert.Single(await Summarize("--metric", "power", "--null", "1")).Number("value"), 0.0005);
    }

    [Fact]
    public async Task Diverging_estimates_are_named_and_not_starred()
    {
        var run = await RunCase("extreme-estimates");
        Assert.Contains("for 'wild': 4 of 40 fits", run.Error, StringComparison.Ordinal);
        Assert.Contains("--method wild --replication 11", run.Error, StringComparison.Ordinal);
        Assert.Contains("--complete", run.Error, StringComparison.Ordinal);
        Assert.DoesNotContain('*', run.Out.Split('\n').Single(line => line.StartsWith("wild ", StringComparison.Ordinal)));
    }

    private static void AssertNear(double[] expected, List<Dictionary<string, string>> rows)
    {
        Assert.Equal(expected.Length, rows.Count);
        foreach (var (value, row) in expected.Zip(rows))
        {
            Assert.Equal(value, row.Number("value"), 3 * row.Number("mcse"));
        }
    }

    private Task<Outcome> RunCase(string name)
    {
        Tools.Require("Rscript");
        return SimGrid("run", ReferenceData.Require($"cases/summaries/{name}/study.yaml"), "--out", Out);
    }
}
