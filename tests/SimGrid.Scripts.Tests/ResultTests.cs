using System.Globalization;

namespace SimGrid.Scripts.Tests;

/// <summary>What a method may return.</summary>
[Trait("Tier", "Slow")]
public class ResultTests : OwnCode
{
    private const string LineInR = """
        generate <- function(params) {
          x <- rnorm(30)
          list(data = data.frame(x, y = 2 * x + rnorm(30)), truth = list(x = 2))
        }

        """;

    private const string LineInPython = """
        import numpy as np, pandas as pd
        def generate(params, rng):
            x = rng.normal(size=30)
            return {"data": pd.DataFrame({"x": x, "y": 2 * x + rng.normal(size=30)}), "truth": {"x": 2}}

        """;

    [Theory]
    [InlineData("R")]
    [InlineData("py")]
    public async Task A_missing_part_costs_that_part_alone(string language)
    {
        var script = language == "R" ? DrawsInR + """
            fit <- function(data, params) {
              b <- mean(data$y)
              switch(params$gives, whole = list(mu = b), no_se = list(mu = list(estimate = b, se = if (b > 0) NA else 0.2)),
                     one_sided = list(mu = list(estimate = b, lower = b - qnorm(0.95) / sqrt(20), upper = Inf)),
                     side = list(mu = b, high = b > 0.37, if_high = if (b > 0.37) b else NA, pair = c(a = b, b = NaN)))
            }
            """ : DrawsInPython + """
            def fit(data, params):
                b = data["y"].mean()
                return {"whole": {"mu": b}, "no_se": {"mu": {"estimate": b, "se": None if b > 0 else 0.2}},
                        "one_sided": {"mu": {"estimate": b, "lower": b - 1.645 / 20**0.5, "upper": np.inf}},
                        "side": {"mu": b, "high": b > 0.37, "if_high": b if b > 0.37 else np.nan, "pair": {"a": b, "b": None}},
                        }[params["gives"]]
            """;
        (await Run(await Own(language, script, 400, "grid: { gives: [whole, no_se, one_sided, side] }"))).Expect(0);
        Assert.Single((await Summarize("--target", "mu", "--metric", "bias")).DistinctBy(row => (row["value"], row["mcse"])));
        await AssertMeasure(0.95, "mu", "coverage", "m[gives=one_sided]");
        await AssertMeasure(0.05, "high", "mean", "m[gives=side]");
        Assert.Equal((await Values("high", "m[gives=side]")).Sum(), (await Values("if_high", "m[gives=side]")).Count);
    }

    [Theory]
    [InlineData("R", "broom::tidy(model, conf.int = TRUE)")]
    [InlineData("R", "cbind(coef(summary(model)), confint(model))")]
    [InlineData("R", "list(table = data.table::as.data.table(broom::tidy(model, conf.int = TRUE)), r2 = 1)")]
    [InlineData("R", "list(x = c(coef(summary(model))[2, ], conf.low = confint(model)[2, 1], conf.high = confint(model)[4]))")]
    [InlineData("R", "list(x = cbind(coef(summary(model)), confint(model))[2, , drop = FALSE])")]
    [InlineData("py", "model.summary2().tables[1]")]
    [InlineData("py", "[{'term': 'x', **model.summary2().tables[1].loc['x']}]")]
    public async Task A_table_of_coefficients_gives_a_target_for_each_term(string language, string table)
    {
        await Needs(language, language == "R" ? ["broom", "data.table"] : ["statsmodels"]);
        var script = language == "R"
            ? $"{LineInR}fit <- function(data, params) {{ model <- lm(y ~ x, data); {table} }}"
            : $"{LineInPython}from statsmodels.formula.api import ols\n"
                + $"def fit(data, params):\n  model = ols('y ~ x', data).fit()\n  return {table}";
        (await Run(await Own(language, script, 4))).Expect(0);
        var rows = (await Export("estimates")).Rows().FindAll(row => row["target"] == "x");
        Assert.Equal(4, rows.Count);
        Assert.All(rows, row =>
        {
            // Student's t with 28 degrees of freedom.
            var margin = 2.0484071418 * row.Number("se");
            Assert.Equal(2, row.Number("truth"));
            Assert.Equal(row.Number("estimate") - margin, row.Number("lower"), 1e-8);
            Assert.Equal(row.Number("estimate") + margin, row.Number("upper"), 1e-8);
            Assert.InRange(row.Number("p_value"), double.Epsilon, 0.001);
        });
    }

    [Theory]
    [InlineData("R", "fit <- function(data, params) t.test(data$y)")]
    [InlineData("R", "fit <- function(data, params) list(mu = list(p_value = wilcox.test(data$y)$p.value))")]
    [InlineData("R", "fit <- function(data, params) t.test(data$y[1:10], data$y[11:20])")]
    [InlineData("py", "from scipy.stats import ttest_1samp // def fit(data, params): return {'mu': ttest_1samp(data['y'], 0)}")]
    public async Task A_test_of_a_true_null_rejects_one_time_in_twenty(string language, string script)
    {
        await Needs(language, language == "R" ? "stats" : "scipy");
        (await Run(await Own(language, (language == "R" ? DrawsInR : DrawsInPython) + Lines(script), 600))).Expect(0);
        await AssertMeasure(0.05, "mu", "rejection");
    }

    [Theory]
    [InlineData("R", "data.frame(method = c('mean', 'median'), mu = c(mean(data$y), median(data$y)))")]
    [InlineData("R", "data.frame(method = c('mean', 'median'), estimate = c(a = mean(data$y), b = median(data$y)))")]
    [InlineData("py", "{'method': ['mean', 'median'], 'term': ['mu'] * 2, 'estimate': [data['y'].mean(), np.median(data['y'])]}")]
    public async Task One_call_gives_several_methods_that_are_compared(string language, string result)
    {
        var script = language == "R"
            ? $"{DrawsInR}fit <- function(data, params) {result}"
            : $"{DrawsInPython}def fit(data, params): return {result}";
        (await Run(await Own(language, script, 500))).Expect(0);
        await AssertMeasure(Math.Sqrt(1 / 20.0), "mu", "rmse", "mean");
        var compared = await Summarize("--metric", "mse", "--reference", "mean");
        Assert.True(compared.Single(row => row["method"] == "median").Number("difference") > 0);
    }

    [Fact]
    public async Task A_truth_that_scores_nothing_is_named_with_the_nearest_target() =>
        (await Run(await Own("R", DrawsInR + "fit <- function(data, params) list(mu_hat = 1, other = 2)", 2)))
            .Expect(0, "'mu'", "nearest target is 'mu_hat'");

    [Theory]
    [InlineData("R", "fit <- function(data, params) list(decision = if (mean(data$y) > 0) 'go' else 'stop')")]
    [InlineData("py", "def fit(data, params): return {'decision': 'go' if data['y'].mean() > 0 else 'stop'}")]
    public async Task Text_is_a_category_with_a_share_for_each_value(string language, string script)
    {
        (await Run(await Own(language, (language == "R" ? DrawsInR : DrawsInPython) + script, 200))).Expect(0);
        await AssertMeasure(0.5, "decision", "share=go");
        await AssertMeasure(0.5, "decision", "share=stop");
    }

    [Fact]
    public async Task A_method_that_gets_the_truth_can_make_a_measure_of_its_own()
    {
        (await Run(await Own("R", """
            generate <- function(params) {
              mu <- rnorm(1)
              list(data = rnorm(10, mu), truth = list(mu = mu))
            }
            fit <- function(data, params, truth) list(rank = sum(rnorm(99, sum(data) / 11, sqrt(1 / 11)) < truth$mu))
            """, 500))).Expect(0);
        await AssertMeasure(49.5, "rank", "mean");
    }

    [Theory]
    [InlineData("R")]
    [InlineData("py")]
    public async Task A_saved_object_comes_back_in_its_own_language(string language)
    {
        var script = language == "R"
            ? LineInR + "fit <- function(data, params) { m <- glm(y ~ x, data = data); list(x = coef(m)[[2]], saved = m) }"
            : LineInPython + "class Kept: pass\n"
                + "def fit(data, params): m = Kept(); m.b = data.y[0]; return {'x': m.b, 'saved': m}";
        (await Run(await Own(language, script, 2))).Expect(0);
        (await SimGrid("export", Out, "--saved", At("saved"))).Expect(0);
        var file = Directory.GetFiles(At("saved"), "*", SearchOption.AllDirectories).Order(StringComparer.Ordinal).Last();
        var read = language == "R"
            ? await Child.Run("Rscript", "-e", "cat(sprintf('%.17g', coef(readRDS(commandArgs(TRUE)))[[2]]))", file)
            : await Child.Run(
                Tools.Python, "-B", "-c",
                "import pickle, sys; sys.path[:0] = sys.argv[2:]; print(pickle.load(open(sys.argv[1], 'rb')).b)", file, Root);
        Assert.Equal((await Values("x"))[1], double.Parse(read.Expect(0).Out, CultureInfo.InvariantCulture));
    }

    [Fact]
    public async Task A_saved_model_holds_its_own_data_and_not_those_of_its_block()
    {
        var script = LineInR + "fit <- function(data, params) list(bytes = length(serialize(lm(y ~ x, data), NULL)))";
        (await Run(await Own("R", script, 300))).Expect(0);
        Assert.InRange((await Values("bytes")).Max(), 1000, 100_000);
    }

    [Theory]
    [InlineData("R", "list(mu = 1, saved = numeric(if (replication == 2) 3e6 else 1))", "and the limit is 16 MiB")]
    [InlineData("R", "list(mu = 1, all = numeric(if (replication == 2) 9e6 else 1))", "and the limit is 64 MiB")]
    [InlineData("R", "list(mu = if (replication == 2) lm(y ~ 1, data) else 1)", "as 'saved'")]
    [InlineData("R", "list(mu = if (replication == 2) glm(y ~ 1, data = data) else 1)", "as 'saved'")]
    [InlineData("py", "{'mu': 1, 'saved': np.zeros(3_000_000 if replication == 2 else 1)}", "and the limit is 16 MiB")]
    [InlineData("py", "{'mu': 1, 'all': np.zeros(9_000_000 if replication == 2 else 1)}", "and the limit is 64 MiB")]
    [InlineData("py", "{'mu': 1, 'saved': (lambda: 1) if replication == 2 else 1}", "'saved' cannot be pickled")]
    public async Task What_is_too_large_or_cannot_be_taken_fails_that_fit_alone(string language, string result, string phrase)
    {
        var script = language == "R"
            ? $"{DrawsInR}fit <- function(data, params, replication) {result}"
            : $"{DrawsInPython}def fit(data, params, replication): return {result}";
        (await Run(await Own(language, script, 5))).Expect(1, "4 done, 1 failed", phrase);
    }

    [Fact]
    public async Task A_file_that_a_fit_writes_is_said_to_be_lost() =>
        (await Run(await Own("R", DrawsInR + "fit <- function(data, params) { saveRDS(1, 'fit.rds'); list(mu = 1) }", 3)))
            .Expect(0, "m.R writes 'fit.rds'", "return it as 'saved'");
}
