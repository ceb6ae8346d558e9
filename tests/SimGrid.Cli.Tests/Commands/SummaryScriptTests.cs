namespace SimGrid.Cli.Tests.Commands;

[Trait("Tier", "Slow")]
public class SummaryScriptTests : ScriptWorkspace
{
    private const string Mean = "summarise <- function(results, scenario) c(own = mean(results$slope))\n";

    private const string Stopping = """
        name: study
        replications: { min: 20, max: 400, until: { target: summary, metric: own, mcse: 0.06 } }
        data: { generator: linear }
        grid: { n: [10, 400] }
        methods: { ols: { model: ols } }
        summary: { script: s.R, resamples: 50 }
        """;

    [Fact]
    public async Task It_gets_what_prepare_made_and_a_truth_that_scored_nothing()
    {
        Script("R", """
            prepare <- function(params) runif(1)
            generate <- function(params, fixed) {
              shift <- runif(1)
              list(data = data.frame(y = fixed, shift = shift), truth = list(hidden = shift, beta = c(a = 1, b = 2)))
            }
            fit <- function(data, params) list(seen = data$y, moved = data$shift, beta = c(b = 0, a = 0))
            """);
        Script("R", """
            summarise <- function(results, scenario, truth, fixed = NULL) {
              stopifnot(identical(truth$beta, c(a = 1, b = 2)))
              c(off = max(abs(results$seen - fixed)), astray = max(abs(results$moved - truth$hidden)), lost = truth$hiden)
            }
            """, name: "s");
        var closing = await Run("""
            name: study
            replications: 5
            data: { script: m.R }
            methods: { m: { script: m.R } }
            summary: { script: s.R, resamples: 20 }
            """, "--workers", "1");
        Assert.Matches(@"off +astray\n.*\nm +5 +0 +0 \(0\) +0 \(0\)\n", closing.Out);
        closing.Expect(0, "reads an unknown truth 'hiden'; did you mean 'hidden'?");
    }

    [Fact]
    public async Task Adding_or_editing_it_recomputes_nothing_and_no_summary_is_silently_stale()
    {
        var study = Ols + "depends: '*.R'\n";
        Write("helpers.R", "twice <- function(x) 2 * x\n");
        (await Run(study)).Expect(0);
        var estimates = (await Export("estimates")).Out;
        Script("R", "source('helpers.R')\nsummarise <- function(results, scenario) c(own = twice(1))", name: "s");
        (await Run(study + "summary: { script: s.R, resamples: 0 }")).Expect(0, "40 done, 0 failed, 0 new, 0 outdated", "own");
        Assert.Equal(estimates, (await Export("estimates")).Out);

        Write("helpers.R", "twice <- function(x) 3\n");
        Assert.Equal("3", await Own("before the edit of helpers.R"));
        File.Delete(At("s.R"));
        Assert.Equal("2", await Own("the folder's copy of s.R"));

        Write("s.R", "library(no.such.package)");
        Assert.Equal("2", await Own("are those that its last run stored: cannot load s.R"));
        Directory.Delete(Path.Combine(Out, "measures"), recursive: true);
        var outcome = await SimGrid("summarize", Out, "--metric", "bias,own");
        outcome.Expect(0, "bias", "are left out: cannot load s.R");

        async Task<string> Own(string note) =>
            (await SimGrid("summarize", Out, "--metric", "own", "--format", "csv")).Expect(0, note).Rows()[0]["value"];
    }

    [Fact]
    public void A_glob_under_depends_does_not_bring_it_into_the_keys_of_fits()
    {
        var study = Study("py", LmInPython, "depends: '*.py'");
        using var before = Load(study);
        Script("py", "def summarise(results, scenario):\n    return {}\n", name: "s");
        using var after = Load(study + "summary: { script: s.py }");
        Assert.Equal(before.Layout.Cell(0, 0), after.Layout.Cell(0, 0));
    }

    [Fact]
    public async Task Plan_refuses_a_script_without_the_function_and_warns_of_one_that_is_in_a_key()
    {
        var study = Study("py", LmInPython) + "summary: { script: m.py }";
        (await Plan(study)).Expect(2, "cannot load m.py: it must define the function summarise(results, scenario)");
        Script("py", LmInPython + "\ndef summarise(results, scenario):\n    return {}\nalias = summarise\n");
        (await Plan(study)).Expect(0, "m.py also makes fits, so editing summarise will recompute them");
        Assert.Contains("did you mean 'script'", Refusal(Ols + "summary: { scrip: m.py }"), StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_rule_stops_on_its_measure_and_readers_need_no_script_to_find_where()
    {
        Script("R", Mean, name: "s");
        (await Run(Stopping)).Expect(0, "Scenarios stopped after 20 to");
        var own = await Summarize("--target", "summary");
        Assert.All(own, row => Assert.InRange(row.Number("mcse"), 0, 0.06));
        Assert.InRange(own[0].Number("n"), 21, 399);

        // The same fits are precise enough at once by this measure, and only a run can say so.
        Script("R", Mean.Replace("mean(", "0.01 * mean(", StringComparison.Ordinal), name: "s");
        var builtIn = await Summarize("--summary", "none", "--target", "slope", "--metric", "bias");
        Assert.Equal(own.Select(row => row["n"]), builtIn.Select(row => row["n"]));
        (await Run(Stopping)).Expect(0, "0 new, 0 outdated", "Scenarios stopped after 20 replications");
        Assert.Equal(40, await Stored());
    }
}
