using SimGrid.Studies.Planning;

namespace SimGrid.Studies.Tests.Design;

public class CommonDrawTests : Workspace
{
    private const string Independent = """
        name: study
        replications: 3
        data: { generator: linear }
        grid: { n: [10, 11], slope: [0, 5] }
        methods: { ols: { model: ols } }

        """;

    private const string Shared = Independent + "common: [slope]";

    [Fact]
    public void Scenarios_share_their_noise_only_across_the_common_factor()
    {
        using var plan = Load(Shared);
        var flat = plan.Sample(0, 1).Data.Rows;
        var steep = plan.Sample(1, 1).Data.Rows;
        var x = flat.Covariates[0].Values;
        Assert.Equal<double>(x, steep.Covariates[0].Values);
        Assert.All(x.Index(), row => Assert.Equal(5 * row.Item, steep.Response[row.Index] - flat.Response[row.Index], 1e-12));
        Assert.NotEqual(x[0], plan.Sample(2, 1).Data.Rows.Covariates[0].Values[0]);
        Assert.NotEqual(x[0], plan.Sample(0, 2).Data.Rows.Covariates[0].Values[0]);
        Assert.Equal(4, plan.Layout.Scenarios.DistinctBy(scenario => scenario.Key).Count());
    }

    [Fact]
    public async Task Adding_it_outdates_every_fit_and_says_why()
    {
        (await Run(Independent)).Expect(0);
        (await Run(Shared)).Expect(0, "0 new, 12 outdated", "common changed from unset to [slope]");
        (await Plan(Shared, "--set", "grid.slope=[0, 2, 5]")).Expect(0, "12 done, 0 failed, 6 new");
    }

    [Fact]
    public async Task What_pools_over_it_says_that_its_standard_errors_are_in_doubt()
    {
        (await Run(Shared)).Expect(0);
        (await SimGrid("summarize", Out, "--by", "n")).Expect(0, "this pools the levels of slope");
        Assert.DoesNotContain("pools", (await SimGrid("summarize", Out, "--by", "slope")).Error, StringComparison.Ordinal);
        Assert.DoesNotContain("pools", (await SimGrid("summarize", Out)).Error, StringComparison.Ordinal);
        (await SimGrid("report", Out)).Expect(0);
        var report = await File.ReadAllTextAsync(Path.Combine(Out, "report.html"), TestContext.Current.CancellationToken);
        Assert.Contains("The levels of slope share their draws", report, StringComparison.Ordinal);
    }

    [Fact]
    public void Fixing_the_factor_at_a_level_keeps_that_levels_key()
    {
        using var varied = Load(Shared);
        using var held = Load(Shared, new StudyOverrides { Sets = ["grid.slope=null", "data.slope=5"] });
        Assert.Equal(varied.Layout.Scenarios[1].Key, held.Layout.Scenarios[0].Key);
    }

    [Fact]
    public async Task Rows_that_share_nothing_get_a_warning() =>
        (await Plan(Shared, "--set", "grid=[{ n: 10, slope: 0 }, { n: 11, slope: 5 }]"))
            .Expect(0, "study.yaml:6: no two scenarios differ only in slope");

    [Fact]
    public void A_name_that_is_no_factor_is_refused() =>
        Assert.Equal("study.yaml:6: unknown factor 'slop'; did you mean 'slope'?", Refusal(Independent + "common: slop"));
}
