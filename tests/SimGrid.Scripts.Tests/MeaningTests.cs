namespace SimGrid.Scripts.Tests;

/// <summary>Results are read by what they mean, and not by how they are stored.</summary>
[Trait("Tier", "Slow")]
public class MeaningTests : OwnCode
{
    [Fact]
    public async Task Masked_values_are_missing_an_index_names_and_a_length_of_time_is_seconds()
    {
        var run = await RunPython("{'beta': pd.Series([1.0, 2.0, 3.0], index=[10, 20, 30]), 'gamma': pd.Series([1.0, 2.0])}", """
            {"beta": pd.Series([3.5, 1.5, 2.5], index=[30, 10, 20]), "gamma": pd.Series([2.25, 1.25], index=[1, 0]),
             "masked": np.ma.array([1.0, 99.0, 3.0], mask=[0, 1, 0]), "none": np.ma.array([5.0], mask=[1]).mean(),
             "plain": datetime.timedelta(minutes=2), "numpy": np.timedelta64(1500, "ms"), "pandas": pd.Timedelta(hours=1),
             "waits": pd.Series(pd.to_timedelta([1, 2], unit="min"), index=["a", "b"])}
            """);
        run.Expect(0);
        await AssertEstimates(
            "beta 30=3.5 of 3", "beta 10=1.5 of 1", "beta 20=2.5 of 2", "gamma 1=2.25 of 2", "gamma 0=1.25 of 1", "masked 1=1",
            "masked 2=", "masked 3=3", "plain=120", "numpy=1.5", "pandas=3600", "waits a=60", "waits b=120");
    }

    [Fact]
    public async Task Rs_large_integers_times_and_matrices_keep_their_meaning()
    {
        await Needs("R", "bit64");
        var run = await RunR("list(cells = matrix(1:4, 2, dimnames = list(c('a', 'b'), c('x', 'y'))))", """
            list(count = bit64::as.integer64("5000000000"), wait = as.difftime(2, units = "mins"),
                 cells = matrix(c(4.5, 3.5, 2.5, 1.5), 2, dimnames = list(c("b", "a"), c("y", "x"))))
            """);
        run.Expect(0);
        await AssertEstimates(
            "count=5000000000", "wait=120", "cells b,y=4.5 of 4", "cells a,y=3.5 of 3", "cells b,x=2.5 of 2",
            "cells a,x=1.5 of 1");
    }

    [Fact]
    public async Task Lavaans_table_gives_a_target_for_each_parameter()
    {
        await Needs("R", "lavaan");
        var run = await RunR("list(`y~x` = 1)", """
            lavaan::parameterEstimates(lavaan::sem("y ~ x", data.frame(x = c(-1, -1, 1, 1), y = c(-3, -1, 1, 3))))
            """);
        run.Expect(0);

        // By maximum likelihood the slope is 2, both variances are 1, and the slope's variance is 1 / 4.
        var rows = (await Export("estimates")).Rows().ToDictionary(row => row["target"]);
        Assert.Equal(["x~~x", "y~x", "y~~y"], rows.Keys.Order(StringComparer.Ordinal));
        (string Column, double Value)[] slope = [("estimate", 2), ("se", 0.5), ("lower", 2 - 0.979982), ("truth", 1)];
        Assert.All(slope, part => Assert.Equal(part.Value, rows["y~x"].Number(part.Column), 1e-5));
        Assert.Equal(1, rows["y~~y"].Number("estimate"), 1e-5);
    }

    [Theory]
    [InlineData("R")]
    [InlineData("py")]
    public async Task A_long_table_has_a_row_for_each_method_term_and_part(string language)
    {
        var run = language == "R" ? await RunR("list(a = 0)", """
            cbind(expand.grid(part = c("se", "estimate"), term = c("a", "b"), method = c("one", "two")), value = 1:8)
            """) : await RunPython("{'a': 0}", """
            pd.MultiIndex.from_product([["one", "two"], ["a", "b"], ["se", "estimate"]], names=["method", "term", "part"]) \
                .to_frame(index=False).assign(value=range(1, 9))
            """);
        run.Expect(0);
        Assert.Equal(
            ["one a 2 1 0", "one b 4 3 ", "two a 6 5 0", "two b 8 7 "],
            (await Export("estimates")).Rows()
                .Select(row => $"{row["method"]} {row["target"]} {row["estimate"]} {row["se"]} {row["truth"]}"));
    }

    [Theory]
    [InlineData("R")]
    [InlineData("py")]
    public async Task An_interval_needs_no_estimate_and_a_vector_of_one_has_a_scalars_truth(string language)
    {
        var run = language == "R"
            ? await RunR("list(mu = 0, one = 1)", "list(mu = list(lower = replication - 3.5, upper = 9), one = c(x = 3))", 4)
            : await RunPython(
                "{'mu': 0, 'one': 1}", "{'mu': {'lower': replication - 3.5, 'upper': 9}, 'one': np.array([3.0])}", 4);
        run.Expect(0, "4 done, 0 failed");
        Assert.Equal(0.75, (await Measure("mu", "coverage")).Number("value"));
        Assert.Equal(2, (await Measure("one", "bias")).Number("value"));
    }

    [Theory]
    [InlineData("R", "list(mu = 1, model = lm(dist ~ speed, cars))", "lm")]
    [InlineData("R", "list(mu = structure(3, class = 'units'))", "units")]
    [InlineData("py", "{'mu': 1, 'model': type('Fitted', (), {'__array__': lambda self: np.ones(2)})()}", "Fitted")]
    public async Task A_class_that_is_not_understood_is_refused_by_name(string language, string result, string name)
    {
        var run = language == "R" ? await RunR("list(mu = 0)", result) : await RunPython("{'mu': 0}", result);
        run.Expect(1, $"cannot take a value of type {name};");
        Assert.Empty(await Estimates());
    }

    [Fact]
    public async Task More_targets_than_are_noted_raise_no_false_warning()
    {
        const string Many = "{f't{k}': k for k in range(1200)}";
        var run = (await RunPython(Many, Many, replications: 2)).Expect(0);
        var summary = (await SimGrid("summarize", Out, "--target", "t1199", "--metric", "bias", "--format", "csv")).Expect(0);
        Assert.DoesNotContain("no method gave", run.Out + run.Error + summary.Error, StringComparison.Ordinal);
        Assert.Equal(0, summary.Rows().Single().Number("value"));
    }

    private async Task<Outcome> RunR(string truth, string result, int replications = 1) => await Run(await Own("R", $"""
        generate <- function(params) list(data = data.frame(y = rnorm(3)), truth = {truth})
        fit <- function(data, replication) {result}
        """, replications));

    private async Task<Outcome> RunPython(string truth, string result, int replications = 1) => await Run(await Own("py", $"""
        import datetime, numpy as np, pandas as pd
        def generate(rng): return dict(data=dict(y=rng.normal(size=3)), truth={truth})
        def fit(data, replication): return {result}
        """, replications));

    private async Task AssertEstimates(params string[] expected)
    {
        var found =
            from row in (await Export("estimates")).Rows()
            let name = $"{row["target"]} {row["element"]}".Trim()
            select $"{name}={row["estimate"]}{(row["truth"] is "" ? "" : $" of {row["truth"]}")}";
        Assert.Equal(string.Join("; ", expected), string.Join("; ", found));
    }
}
