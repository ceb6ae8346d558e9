using SimGrid.Core;

namespace SimGrid.Reports.Tests;

public class RejectionTests : StoredWorkspace
{
    private const string Tests = """
        generate <- function(params) list(data = list(
          a = rnorm(25), b = rnorm(25, params$effect), hits = rbinom(2, 200, c(0.4, 0.4 + params$effect / 5))
        ))
        fit <- function(data, params) list(
          t = list(p_value = t.test(data$a, data$b, var.equal = TRUE)$p.value),
          prop = list(p_value = prop.test(data$hits, c(200, 200), correct = FALSE)$p.value)
        )
        """;

    [Fact]
    [Trait("Tier", "Slow")]
    public async Task Rejection_rates_are_those_of_Rs_power_functions()
    {
        var rscript = Tools.Require("Rscript");
        Write("s.R", Tests);
        (await Run("""
            name: study
            replications: 4000
            data: { script: s.R }
            grid: { effect: [0, 0.6] }
            methods: { m: { script: s.R } }
            """)).Expect(0, "rejection: p < 0.05.");
        foreach (var alpha in new[] { "0.05", "0.01" })
        {
            var exact = await Child.Succeed(rscript, "-e", $$"""
                for (d in c(0, 0.6)) cat(power.t.test(25, d, sig.level = {{alpha}}, strict = TRUE)$power,
                  power.prop.test(200, 0.4, 0.4 + d / 5, sig.level = {{alpha}}, strict = TRUE)$power, "")
                """.ReplaceLineEndings(" "));
            var rows = await Summarize("--metric", "rejection", "--alpha", alpha);
            Assert.Equal(4, rows.Count);
            foreach (var (row, power) in rows.Zip(exact.Trim().Split(' ').Select(double.Parse)))
            {
                Assert.Equal(power, row.Number("value"), 3 * Math.Sqrt(power * (1 - power) / 4000));
            }
        }
    }

    [Fact]
    public async Task A_whole_vectors_rate_follows_alpha_too()
    {
        await Store(StudyOf(2, "m"), _ => Ok(Scored(Target.Vector("v", ["a", "b"], [0, 0]) with { PValue = [0.01, 0.07] })));
        Assert.Equal("0.5", (await Summarize("--metric", "rejection"))[0]["value"]);
        Assert.Equal("1", (await Summarize("--metric", "rejection", "--alpha", "0.1"))[0]["value"]);
    }

    [Theory]
    [InlineData("", "", "1 1")]
    [InlineData("null_value: 1", "", "0 0")]
    [InlineData("null_value: { odds: 1 }", "", "0 1")]
    [InlineData("null_value: { odds: 1 }", "--null 0", "1 1")]
    [InlineData("null_value: { odds: 1 }", "--null hazard=1.5", "0 0")]
    [InlineData("", "--null -1,odds=1", "0 1")]
    public async Task Power_tests_the_null_value_of_the_command_or_else_of_the_study(string key, string options, string powers)
    {
        await Store(StudyOf(2, "m") + key, _ => Ok(Ratio("odds"), Ratio("hazard")));
        var rows = await Summarize(["--metric", "power", .. options.Split(' ', StringSplitOptions.RemoveEmptyEntries)]);
        Assert.Equal(powers, string.Join(' ', rows.Select(row => row["value"])));
    }

    [Fact]
    public async Task A_ratio_tested_against_zero_is_pointed_out_and_a_new_null_value_recomputes_nothing()
    {
        await Store(StudyOf(2, "m"), _ => Ok(Ratio("odds")));
        (await SimGrid("summarize", Out)).Expect(0, "power: the interval excludes 0.", "For a ratio, give --null 1");
        (await Run(StudyOf(2, "m") + "null_value: { odds: 1, odd: 2 }")).Expect(0, "0 new, 0 outdated");
        var after = (await SimGrid("summarize", Out)).Expect(0, "excludes 1.", "'null_value' is not used", "'odd'");
        Assert.DoesNotContain("For a ratio", after.Error, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("--alpha", "5", "--alpha: give a number between 0 and 1")]
    [InlineData("--null", "one", "--null: give a number")]
    [InlineData("--null", "0,5", "with a decimal point")]
    [InlineData("--null", "odd=1", "did you mean 'odds'")]
    public async Task A_faulty_option_is_refused(string option, string value, string message)
    {
        await Store(StudyOf(1, "m"), _ => Ok(Ratio("odds")));
        (await SimGrid("summarize", Out, option, value)).Expect(2, message);
    }

    private static Studies.Fitting.ScoredTarget Ratio(string name) =>
        Scored(Target.Scalar(name, 1) with { Lower = [0.5], Upper = [2] }, truth: 1);
}
