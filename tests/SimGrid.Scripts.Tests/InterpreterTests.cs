namespace SimGrid.Scripts.Tests;

/// <summary>Where an interpreter finds its packages, what it inherits, and what it says when it fails.</summary>
[Trait("Tier", "Slow")]
public class InterpreterTests : OwnCode
{
    private const string OfProject = """
        fit <- function(data, params) list(
          library = any(grepl("own-library", .libPaths())), setting = as.numeric(Sys.getenv("MY_SETTING", "0"))
        )
        """;

    [Fact]
    public async Task The_projects_startup_files_are_read()
    {
        Directory.CreateDirectory(At("own-library"));
        Write(".Rprofile", ".libPaths(c('own-library', .libPaths()))\n");
        Write(".Renviron", "MY_SETTING=7\n");
        (await Run(await Own("R", DrawsInR + OfProject, 2))).Expect(0);
        Assert.Equal([1, 1], await Values("library"));
        Assert.Equal([7, 7], await Values("setting"));
        (await SimGrid("replay", Out, "--replication", "2")).Expect(0, "identical");
    }

    [Fact]
    public async Task A_relative_library_is_found_and_the_databases_password_is_not()
    {
        Directory.CreateDirectory(At("own-library"));
        var script = OfProject.Replace(
            "Sys.getenv(\"MY_SETTING\", \"0\")", "any(grepl('hush', Sys.getenv()))", StringComparison.Ordinal);
        var environment = new Dictionary<string, string>
        {
            ["R_LIBS"] = "own-library",
            ["PGPASSWORD"] = "hush",
            ["SIMGRID_CLUSTER"] = "postgres://me:hush@localhost/db",
        };
        (await RunWith(environment, await Own("R", DrawsInR + script, 1))).Expect(0);
        Assert.Equal([1], await Values("library"));
        Assert.Equal([0], await Values("setting"));
    }

    [Theory]
    [InlineData("import estimator // def fit(data, params): return {'mu': estimator.value}")]
    [InlineData("def fit(data, params): //   import estimator //   return {'mu': estimator.value}")]
    public async Task Fits_under_another_version_of_a_package_are_added_only_if_the_bits_agree(string script)
    {
        foreach (var (version, value) in new[] { (1, "1.0"), (2, "1.0"), (3, "1 + 2**-52") })
        {
            Directory.CreateDirectory(At($"v{version}"));
            Write($"v{version}/estimator.py", $"__version__ = '{version}.0'\nvalue = {value}\n");
        }

        var study = await Own("py", DrawsInPython + Lines(script), 4);
        (await Under("v1")).Expect(0);
        (await Under("v2", "--replications", "6")).Expect(0, "4 done, 0 failed, 2 new, 0 outdated");
        (await SimGrid("summarize", Out)).Expect(0, "Python package estimator", "1.0", "2.0");

        (await Under("v3", "--replications", "8")).Expect(2, "is now 3.0", "'mu' in the fit of m", "--recompute-versions");
        Assert.Equal(Enumerable.Repeat(1.0, 6), await Values("mu"));
        (await Under("v3", "--replications", "8", "--recompute-versions")).Expect(0);
        Assert.Equal(Enumerable.Repeat(Math.BitIncrement(1), 8), await Values("mu"));

        Task<Outcome> Under(string library, params string[] options) =>
            RunWith(new() { ["PYTHONPATH"] = library }, study, options);
    }

    [Fact]
    public async Task The_manifest_has_rs_version_its_collation_and_its_packages()
    {
        await Needs("R", "MASS");
        (await Run(await Own("R", DrawsInR + "fit <- function(data, params) list(mu = MASS::huber(data$y)$mu)", 1))).Expect(0);
        var manifest = File.ReadAllText(Path.Combine(Out, "manifest.json"));
        Assert.All(["\"R\"", "R collation", "R package MASS"], name => Assert.Contains(name, manifest, StringComparison.Ordinal));
    }

    [Fact]
    public async Task Importing_a_module_is_not_charged_to_the_timeout()
    {
        Write("heavy.py", "import time\ntime.sleep(3)\n");
        var script = DrawsInPython + Lines("def fit(data, params): //   import heavy //   return {'mu': 1}");
        (await Run(await Own("py", script, 3, keys: "timeout: 2s, depends: [heavy.py]"), "--workers", "1")).Expect(0);
    }

    [Theory]
    [InlineData("{ library(heavy); one() }")]
    [InlineData("getExportedValue(paste0('he', 'avy'), 'one')()")]
    public async Task Loading_a_package_is_charged_neither_to_the_timeout_nor_to_the_draws_and_its_options_stay(string use)
    {
        await Needs("R");
        Directory.CreateDirectory(At("heavy/R"));
        Directory.CreateDirectory(At("library"));
        Write("heavy/DESCRIPTION", "Package: heavy\nVersion: 1.0\n");
        Write("heavy/NAMESPACE", "export(one)\n");
        Write("heavy/R/one.R", """
            .onLoad <- function(...) { Sys.sleep(1.5); stats::runif(1); options(heavy.one = 1) }
            one <- function() getOption("heavy.one")
            """);
        await Child.Succeed("R", "CMD", "INSTALL", "--no-test-load", "--no-byte-compile", "-l", At("library"), At("heavy"));
        Write(".Rprofile", ".libPaths(c('library', .libPaths()))\n");
        var script = $"{DrawsInR}fit <- function(data, params) list(one = {use}, mu = runif(1))";
        (await Run(await Own("R", script, 3, keys: "timeout: 1400ms"), "--workers", "1")).Expect(0);
        Assert.Equal([1, 1, 1], await Values("one"));
        (await SimGrid("replay", Out, "--replication", "3")).Expect(0, "identical");
    }

    [Theory]
    [InlineData("R", "fit <- function(data, params) tools::pskill(Sys.getpid(), 11L)", "caught segfault", "2: fit(data, params)")]
    [InlineData("py", "import os // def fit(data, params): os.kill(os.getpid(), 11)", "Segmentation fault", "line 4 in fit")]
    public async Task A_crash_is_told_by_the_scripts_own_calls(string language, string script, string cause, string lastLine)
    {
        (await Run(await Own(language, (language == "R" ? DrawsInR : DrawsInPython) + Lines(script), 1))).Expect(1, cause);
        Assert.EndsWith(lastLine, (await Export("fits")).Rows()[0]["message"], StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("R", "fit <- function(data, params) list(mu = read.csv('k.csv')$k)")]
    [InlineData("py", "def fit(data, params): return {'mu': len(open('k.csv').read())}")]
    public async Task A_file_that_a_fit_lacks_brings_the_hint_about_depends(string language, string script)
    {
        Write("k.csv", "k\n2\n");
        (await Run(await Own(language, (language == "R" ? DrawsInR : DrawsInPython) + script, 1))).Expect(1, "under 'depends'");
    }

    [Fact]
    public async Task Python_needs_no_package()
    {
        await Needs("py");
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Needs a shell.");
        var bare = Write("python", $"#!/bin/sh\nexec {Tools.Python} -S \"$@\"\n");
        await Child.Succeed("chmod", "+x", bare);
        Script("py", """
            import random, sys
            def generate(params): return {"data": {"x": [1, 2, 4], "y": [random.random() for _ in range(3)]}}
            def fit(data, params):
                assert "numpy" not in sys.modules
                return {"mu": sum(data["y"])}
            """);
        (await RunWith(new() { ["SIMGRID_PYTHON"] = bare }, """
            name: study
            replications: 3
            data: { script: m.py }
            methods: { m: { script: m.py }, ols: { model: ols } }
            """)).Expect(0, "6 done");
    }

    [Theory]
    [InlineData("mixed-model-power", "R", "lmerTest")]
    [InlineData("multiple-imputation", "R", "mice")]
    [InlineData("survival-models", "R", "survival")]
    [InlineData("sparse-selection", "R", "glmnet")]
    [InlineData("classifier-comparison", "py", "sklearn")]
    public async Task Each_experiment_with_scripts_runs_without_a_warning(string name, string language, string package)
    {
        await Needs(language, package);
        var study = Path.Combine(Repository.Root, "experiments", $"{name}.yaml");
        var run = (await SimGrid("run", study, "--out", Out, "--profile", "quick")).Expect(0, "bias");
        Assert.DoesNotMatch("(?m)^warning:", run.Error);
    }

    [Fact]
    public async Task The_nested_experiment_predicts_each_row_by_each_method()
    {
        await Needs("R", "glmnet");
        var study = Path.Combine(Repository.Root, "experiments", "nested-cross-validation.yaml");
        (await SimGrid("run", study, "--out", Out, "--profile", "quick")).Expect(0, "auc", "calibration_slope", "0 failed");
        var rows = (await Export("estimates")).Rows().Where(row => row["target"] == "prediction");
        Assert.Equal(
            [532, 532, 532], rows.GroupBy(row => row["method"]).Select(own => own.DistinctBy(row => row["element"]).Count()));
    }

    [Fact]
    public async Task The_classes_of_a_file_may_be_text_in_either_language()
    {
        await Needs("R", "stats");
        await Needs("py", "pandas");
        Write("d.csv", "x,kind\n" + string.Concat(Enumerable.Repeat("0,Cat\n1,ant\n", 12)));
        Write("m.R", "fit <- function(data, holdout, k) list(prediction = c('Cat', 'ant')[(holdout$x + k) %% 2 + 1])");
        Write("m.py", "def fit(data, holdout, k):\n    return {'prediction': (holdout.x + k) % 2 * 0.5 + 0.25}");
        const string Study = """
            name: a
            data: { file: d.csv, response: kind, covariates: x }
            outer: 2
            methods:
              labels: { script: m.R, k: { tune: grid, values: [1, 2], folds: 2, score: error } }
              chances: { script: m.py, k: { tune: grid, values: [1, 2], folds: 2, score: auc } }

            """;
        (await Run(Study)).Expect(0);
        Assert.Equal("1100110000110011", string.Concat((await Export("tuning")).Rows().Select(row => row["score"])));
        Assert.Equal([0, 0], (await Summarize("--metric", "error")).Select(row => row.Number("value")));
        (await Run(Study + "  ols: { model: ols }")).Expect(2, "needs a numeric 'response'");
    }
}
