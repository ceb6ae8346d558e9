using SimGrid.Core;
using SimGrid.Numerics.Random;
using SimGrid.Studies.Fitting;

namespace SimGrid.Reports.Tests;

public class HonestTableTests : StoredWorkspace
{
    private static readonly FitRecord Failed = new(FitStatus.Failed, 1) { Message = "no" };

    [Fact]
    public async Task Extreme_estimates_are_named_with_their_replications_and_win_no_star()
    {
        var run = await Store(StudyOf(100, "calm", "wild"), fit =>
            Slope(fit is { Method: "wild", Replication: 7 or 31 } ? 100.0 * fit.Replication : Noise(fit)));
        run.Expect(0, "of 'slope' for 'wild': 2 of 100 fits", "(replications 31, 7)", "--method wild --replication 31");
        Assert.DoesNotContain("for 'calm'", run.Error, StringComparison.Ordinal);
        Assert.DoesNotContain('*', LineOf(run, "wild"));
        Assert.Contains("--method wild --replication 7", await Report(), StringComparison.Ordinal);
    }

    [Fact]
    public async Task An_extreme_estimate_is_noted_only_beside_measures_that_include_it()
    {
        await Store(StudyOf(100, "screened", "plain"), fit => (fit.Method, fit.Replication) switch
        {
            ("screened", 7) => Failed,
            ("plain", 7) => Slope(30),
            _ => Slope(Noise(fit)),
        });

        // The two are alike on every pair, and yet the table shows one as three times the other.
        var spreads = (await SimGrid("summarize", Out, "--metric", "empirical_se")).Expect(0, "(replication 7)");
        Assert.DoesNotContain('*', LineOf(spreads, "plain"));
        Assert.DoesNotContain("extreme", (await SimGrid("summarize", Out, "--complete")).Error, StringComparison.Ordinal);
        Assert.DoesNotContain("extreme", (await SimGrid("summarize", Out, "--metric", "median")).Error, StringComparison.Ordinal);
    }

    [Fact]
    public async Task Extreme_standard_errors_and_elements_are_named_too()
    {
        var run = await Store(StudyOf(50, "m"), fit => Ok(
            Scored(Target.Scalar("slope", Noise(fit)) with { Se = [fit.Replication == 3 ? 500 : 1] }, 0),
            Scored(Target.Vector("beta", ["a", "b"], [Noise(fit), fit.Replication == 9 ? 1e4 : Noise(fit)]), 0)));
        run.Expect(0, "standard errors dominate the model_se and width of 'slope'", "of 'beta[b]'", "(replication 9)");
    }

    [Theory]
    [InlineData(1.05, false)]
    [InlineData(0.01, false)]
    [InlineData(30, true)]
    public async Task A_whole_vector_is_dominated_only_by_a_fit_with_most_of_its_squared_error(double odd, bool isDominated)
    {
        await Store(StudyOf(50, "m"), fit =>
        {
            var error = fit.Replication == 9 ? odd : 1 + (1e-4 * Noise(fit));
            return Ok(Scored(Target.Vector("beta", ["a", "b"], [error, -error]), 0));
        });
        var notes = (await SimGrid("summarize", Out, "--pooled")).Expect(0).Error;
        Assert.Equal(isDominated, notes.Contains("(replication 9)", StringComparison.Ordinal));
    }

    [Fact]
    public async Task Skewed_rare_and_sparse_values_and_scenarios_of_other_scales_are_not_called_extreme()
    {
        await Store(StudyOf(500, "m") + "grid: { n: [10, 20, 30, 40, 50, 60] }", fit => Ok(
            Scored(Target.Scalar("skewed", Noise(fit) * Noise(fit) * (fit.Scenario == 0 ? 1000 : 1)), 0),
            Scored(Target.Scalar("rare", fit.Replication == 1 ? 1 : 0)),
            Scored(Target.Scalar("sparse", Noise(fit) > 1.5 ? Noise(fit) : 0), 0)));
        Assert.Empty((await SimGrid("summarize", Out, "--by", "method")).Expect(0).Error);
    }

    [Fact]
    public async Task A_method_is_not_level_with_the_best_for_being_a_hundred_times_as_noisy()
    {
        // Each pair of errors cancels, so the biases are exactly 0, 0.05 and 3.
        await Store(StudyOf(100, "best", "near", "noisy"), fit => Slope(fit.Method switch
        {
            "best" => Sign(fit),
            "near" => 0.05 - Sign(fit),
            _ => 3 + (100 * Sign(fit)),
        }));
        var table = await SimGrid("summarize", Out, "--metric", "bias");
        Assert.Contains('*', LineOf(table, "near"));
        Assert.DoesNotContain('*', LineOf(table, "noisy"));

        static int Sign(MadeUpFit fit) => (2 * (fit.Replication % 2)) - 1;
    }

    [Fact]
    public async Task Methods_that_fail_on_different_replications_can_be_compared_on_those_that_all_have()
    {
        var run = await Store(StudyOf(6, "a", "b", "never"), fit => (fit.Method, fit.Replication) switch
        {
            ("a", 1) or ("never", _) => Failed,
            ("b", 6) => Ok(Scored(Target.Scalar("other", 0))),
            _ => Slope(fit.Replication),
        });
        Assert.Contains("--complete compares them", run.Error, StringComparison.Ordinal);
        Assert.Equal([("4", "5"), ("3", "5")], await Biases());
        Assert.Equal([("3.5", "4"), ("3.5", "4")], await Biases("--complete"));
        var complete = (await SimGrid("summarize", Out, "--complete")).Expect(0, "Only the replications that every method has.");
        Assert.DoesNotContain("--complete", complete.Error, StringComparison.Ordinal);

        async Task<IEnumerable<(string, string)>> Biases(params string[] options) =>
            (await Summarize(["--metric", "bias", .. options])).Take(2).Select(row => (row["value"], row["n"]));
    }

    [Fact]
    public async Task Methods_that_fail_on_the_same_replications_need_no_such_note()
    {
        var run = await Store(StudyOf(6, "a", "b"), fit => fit.Replication == 2 ? Failed : Slope(1));
        Assert.DoesNotContain("--complete", run.Error, StringComparison.Ordinal);
    }

    [Fact]
    public async Task Missing_is_a_column_only_where_it_is_not_zero_and_counts_a_scenario_that_never_has_the_target()
    {
        var always = Scored(Target.Scalar("always", 1));
        await Store(StudyOf(5, "m") + "grid: { n: [10, 20, 30] }", fit =>
            fit.Scenario == 0 || fit is { Scenario: 1, Replication: > 3 } ? Ok(always) : Ok(always, Slope(1).Targets[0]));
        var missing = await Summarize("--metric", "missing", "--target", "slope");
        Assert.Equal([("5", "0"), ("2", "3"), ("0", "5")], missing.Select(row => (row["value"], row["n"])));
        Assert.Equal(missing, (await Summarize("--target", "slope")).Where(row => row["metric"] == "missing"));

        var tables = await SimGrid("summarize", Out, "--format", "markdown");
        tables.Expect(0, "| n | method | fits | failed | mean |", "| failed | missing |", "| 20 | m | 3 | 0 | 2 | 1 (0) |");
    }

    private static FitRecord Slope(double estimate) => Ok(Scored(Target.Scalar("slope", estimate), truth: 0));

    private static double Noise(MadeUpFit fit) => new RandomStream((ulong)((fit.Scenario * 1000) + fit.Replication)).Normal();

    private static string LineOf(Outcome outcome, string method) =>
        outcome.Out.Split('\n').Single(line => line.StartsWith(method, StringComparison.Ordinal));
}
