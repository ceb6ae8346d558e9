using System.Text.Json;
using SimGrid.Core;
using SimGrid.Studies.Fitting;

namespace SimGrid.Reports.Tests;

public class SharedCallTests : StoredWorkspace
{
    [Fact]
    public async Task The_methods_of_one_call_are_paired_share_its_seconds_and_fail_with_it()
    {
        var finished = await Store(StudyOf(4, "m"), fit => fit.Replication switch
        {
            1 => new FitRecord(FitStatus.Failed, 1) { Message = "no luck" },
            2 => Ok(Of("mean", 2), new ScoredTarget("mu", false, []) { Method = "median" }),
            _ => Ok(Of("mean", fit.Replication), Of("median", fit.Replication + 1), Scored(Target.Scalar("rows", 9))),
        });
        finished.Expect(1, "--method median --replication 2");

        var fits = (await Export("fits")).Rows();
        Assert.Equal(
            ["mean failed", "mean ok", "mean ok", "mean ok", "median failed", "median failed", "median ok", "median ok"],
            fits.Select(row => $"{row["method"]} {row["status"]}"));
        Assert.All(fits, row => Assert.Equal("0.5", row["seconds"]));
        Assert.Equal(4L, DuckDb.Query(Out, "estimates", "SELECT count(*) FROM {0} WHERE target = 'rows'")[0][0]);

        foreach (var reference in new[] { "mean", "m/mean" })
        {
            var median = (await Summarize("--reference", reference, "--metric", "bias"))[^1];
            Assert.Equal(("median", "2", "2"), (median["method"], median["n"], median["failed"]));
            Assert.Equal(("1", "2"), (median["difference"], median["pairs"]));
        }

        Assert.Contains("1 scenario, 2 methods, 8 fits", await Report(), StringComparison.Ordinal);
        (await SimGrid("replay", Out, "--method", "m/median", "--replication", "3")).Expect(0, "base, median, replication 3");
        (await SimGrid("replay", Out, "--method", "medain", "--replication", "3")).Expect(2, "did you mean 'median'?");
    }

    [Fact]
    public async Task A_value_that_another_method_has_is_labelled_with_its_call()
    {
        var study = StudyOf(1, "a", "b", "plain");
        await Store(study, fit => fit.Method switch
        {
            "a" => Ok(Of("own", 1), Of("both", 2), Of("plain", 3)),
            "b" => Ok(Of("both", 4), Of("b", 5)),
            _ => Ok(Of(null, 6)),
        });
        var labels = (await Export("estimates")).Rows().Select(row => row["method"]);
        Assert.Equal(["own", "a/both", "a/plain", "b/both", "b", "plain"], labels);
        (await Plan(study, "--only", "method=own")).Expect(0, "methods: a\n");
        (await Plan(study, "--only", "method=b/both")).Expect(0, "methods: b\n");
    }

    [Theory]
    [InlineData(0, 10)]
    [InlineData(100, 30)]
    public async Task A_stopping_rule_waits_for_every_method_of_a_call(double noise, int replications)
    {
        const string Rule = "{ min: 10, max: 30, until: { target: mu, metric: bias, mcse: 0.1 } }";
        var study = StudyOf(1, "m").Replace("replications: 1", $"replications: {Rule}", StringComparison.Ordinal);
        await Store(study, fit => Ok(Of("steady", 50), Of("noisy", noise * (fit.Replication % 2))));
        Assert.Equal(2 * replications, DuckDb.Count(Out, "fits"));
    }

    [Fact]
    public async Task Names_from_a_script_stay_text_in_every_output()
    {
        const string Name = "=<b>\e[2J\\x_%|\"{0}\"";
        var vector = Target.Vector($"{Name}v", [Name, "b"], [1, 2]) with { Method = Name };
        var finished = await Store(StudyOf(2, "m"), _ => Ok(Scored(Target.Category(Name, Name)), Scored(vector, truth: 0)));
        Assert.DoesNotContain('\e', finished.Expect(0).Out + finished.Error);

        var estimates = (await Export("estimates")).Rows();
        Assert.All(["method", "target", "category"], column => Assert.Equal($"'{Name}", estimates[0][column]));
        Assert.Equal($"'{Name}", estimates[1]["element"]);
        Assert.Equal(Name, DuckDb.Query(Out, "estimates", "SELECT max(category) FROM {0}")[0][0]);

        var json = JsonElement.Parse((await SimGrid("summarize", Out, "--format", "json")).Out).EnumerateArray();
        Assert.Equal(["missing", $"share={Name}"], json.Take(2).Select(row => row.GetProperty("metric").GetString()));
        (await SimGrid("summarize", Out, "--format", "markdown")).Expect(0, @"share==\<b\> \[2J\\x\_%\|");
        (await SimGrid("summarize", Out, "--format", "latex"))
            .Expect(0, @"share==\textless{}b\textgreater{} {[}2J\textbackslash{}x\_\%\textbar{}");

        var page = await Report();
        Assert.Contains("share==&lt;b&gt;", page, StringComparison.Ordinal);
        Assert.DoesNotMatch("=<b>|\e", page);
    }

    private static ScoredTarget Of(string? method, double estimate) =>
        Scored(Target.Scalar("mu", estimate) with { Method = method }, truth: 0);
}
