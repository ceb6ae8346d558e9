namespace SimGrid.Scripts.Tests;

[Trait("Tier", "Slow")]
public class TroubleTests : OwnCode
{
    private const string Typo = """
        fit <- function(data, params) {
          Sys.sleep(0.001)
          list(slope = coef(modle)[[2]])
        }
        """;

    [Fact]
    public async Task A_typo_shows_at_once_and_is_one_error()
    {
        var run = (await Run(Study("R", Typo, replications: 100), "--keep-going"))
            .Expect(1, "0 done, 100 failed.", "100 x object 'modle' not found");
        var beforeEnd = run.Error[..run.Error.IndexOf("Finished", StringComparison.Ordinal)];
        Assert.Contains("First failure of 'm': object 'modle' not found", beforeEnd, StringComparison.Ordinal);
        Assert.Contains("--method m --replication ", beforeEnd, StringComparison.Ordinal);
        Assert.Single((await Export("fits")).Rows().Select(row => row["message"]).Distinct());
    }

    [Fact]
    public async Task A_typo_is_set_aside_until_it_is_fixed()
    {
        (await Run(Study("R", Typo, replications: 100)))
            .Expect(1, "0 done, 20 failed, 80 set aside", "20 x object 'modle' not found");
        (await Run(Study("R", LmInR, replications: 100))).Expect(0, "100 done, 0 failed.");
    }

    [Fact]
    public async Task A_failure_shows_while_a_slow_fit_of_its_block_runs()
    {
        var slow = Script("R", "fit <- function(data, params) Sys.sleep(600)", "slow");
        var study = await Own("R", DrawsInR + "fit <- function(data, params) stop('no luck')", replications: 5);
        using var run = Start(study + $"  slow: {{ script: {slow} }}", "--workers", "1");
        await run.UntilSays("First failure of 'm': no luck");
        Assert.Equal(1, await Stored());
    }

    [Theory]
    [InlineData("1")]
    [InlineData("3")]
    public async Task Successes_after_the_twentieth_failure_are_never_stored(string workers)
    {
        const string Fit = """
            def fit(data, params, scenario, replication):
                case = scenario["case"]
                if case == "late" and replication <= 20: raise ValueError(f"only {replication} rows")
                if case == "in_time" and replication < 20: raise ValueError("not yet")
                if case == "unlike" and replication <= 20: raise ValueError("odd" if replication % 2 else "even")
                return {"mu": 0}
            """;
        var study = await Own("py", DrawsInPython + Fit, replications: 400) + "grid: { case: [fine, in_time, unlike, late] }";
        (await Run(study, "--workers", workers)).Expect(1, "set aside in case=late, with 380 fits", "ValueError: only # rows");
        Assert.Equal(
            [("fine", 400), ("in_time", 400), ("unlike", 400), ("late", 20)],
            (await Export("fits")).Rows().CountBy(row => row["case"]).Select(count => (count.Key, count.Value)));
    }

    [Fact]
    public async Task Singular_fits_are_counted_apart_from_warnings()
    {
        await Needs("R", "lme4");
        const string Mixed = """
            fit <- function(data, params) {
              warning("max|grad| = ", runif(1))
              if (data$x[1] > 0) warning("did not converge")
              model <- lme4::lmer(y ~ x + (1 | g), cbind(data, g = gl(5, 1, nrow(data))))
              list(singular = lme4::isSingular(model))
            }
            """;
        var run = await Run(Study("R", Mixed, replications: 12), "--workers", "1");
        var singular = await Values("singular");
        Assert.InRange(singular.Sum(), 1, 11);
        run.Expect(0, "lists:\n  12 x max|grad| = #\n", " x did not converge", $"{singular.Sum()} x boundary (singular) fit");

        var fits = await Export("fits");
        Assert.StartsWith("scenario,method,replication,status,message,warnings,seconds,worker,seed,messages\n", fits.Out);
        Assert.Equal(
            singular,
            fits.Rows().Select(row => row["messages"].StartsWith("boundary", StringComparison.Ordinal) ? 1.0 : 0));
    }

    [Fact]
    public async Task Messages_are_bounded_and_leave_out_what_only_the_first_fit_would_get()
    {
        const string Chatty = """
            generate <- function(params) { message("drawn"); list(data = 1, truth = list(mu = 0)) }
            setHook(packageEvent("splines", "onLoad"), function(...) message("loaded"))
            fit <- function(data, params, replication) {
              require(paste0("spl", "ines"), character.only = TRUE)
              for (step in 1:200) message("iteration ", step)
              for (letter in letters) message("trying ", letter)
              message(strrep("x", 1e5))
              message("caf\xe9")
              message("")
              if (replication == 2) stop("gave up")
              list(mu = 0)
            }
            """;
        (await Run(await Own("R", Chatty, replications: 3), "--workers", "1")).Expect(1, "3 fits gave messages in R");
        var fits = (await Export("fits")).Rows();
        Assert.All(fits, fit => Assert.Equal("", fit["warnings"]));
        var lines = Assert.Single(fits.Select(fit => fit["messages"]).Distinct()).Split('\n');
        Assert.Equal(["the generator: drawn", "iteration 1", "trying a"], lines[..3]);
        Assert.Equal(["trying z", new string('x', 300), "caf<e9>"], lines[^3..]);
        Assert.Equal(11, lines.Length);
        (await SimGrid("replay", Out, "--replication", "3")).Expect(0, "message: iteration 1", "identical");
    }
}
