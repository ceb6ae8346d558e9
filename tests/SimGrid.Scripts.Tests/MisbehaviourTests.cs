using System.Globalization;

namespace SimGrid.Scripts.Tests;

[Trait("Tier", "Slow")]
public class MisbehaviourTests : ScriptWorkspace
{
    private const string InR = """
        inner <- function() {
          stop("no such luck")
        }
        fit <- function(data, params) {
          cat(rep("noise\\n", 20000)); message("more"); system("echo from a child"); readLines("stdin"); closeAllConnections()
          switch(params$act, warn = warning("careful"), raise = inner(), quit = quit(status = 7), hang = repeat {},
                 crash = tools::pskill(Sys.getpid(), 9), nan = return(list(a = NA)), nameless = return(1:2),
                 typo = return(list(a = list(estimate = 1, lowr = 0))), odd = return(list(a = sum)))
          list(a = 1)
        }
        """;

    private const string InPython = """
        import os, sys, warnings
        def inner():
            raise ValueError("no such luck")
        def fit(data, params):
            print("noise\\n" * 20000); os.write(2, b"more"); os.system("echo from a child"); sys.stdin.read()
            act = params["act"]
            if act == "warn": warnings.warn("careful")
            if act == "raise": inner()
            if act == "quit": os._exit(7)
            if act == "crash": os.kill(os.getpid(), 9)
            while act == "hang": pass
            return {"nan": {"a": float("nan")}, "nameless": [1, 2], "typo": {"a": {"estimate": 1, "lowr": 0}},
                    "odd": {"a": sum}}.get(act, {"a": 1})
        """;

    [Theory]
    [InlineData("R", InR, "m.R:2")]
    [InlineData("py", InPython, "\"m.py\", line 3")]
    public async Task Whatever_a_fit_does_it_fails_alone_and_says_why(string language, string script, string place)
    {
        var study = Study(
            language, script, "timeout: 2s, grid: { act: [hang, warn, raise, quit, crash, 'nan', nameless, typo, odd, fine] }");
        var run = (await Run(study, "--workers", "1")).Expect(1, "2 done, 8 failed");
        Assert.DoesNotContain("noise", run.Out, StringComparison.Ordinal);
        var fits = (await Export("fits")).Rows()
            .ToDictionary(row => row["method"][6..^1], row => $"{row["status"]} {row["message"]}{row["warnings"]}");
        (string Act, string Phrase)[] expected =
        [
            ("hang", "timeout"), ("warn", "careful"), ("raise", "no such luck"), ("raise", place),
            ("quit", "quit with exit code 7"),
            ("quit", "from a child"), ("crash", "killed by signal 9"), ("nan", "not finite"), ("nameless", "each have a name"),
            ("typo", "did you mean 'lower'"), ("odd", "cannot take a value"),
        ];
        Assert.All(expected, each => Assert.Contains(each.Phrase, fits[each.Act], StringComparison.Ordinal));
        Assert.Equal("ok ", fits["fine"]);
    }

    [Theory]
    [InlineData("R", "fit <- function(data, params) {", "unexpected end of input")]
    [InlineData("R", "library(nosuchpackage)", "nosuchpackage")]
    [InlineData("R", "fitt <- function(data, params) 1", "must define the function fit(data, params)")]
    [InlineData("R", "quit()", "quit with exit code 0")]
    [InlineData("py", "def fit(data, params)", "SyntaxError")]
    [InlineData("py", "def fit(): pass", "must define the function fit(data, params)")]
    public async Task A_script_that_does_not_load_stops_the_study_before_it_starts(string language, string script, string phrase)
    {
        (await Run(Study(language, script))).Expect(2, "study.yaml:5: cannot load m.", phrase);
        Assert.False(Directory.Exists(Out));
    }

    [Theory]
    [InlineData("repeat {}", "timeout", "the generator did not finish")]
    [InlineData("list(truth = 1)", "failed", "generate must return 'data' and 'truth'")]
    [InlineData("list(data = data.frame(y = 1:3), truht = 1)", "failed", "did you mean 'truth'")]
    [InlineData("list(data = rnorm(5))", "failed", "ols needs covariates")]
    [InlineData("list(data = data.frame(y = 1:4, x = c(1, NA, 2, 3)))", "failed", "a finite value in every row of 'x'")]
    public async Task A_faulty_generator_fails_its_fits(string body, string status, string phrase)
    {
        Script("R", $"generate <- function(params) {body}");
        (await Run("{ name: a, data: { script: m.R, timeout: 1s }, methods: { ols: { model: ols } } }")).Expect(1, phrase);
        Assert.Equal(status, (await Export("fits")).Rows()[0]["status"]);
    }

    [Fact]
    public async Task Data_that_a_model_cannot_fit_stop_the_study_before_it_starts()
    {
        Script("R", "generate <- function(params) list(data = data.frame(z = 1:3))");
        var run = await Run("{ name: a, data: { script: m.R }, methods: { ols: { model: ols } } }");
        run.Expect(2, "ols needs a numeric response");
    }

    [Theory]
    [InlineData("R", "KILL")]
    [InlineData("py", "KILL")]
    [InlineData("R", "INT")]
    [InlineData("py", null)]
    public async Task A_hung_script_and_its_children_end_with_simgrid_or_at_the_timeout(string language, string? signal)
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "Looks into /proc.");
        var launch = $"sleep 600 & echo $PPID $! $TMPDIR > {At("next")}; mv {At("next")} {At("ids")}";
        using var run = Start(Study(
            language,
            language == "R" ? $"fit <- function(data, params) {{ system('{launch}'); repeat {{}} }}"
                : $"import os\ndef fit(data, params):\n  os.system('{launch}')\n  while True: pass",
            signal is null ? "timeout: 2s" : ""));
        await run.Until(() => Task.FromResult(File.Exists(At("ids"))));
        var words = File.ReadAllText(At("ids")).Trim().Split(' ');

        // A process has no command line for a moment while it becomes another program.
        Assert.True(SpinWait.SpinUntil(() => IsAlive(words[0]) && IsAlive(words[1]), TimeSpan.FromSeconds(1)));
        await (signal is null ? Task.CompletedTask : run.Signal(signal));
        Assert.Equal(signal is null ? 1 : signal == "INT" ? 130 : 137, (await run.End()).Code);
        Assert.True(SpinWait.SpinUntil(
            () => !IsAlive(words[0]) && !IsAlive(words[1]) && !Directory.Exists(words[2]), TimeSpan.FromSeconds(30)));
        Assert.Equal(signal is null ? 1 : 0, await Stored());
    }

    // A zombie has ended, and has no command line.
    private static bool IsAlive(string id)
    {
        try
        {
            return File.ReadAllText($"/proc/{int.Parse(id, CultureInfo.InvariantCulture)}/cmdline") != "";
        }
        catch (IOException)
        {
            return false;
        }
    }
}
