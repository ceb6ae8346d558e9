using SimGrid.Core;
using SimGrid.Numerics.Random;
using SimGrid.Studies.Fitting;

namespace SimGrid.Reports.Tests;

[Trait("Tier", "Slow")]
public class OwnMeasureTests : StoredWorkspace
{
    private const int Replications = 200;

    private const string ErrorsInR = """
        summarise <- function(results, scenario, truth) {
          runif(results$replication[1] %% 7 + (results$slope[1] > 0))
          error <- results$slope - truth$slope
          c(bias = mean(error), rmse = sqrt(mean(error^2)), n = scenario$n)
        }
        """;

    private const string ErrorsInPython = """
        def summarize(results, scenario, truth):
            errors = [a - b for a, b in zip(results["slope"], truth["slope"])]
            mse = sum(error ** 2 for error in errors) / len(errors)
            return {"bias": sum(errors) / len(errors), "rmse": mse ** 0.5, "n": scenario["n"]}
        """;

    // An SD of B resamples has a relative SE of 1 / √(2B), and this is four of those.
    private static readonly double Slack = 4 / Math.Sqrt(2 * 1000);

    [Theory]
    [InlineData("s.R", ErrorsInR)]
    [InlineData("s.py", ErrorsInPython)]
    public async Task Bootstrap_errors_repeat_and_agree_with_the_closed_forms_paired_or_not(string file, string code)
    {
        await Store(StudyOf(Replications, "a", "b") + "grid: { n: [10] }", Noisy);
        var rows = await Summarize("--summary", Script(file, code), "--reference", "a");
        foreach (var own in rows.Where(row => row["target"] == "summary" && row["metric"] != "n"))
        {
            AssertAgrees(Row(rows, own["method"], "slope", own["metric"]), own);
        }

        Assert.Equal(6, rows.Count(row => row["target"] == "summary"));
        Assert.Equal(
            Row(rows, "b", "summary", "rmse")["mcse"],
            Row(await Summarize("--summary", At(file), "--metric", "rmse"), "b", "summary", "rmse")["mcse"]);
        var constant = Row(rows, "b", "summary", "n");
        Assert.Equal(["10", "0", "160", "140"], [constant["value"], constant["mcse"], constant["n"], constant["pairs"]]);
    }

    [Fact]
    public async Task Pooled_scenarios_are_weighted_by_their_fits_on_complete_cases()
    {
        await Store(StudyOf(Replications, "a", "b") + "grid: { n: [10, 20] }", Noisy);
        string[] options = ["--summary", Script("s.R", ErrorsInR), "--by", "method", "--complete", "--reference", "a"];
        var outcome = (await SimGrid(["summarize", Out, "--format", "csv", .. options])).Expect(0, "weighted by their fits");
        var rows = outcome.Rows();
        AssertAgrees(Row(rows, "b", "slope", "bias"), Row(rows, "b", "summary", "bias"));
        Assert.Equal(((140 * 10) + (100 * 20)) / 240.0, Row(rows, "b", "summary", "n").Number("value"), 1e-12);
    }

    [Fact]
    public async Task Every_kind_of_target_has_its_columns_and_its_truth()
    {
        string[] elements = ["x1", "x2"];
        await Store(StudyOf(3, "a"), fit => Ok(
            Scored(Target.Scalar("mu", 1) with { Se = [2], Lower = [0], Upper = [3], PValue = [0.5] }, truth: 7),
            Scored(Target.Scalar("mu_se", 9)),
            Scored(Target.Vector("beta", elements, [1, 2]) with { Se = [3, 4] }, truth: 5),
            Scored(Target.Vector("u", new NumberedLabels(2), [fit.Replication, fit.Replication]), truth: fit.Replication),
            Scored(Target.Selection("kept", elements, [true, false])),
            Scored(Target.Category("decision", fit.Replication == 2 ? "stop" : "go"))));
        var script = Script("s.R", """
            summarise <- function(results, scenario, truth) {
              stopifnot(identical(names(results), c(
                "replication", "mu", "mu_se.1", "mu_lower", "mu_upper", "mu_p_value", "mu_se", "beta_x1", "beta_x1_se", "beta_x2",
                "beta_x2_se", "u_1", "u_2", "kept_x1", "kept_x2", "decision"
              )))
              stopifnot(is.integer(results$replication), is.logical(results$kept_x1), results$mu_se == 9, results$beta_x2_se == 4)
              stopifnot(identical(results$decision, c("go", "stop", "go")[results$replication]))
              stopifnot(identical(truth$mu, 7), identical(truth$beta, c(x1 = 5, x2 = 5)), identical(truth$beta_x2, 5))
              list(off = sum(abs(results[c("u_1", "u_2")] - truth$u), abs(results$u_1 - truth$u_1)), q = c(a = 1, b = 2))
            }
            """);
        var rows = await Summarize("--summary", script, "--target", "summary");
        Assert.Equal(["off 0 0", "q_a 1 0", "q_b 2 0"], rows.Select(row => $"{row["metric"]} {row["value"]} {row["mcse"]}"));
    }

    [Theory]
    [InlineData("s.R", """
        summarise <- function(results, scenario, truth) {
          switch(scenario$n - 9,
            stop("no good"),
            mean(results$slope),
            list(fine = 1, note = "text", gone = NA),
            c(fine = if (anyDuplicated(results$replication)) stop("twice") else 1),
            c(own = mean(results$slope) - truth$slope))
        }
        """, "failed: no good (line ", "returned a value of 'own' for each replication")]
    [InlineData("s.py", """
        def summarise(results, scenario, truth):
            if scenario["n"] == 10:
                raise ValueError("no good")
            if scenario["n"] == 13 and len(set(results["replication"])) < len(results["replication"]):
                raise ValueError("twice")
            if scenario["n"] == 14:
                return {"own": truth["slope"]}
            return {11: 0.5, 12: {"fine": 1, "note": "text", "gone": None}, 13: {"fine": 1}}[scenario["n"]]
        """, "failed: ValueError: no good (line 3)", "returned 18 values without names for 'own'")]
    public async Task A_fault_names_its_place_and_costs_no_other_measure(string file, string code, string failure, string byRow)
    {
        await Store(StudyOf(20, "a") + "grid: { n: [10, 11, 12, 13, 14] }", Noisy);
        var outcome = (await SimGrid("summarize", Out, "--format", "csv", "--summary", Script(file, code))).Expect(
            0,
            $"For 'a' at n=10, summarise in {file} {failure}",
            "The results have the columns replication, slope",
            $"at n=11, summarise in {file} returned a value without a name",
            "returned text for 'note'",
            "returned NA, NaN or an infinite value for 'gone'",
            "gave no 'fine' in some resamples",
            byRow);
        var rows = outcome.Rows();
        var own = rows.Where(row => row["target"] == "summary").Select(row => $"{row["metric"]}:{row["value"]}:{row["mcse"]}");
        Assert.Equal(["fine:1:0", "gone::", "fine:1:", "fine::", "gone::"], own);
        Assert.Equal(5, rows.Count(row => row["metric"] == "bias"));
    }

    [Fact]
    public async Task Names_of_built_in_measures_mean_nothing_more_in_tables_and_the_report()
    {
        Script("s.R", "summarise <- function(results, scenario) c(median = 0.25, power = 0.5, missing = 0)");
        var closing = await Store(StudyOf(20, "a") + "summary: { script: s.R, resamples: 20 }", Noisy);
        var table = closing.Out[closing.Out.IndexOf("summary\n", StringComparison.Ordinal)..];
        Assert.Matches(@"median +power +missing\n.*\n.* 0\.25 \(0\) +0\.5 \(0\) +0 \(0\)\n", table);
        Assert.DoesNotContain("excludes", table, StringComparison.Ordinal);
        Assert.Contains("0.25 (0)", await Report(), StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_table_made_elsewhere_has_its_levels_as_the_scenario()
    {
        var table = Write("t.csv", "n,replication,estimate\n10,1,1\n10,2,3\n20,1,5\n20,2,9\n");
        var script = Script("s.R", """
            summarise <- function(results, scenario, truth) data.frame(x = scenario$n * mean(results$estimate) - truth$estimate)
            """);
        var outcome = await SimGrid(
            "summarize", table, "--by", "n", "--truth", "1", "--summary", script, "--metric", "x", "--format", "csv");
        Assert.Equal(["19", "139"], outcome.Expect(0).Rows().Select(row => row["value"]));
    }

    // The truth varies far more than the errors do, and the two methods' errors are close.
    private static FitRecord Noisy(MadeUpFit fit)
    {
        var every = fit.Method == "a" ? 8 : (fit.Scenario == 0 ? 5 : 2);
        if (fit.Replication % every == 0)
        {
            return new FitRecord(FitStatus.Failed, 0) { Message = "no fit" };
        }

        var random = new RandomStream((UInt128)((1000 * fit.Scenario) + fit.Replication));
        var truth = 100 * random.Uniform();
        var error = random.Uniform() - 0.4;
        var own = fit.Method == "a" ? 0 : 0.1 * random.Uniform();
        return Ok(Scored(Target.Scalar("slope", truth + error + own), truth));
    }

    private static Dictionary<string, string> Row(List<Dictionary<string, string>> rows, params string[] names) =>
        rows.Single(row => names.SequenceEqual([row["method"], row["target"], row["metric"]]));

    private static void AssertAgrees(Dictionary<string, string> builtIn, Dictionary<string, string> own)
    {
        Assert.Equal([builtIn["n"], builtIn["failed"], builtIn["pairs"]], [own["n"], own["failed"], own["pairs"]]);
        Assert.Equal(builtIn.Number("value"), own.Number("value"), 1e-12);
        Assert.Equal(1, own.Number("mcse") / builtIn.Number("mcse"), Slack);
        if (builtIn["pairs"] != "")
        {
            Assert.Equal(builtIn.Number("difference"), own.Number("difference"), 1e-12);
            Assert.Equal(1, own.Number("difference_mcse") / builtIn.Number("difference_mcse"), Slack);
        }
    }

    private string Script(string file, string code)
    {
        Tools.Require(file.EndsWith(".R", StringComparison.Ordinal) ? "Rscript" : "python3");
        return Write(file, code);
    }
}
