namespace SimGrid.Scripts.Tests;

/// <summary>What a method is given: the generator's own objects, or a table where it must be one.</summary>
[Trait("Tier", "Slow")]
public class DataTests : OwnCode
{
    private const string OrderedDose = """
        generate <- function(params) {
          dose <- ordered(rep(1:3, 20))
          list(data = data.frame(dose, y = as.integer(dose) + rnorm(60)), truth = list(trend = sqrt(2)))
        }
        fit <- function(data, params) list(trend = coef(lm(y ~ dose, data))[[2]])
        """;

    [Fact]
    public async Task An_ordered_factor_keeps_its_contrasts()
    {
        (await Run(await Own("R", OrderedDose, 200))).Expect(0);
        await AssertMeasure(0, "trend", "bias");
    }

    [Theory]
    [InlineData("R", """
        make <- function() list(
          x = matrix(1:6, 2, dimnames = list(c("a", "b"), NULL)), cube = array(0, c(1, 2, 3)), day = as.Date("2020-02-29"),
          outcome = survival::Surv(1:3, c(1, 0, 1)), sparse = Matrix::Diagonal(3), g = C(gl(2, 2), sum), nothing = NULL
        )
        generate <- function(params) list(data = c(make(), noise = runif(1)), truth = list(mu = 1, any = sum))
        fit <- function(data, params, truth) list(mu = identical(data[1:7], make()) && identical(truth$any, sum))
        """)]
    [InlineData("py", """
        import dataclasses, numpy as np, scipy.sparse
        @dataclasses.dataclass
        class Data:
            x: object
            sparse: object
            pair: tuple
        def generate(params, rng):
            return {"data": Data(rng.normal(size=(2, 3, 4)), scipy.sparse.eye(3), (1, "a")), "truth": {"mu": 1, "any": sum}}
        def fit(data, params, truth):
            return {"mu": data.x.shape == (2, 3, 4) and data.sparse.nnz == 3 and data.pair == (1, "a") and truth["any"] is sum}
        """)]
    public async Task A_method_in_the_generators_language_gets_what_it_returned(string language, string script)
    {
        await Needs(language, language == "R" ? ["survival", "Matrix"] : ["scipy"]);
        (await Run(await Own(language, script, 3))).Expect(0);
        Assert.Equal([1, 1, 1], await Values("mu"));
    }

    [Theory]
    [InlineData("R")]
    [InlineData("py")]
    public async Task A_frame_crosses_languages_with_its_ordered_factors_and_dates_and_so_do_truth_and_fixed(string generator)
    {
        await Needs("py");
        Script("R", """
            prepare <- function(params) list(design = matrix(1:6 / 2, 2))
            generate <- function(params) list(
              data = data.frame(g = ordered(c("lo", "hi"), c("lo", "hi")), day = as.Date(c("2020-02-29", NA)),
                                at = as.POSIXct("2021-01-02 03:04:05", tz = "UTC"), y = rnorm(2)),
              truth = list(beta = c(1, 2))
            )
            """, "made");
        Script("py", """
            import numpy as np, pandas as pd
            def prepare(params): return {"design": np.array([[1, 3, 5], [2, 4, 6]]) / 2}
            def generate(params, rng):
                data = pd.DataFrame({"g": pd.Categorical(["lo", "hi"], ["lo", "hi"], ordered=True),
                                     "day": pd.to_datetime(["2020-02-29", None]), "at": pd.Timestamp("2021-01-02 03:04:05"),
                                     "y": rng.normal(size=2)})
                return {"data": data, "truth": {"beta": np.array([1, 2])}}
            """, "made");
        Script("R", """
            fit <- function(data, params, truth, fixed) {
              stopifnot(data$g[1] < data$g[2], identical(data$day, as.Date(c("2020-02-29", NA))),
                        format(data$at[1]) == "2021-01-02 03:04:05")
              list(y = data$y[1], sum = sum(truth$beta * fixed$design[, 3]))
            }
            """);
        Script("py", """
            import pandas as pd
            def fit(data, params, truth, fixed):
                assert data.g.cat.ordered and data.g.min() == "lo" and data.day[0] == pd.Timestamp("2020-02-29")
                assert pd.isna(data.day[1]) and data["at"][0] == pd.Timestamp("2021-01-02 03:04:05")
                return {"y": data.y[0], "sum": truth["beta"] @ fixed["design"][:, 2]}
            """);
        (await Run($$"""
            name: study
            replications: 3
            data: { script: made.{{generator}} }
            methods: { r: { script: m.R }, python: { script: m.py } }
            """)).Expect(0);
        Assert.Equal(await Values("y", "r"), await Values("y", "python"));
        Assert.Equal([8.5], (await Values("sum", "r")).Concat(await Values("sum", "python")).Distinct());
    }

    [Fact]
    public async Task Plan_says_why_data_cannot_become_a_table()
    {
        var study = await Own("R", """
            generate <- function(params) list(x = matrix(0, 3, 2), y = rnorm(4))
            fit <- function(data, params) list(a = 1)
            """, 3);
        (await Plan(study)).Expect(0);
        (await Plan(study + "  ols: { model: ols }"))
            .Expect(2, "study.yaml:6", "the model ols needs the data of m.R as a table", "'y' has 4 values");
    }

    [Theory]
    [InlineData("R")]
    [InlineData("py")]
    public async Task Each_function_gets_the_arguments_that_it_declares_and_is_called_no_more_than_needed(string language)
    {
        await Needs(language);
        var log = At("calls");
        Script(language, language == "R" ? $$"""
            note <- function(...) cat(paste(..., Sys.getpid()), "\n", file = "{{log}}", append = TRUE)
            prepare <- function(params) { note("prepare", params$sigma); list(x = runif(1)) }
            generate <- function(params, replication, fixed) {
              note("generate", params$sigma, replication)
              list(data = data.frame(y = rnorm(20, 0, params$sigma), r = replication), truth = list(mu = 0, x = fixed$x))
            }
            """ : $$"""
            import os
            def note(*words): print(*words, os.getpid(), file=open("{{log}}", "a"))
            def prepare(params, rng): note("prepare", params["sigma"]); return {"x": rng.random()}
            def generate(params, replication, fixed, rng):
                note("generate", params["sigma"], replication)
                data = {"y": rng.normal(0, params["sigma"], 20), "r": [replication] * 20}
                return {"data": data, "truth": {"mu": 0, "x": fixed["x"]} }
            """, "made");
        Script(language, language == "R" ? """
            fit <- function(data, params, truth, scenario, replication, fixed) {
              stopifnot(replication == data$r, truth$x == fixed$x)
              list(mu = list(estimate = mean(data$y), se = scenario$sigma / sqrt(20)), x = fixed$x)
            }
            """ : """
            def fit(data, params, truth, scenario, replication, fixed):
                assert replication == data["r"][0] and truth["x"] == fixed["x"]
                return {"mu": {"estimate": data["y"].mean(), "se": scenario["sigma"] / 20**0.5}, "x": fixed["x"]}
            """);
        (await Run($$"""
            name: study
            replications: 200
            data: { script: made.{{language}} }
            grid: { sigma: [1, 5] }
            methods: { m: { script: m.{{language}} }, other: { script: m.{{language}}, k: 1 } }
            """, "--workers", "1")).Expect(0);
        var coverage = await Summarize("--target", "mu", "--metric", "coverage");
        Assert.All(coverage, row => Assert.InRange(row.Number("value"), 0.888, 1));
        Assert.Equal(2, (await Values("x")).Distinct().Count());

        // The check of repeats has an interpreter of its own.
        var calls = File.ReadAllLines(log).GroupBy(line => line.Trim().Split(' ')[^1]).MaxBy(process => process.Count())!;
        Assert.Equal((402, 402), (calls.Count(), calls.Distinct().Count()));
    }

    [Theory]
    [InlineData("fit <- function(truth, data) 1", 2, "the data are given first")]
    [InlineData("fit <- function(data, params, senario) 1", 2, "did you mean 'scenario'")]
    [InlineData("fit <- function(data, params, rng) 1", 2, "only Python")]
    [InlineData("fit <- function(data, params) params$sigma", 0, "write fit(data, params, scenario)")]
    [InlineData("fit <- function(data, params) params$pen", 0, "reads params$pen, for which R takes 'penalty'")]
    public async Task Plan_tells_of_an_argument_or_a_parameter_that_will_not_be_there(string script, int code, string phrase) =>
        (await Plan(await Own("R", DrawsInR + script, 1, keys: "penalty: 1") + "grid: { sigma: [1] }")).Expect(code, phrase);

    [Theory]
    [InlineData("R", """
        fit <- function(data, params, scenario) {
          stopifnot(inherits(data$day, "Date"), is.na(data$y[2]), scenario$file == "data.csv")
          list(mu = mean(sample(data$y, replace = TRUE), na.rm = TRUE), rows = nrow(data))
        }
        """)]
    [InlineData("py", """
        def fit(data, params, rng):
            assert data.day.dt.year[0] == 2020 and data.y.isna()[1]
            rows = len(data)
            data.dropna(inplace=True)
            return {"mu": rng.choice(data.y, 3).mean(), "rows": rows}
        """)]
    public async Task A_resampling_study_gets_every_column_of_its_file(string language, string script)
    {
        var rows = Enumerable.Range(1, 9).Select(row => $"2020-01-0{row},{(row == 2 ? "" : row)}\n");
        Write("data.csv", "day,y\n" + string.Concat(rows));
        var study = await Own(language, script, 30);
        await AssertSameHoweverRun(
            study.Replace($"data: {{ script: m.{language}", "data: { file: data.csv", StringComparison.Ordinal));
        Assert.Equal([9], (await Values("rows")).Distinct());
        Assert.InRange((await Values("mu")).Distinct().Count(), 5, 30);
    }

    [Fact]
    public async Task Common_factors_share_the_draws_of_data_and_of_methods()
    {
        var study = await Own("R", """
            generate <- function(params) rnorm(1) + params$effect
            fit <- function(data, params, scenario) list(noise = round(data - scenario$effect, 9), own = runif(1))
            """, 5);
        (await Run(study + "grid: { effect: [0, 1, 2] }\ncommon: [effect]")).Expect(0);
        Assert.Equal((5, 5), ((await Values("noise")).Distinct().Count(), (await Values("own")).Distinct().Count()));
    }
}
