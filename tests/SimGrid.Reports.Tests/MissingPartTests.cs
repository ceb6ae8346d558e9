using SimGrid.Core;

namespace SimGrid.Reports.Tests;

public class MissingPartTests : StoredWorkspace
{
    private const double Missing = double.NaN;

    [Fact]
    public async Task Each_measure_counts_the_fits_that_have_what_it_needs()
    {
        Target[] fits =
        [
            Target.Scalar("b", 1) with { Se = [2], PValue = [0.01] },
            Target.Scalar("b", 5) with { Se = [1], PValue = [0.05] },
            Target.Scalar("b", 3),
            Target.Scalar("b", Missing) with { PValue = [0.001] },
        ];
        (await Store(StudyOf(4, "m"), fit => Ok(Scored(fits[fit.Replication - 1], truth: 0))))
            .Expect(0, "rejection", "'b' is missing from 1 fit of 'm'");

        var measures = await Measures();
        Assert.Equal((3, 3), measures["bias"]);
        Assert.Equal((2, 3), measures["empirical_se"]);
        Assert.Equal((Math.Sqrt(2.5), 2), measures["model_se"]);
        Assert.Equal((0.5, 2), measures["coverage"]);
        Assert.Equal((2.0 / 3, 3), measures["rejection"]);
    }

    [Fact]
    public async Task No_standard_error_stands_in_among_intervals_that_the_method_gave()
    {
        var bare = Target.Scalar("b", 0) with { Se = [1] };
        var missing = bare with { Lower = [1], Upper = [2] };
        (await Store(StudyOf(3, "m"), fit => Ok(Scored(fit.Replication == 2 ? missing : bare, truth: 0)))).Expect(0, "[1]");
        Assert.Equal((0, 1), (await Measures())["coverage"]);
    }

    [Fact]
    public async Task A_fit_without_a_truth_is_in_no_spread_of_errors()
    {
        await Store(StudyOf(4, "m"), fit =>
            Ok(Scored(Target.Scalar("b", 100 + fit.Replication), truth: fit.Replication == 4 ? null : 100)));
        var measures = await Measures();
        Assert.Equal((1, 3), measures["empirical_se"]);
        Assert.Equal((102.5, 4), measures["mean"]);
    }

    [Fact]
    public async Task A_one_sided_interval_has_coverage_and_power_and_no_width_in_any_output()
    {
        await Store(StudyOf(40, "m"), fit =>
        {
            var lower = fit.Replication <= 10 ? 2 : double.NegativeInfinity;
            return Ok(Scored(Target.Scalar("b", 3) with { Lower = [lower], Upper = [double.PositiveInfinity] }, truth: 1));
        });
        var measures = await Measures();
        Assert.Equal((0.75, 40), measures["coverage"]);
        Assert.Equal((0.25, 40), measures["power"]);
        Assert.DoesNotContain("width", measures.Keys);

        Assert.Equal("base,m,40,b,,1,3,,-Inf,Inf,,", (await Export("estimates")).Lines[^1]);
        Assert.Equal(30L, DuckDb.Query(Out, "estimates", "SELECT count(*) FROM {0} WHERE isinf(lower) AND se IS NULL")[0][0]);
        var page = await Report();
        Assert.Contains("75.0% of 40 cover", page, StringComparison.Ordinal);
        Assert.DoesNotMatch("NaN|Infinity", page);
    }

    [Fact]
    public async Task Each_value_of_a_category_has_a_share_everywhere_and_is_paired()
    {
        // Only b, and only in the second scenario, ever stops.
        var finished = await Store(StudyOf(8, "a", "b") + "grid: { n: [10, 20] }", fit =>
            Ok(Scored(Target.Category("decision", fit is { Scenario: 1, Method: "b", Replication: <= 2 } ? "stop" : "go"))));
        finished.Expect(0, "share=go", "share=stop");

        var rows = (await Summarize("--reference", "a")).FindAll(row => row["metric"] != "missing");
        Assert.Equal([1, 0, 1, 0, 1, 0, 0.75, 0.25], rows.Select(row => row.Number("value")));
        Assert.Equal(Math.Sqrt(0.25 * 0.75 / 8), rows[^1].Number("mcse"), 1e-15);
        Assert.Equal(("share=stop", "0.25", "8"), (rows[^1]["metric"], rows[^1]["difference"], rows[^1]["pairs"]));
        Assert.Equal(8, (await Summarize("--metric", "share")).Count);
        Assert.Equal(4, (await Summarize("--metric", "share=go")).Count);
        Assert.Contains("decision: share=stop by n", await Report(), StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_table_has_all_its_columns_though_no_fit_fills_them()
    {
        await Store(StudyOf(1, "m") + "grid: { n: [10, 20] }", _ => Ok(Scored(Target.Scalar("b", 1))));

        var header = (await Export("estimates")).Lines[0];
        Assert.EndsWith(",upper,p_value,category", header, StringComparison.Ordinal);
        Assert.EndsWith(",seed,messages", (await Export("fits")).Lines[0], StringComparison.Ordinal);
        var published = DuckDb.Query(Out, "estimates", "SELECT * FROM {0}");
        Assert.Equal([header.Split(',').Length, header.Split(',').Length], published.Select(row => row.Length));
    }

    private async Task<Dictionary<string, (double Value, int Fits)>> Measures() => (await Summarize())
        .Where(row => row["value"] != "")
        .ToDictionary(row => row["metric"], row => (row.Number("value"), (int)row.Number("n")));
}
