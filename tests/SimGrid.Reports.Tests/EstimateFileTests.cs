using MathNet.Numerics.Statistics;
using SimGrid.Inputs.Text;
using SimGrid.Numerics.Random;

namespace SimGrid.Reports.Tests;

public class EstimateFileTests : Workspace
{
    private const string Uneven = """
        method,replication,estimate,se,theta
        a,1,1,0.5,0
        a,2,2,,1
        a,3,6,1,2
        a,4,3,2,3
        b,4,7,1,3
        b,2,NA,1,1
        b,3,4,1,2
        b,1,2,1,0
        b,5,9,1,4
        """;

    private static readonly Dictionary<string, string> InRsimsum = new()
    {
        ["thetamean"] = "mean",
        ["thetamedian"] = "median",
        ["se2mean"] = "mean_variance",
        ["se2median"] = "median_variance",
        ["rbias"] = "relative_bias",
        ["empse"] = "empirical_se",
        ["relprec"] = "relative_precision",
        ["modelse"] = "model_se",
        ["relerror"] = "relative_error",
        ["cover"] = "coverage",
        ["becover"] = "bias_eliminated_coverage",
    };

    [Fact]
    public async Task Every_measure_and_its_error_equal_rsimsums()
    {
        var expected = new Outcome(0, File.ReadAllText(ReferenceData.Require("reference/expected/misim.csv")), "").Rows();
        var ours = await Measures(ReferenceData.Require("data/misim.csv"), "--truth", "0.5", "--reference", "CC");
        Assert.Equal(45, expected.Count);
        foreach (var row in expected)
        {
            var measure = row["measure"];
            if (measure == "nsim")
            {
                Assert.Equal(row.Number("value"), ours[$"{row["method"]} bias"].Number("n"));
                continue;
            }

            var own = ours[$"{row["method"]} {InRsimsum.GetValueOrDefault(measure, measure)}"];
            Assert.Equal(row.Number("value"), own.Number("value"), 1e-9);
            if (row["mcse"] != "")
            {
                Assert.Equal(row.Number("mcse"), own.Number("mcse"), 1e-9);
            }
            else if (!measure.EndsWith("mean", StringComparison.Ordinal))
            {
                Assert.Empty(own["mcse"]);
            }
        }
    }

    [Fact]
    public async Task Each_measure_uses_the_fits_that_have_what_it_needs_and_pairs_go_by_replication()
    {
        var rows = await Measures(Write("t.csv", Uneven), "--truth", "1", "--reference", "a");
        Assert.Equal((2, "4", "0"), (rows["a bias"].Number("value"), rows["a bias"]["n"], rows["a bias"]["failed"]));
        Assert.Equal((4.5, "4", "1"), (rows["b bias"].Number("value"), rows["b bias"]["n"], rows["b bias"]["failed"]));
        Assert.Equal((Math.Sqrt(5.25 / 3), "3"), (rows["a model_se"].Number("value"), rows["a model_se"]["n"]));
        Assert.Equal((2.0 / 3, "3"), (rows["a coverage"].Number("value"), rows["a coverage"]["n"]));
        Assert.Equal(100 * ((Math.Sqrt(5.25 / 3) / new[] { 1.0, 6, 3 }.StandardDeviation()) - 1),
            rows["a relative_error"].Number("value"), 1e-12);

        // Replications 1, 3 and 4: b - a is 1, -2 and 4.
        Assert.Equal(("3", 1), (rows["b bias"]["pairs"], Math.Round(rows["b bias"].Number("difference"), 12)));
        Assert.Equal(3 / Math.Sqrt(3), rows["b bias"].Number("difference_mcse"), 1e-12);
        Assert.Equal(("3", 0), (rows["b relative_precision"]["n"], Math.Round(rows["b relative_precision"].Number("value"), 10)));
        Assert.Equal("", rows["a bias"]["difference"]);
    }

    [Fact]
    public async Task A_truth_of_zero_has_no_relative_bias_and_one_that_varies_is_taken_row_by_row()
    {
        var zero = await Measures(Write("t.csv", Uneven), "--truth", "0");
        Assert.Equal(("", "3"), (zero["a relative_bias"]["value"], zero["a bias"]["value"]));

        // The errors of a are 1, 1, 4 and 0. Less their mean, those with an se are -1, 5 and -4 thirds.
        var varying = await Measures(At("t.csv"), "--truth", "theta");
        Assert.Equal((1.5, Math.Sqrt(3), 4.5),
            (varying["a bias"].Number("value"), varying["a empirical_se"].Number("value"), varying["a mse"].Number("value")));
        Assert.Equal(
            (1.0 / 3, 2.0 / 3), (varying["a coverage"].Number("value"), varying["a bias_eliminated_coverage"].Number("value")));
    }

    [Fact]
    public async Task The_errors_of_paired_differences_match_their_spread_over_many_studies()
    {
        var random = new RandomStream(41);
        var lines = from study in Enumerable.Range(0, 300)
                    from replication in Enumerable.Range(0, 200)
                    let common = random.Normal()
                    from method in "ab"
                    let estimate = common + (random.Normal() * (method == 'a' ? 0.3 : 0.8))
                    select FormattableString.Invariant(
                        $"{study},{method},{replication},{estimate},{0.5 + random.Uniform()}");
        var file = Write("t.csv", string.Join('\n', lines.Prepend("study,arm,rep,b,s")));
        var rows = (await SimGrid(
            "summarize", file, "--truth", "0", "--by", "study", "--reference", "a", "--format", "csv", "--method-column", "arm",
            "--replication-column", "rep", "--estimate-column", "b", "--se-column", "s")).Expect(0).Rows();
        var metrics = rows.Where(row => row["difference_mcse"] != "").GroupBy(row => row["metric"]).ToList();
        Assert.Superset(new HashSet<string> { "rmse", "empirical_se", "relative_error", "model_se", "coverage" },
            metrics.Select(each => each.Key).ToHashSet());

        // An SD from 300 values is good to 4%, and this allows four times that.
        foreach (var studies in metrics)
        {
            var claimed = studies.Average(row => row.Number("difference_mcse"));
            var seen = studies.Select(row => row.Number("difference")).StandardDeviation();
            Assert.Equal(1, claimed / seen, 0.16);
        }
    }

    [Theory]
    [InlineData("b,5,", "b,4,", "t.csv:10: line 6 has the same method and replication")]
    [InlineData("estimate", "est", "Name it with --estimate-column")]
    [InlineData("6,1,", "6,-1,", "t.csv:4: this row has a negative se")]
    [InlineData("6,1,", "Inf,1,", "t.csv:4: column 'estimate' must hold numbers")]
    public async Task A_faulty_file_is_refused_with_its_line(string original, string edit, string message) =>
        (await SimGrid("summarize", Write("t.csv", Uneven.Replace(original, edit, StringComparison.Ordinal)), "--truth", "1"))
            .Expect(2, message);

    [Fact]
    public async Task P_values_give_a_rejection_rate_beside_estimates_or_alone()
    {
        var both = Write("t.csv", "replication,estimate,p.value\n1,1,0.01\n2,2,0.07\n3,3,0.5\n4,4,NA");
        Assert.Equal(1.0 / 3, (await Measures(both, "--truth", "0"))["all rejection"].Number("value"));
        (await SimGrid("summarize", both, "--truth", "0")).Expect(0, "rejection", "0.33 (0.27) [3]");
        Assert.Equal(2.0 / 3, (await Measures(both, "--truth", "0", "--alpha", "0.1"))["all rejection"].Number("value"));

        var alone = Write("p.csv", "replication,p,verdict\n1,0.01,go\n2,0.2,stop\n3,0.3,stop\n4,0.4,stop");
        var rows = await Measures(alone, "--p-value-column", "p", "--category-column", "verdict", "--metric", "rejection,share");
        Assert.Equal(("0.25", "0.75"), (rows["all rejection"]["value"], rows["all share=stop"]["value"]));
    }

    [Theory]
    [InlineData("<0.001", "t.csv:3: column 'p_value' must hold numbers")]
    [InlineData("7", "t.csv:3: a p-value must be from 0 to 1")]
    public async Task Faulty_p_values_stop_only_a_summary_that_asks_for_them(string cell, string message)
    {
        var file = Write("t.csv", $"replication,estimate,p_value\n1,1,0.5\n2,2,{cell}");
        (await SimGrid("summarize", file, "--truth", "0")).Expect(0, "its p-values are not used", message, "bias");
        (await SimGrid("summarize", file, "--truth", "0", "--metric", "rejection")).Expect(2, message);
    }

    [Fact]
    public async Task A_column_of_terms_gives_elements_and_extreme_ones_go_by_the_files_own_replications()
    {
        var lines = Enumerable.Range(101, 20).Select(id => $"{id},x,{(id == 107 ? 9000 : id % 5)},0\n{id},z,{id % 2},1");
        var file = Write("t.csv", string.Join('\n', lines.Prepend("replication,term,estimate,truth")));
        (await SimGrid("summarize", file, "--element-column", "term", "--metric", "bias"))
            .Expect(0, "z        all       20       0  -0.50 (0.11)", "'estimate[x]'", "(replication 107)");
    }

    [Theory]
    [InlineData("-Inf", "Inf")]
    [InlineData("-inf", "inf")]
    [InlineData("-Infinity", "Infinity")]
    public async Task A_one_sided_interval_has_coverage_and_no_width(string below, string above)
    {
        var file = Write("t.csv", $"replication,estimate,lower,upper\n1,1,{below},2\n2,2,1,{above}\n3,0,-1,2\n4,0,-1,4");
        var rows = await Measures(file, "--truth", "0");
        Assert.Equal(("0.75", "4", "2"), (rows["all coverage"]["value"], rows["all width"]["value"], rows["all width"]["n"]));
    }

    [Fact]
    public async Task Labels_that_look_alike_are_warned_of_in_methods_and_factors()
    {
        var file = Write("t.csv", "method,arm,replication,estimate\nComplete,a,1,1\nCOMPLETE,A,1,1\nComplete.,a,1,1");
        (await SimGrid("summarize", file, "--truth", "0", "--by", "arm"))
            .Expect(0, "look alike but are kept apart: Complete, COMPLETE, Complete.", "'arm' has values");
    }

    [Theory]
    [InlineData("Total")]
    [InlineData("Grand total")]
    [InlineData("SUM:")]
    public async Task A_spreadsheets_row_of_totals_is_not_taken_for_a_method(string label)
    {
        var file = Write("t.csv", $"method,replication,estimate\na,1,1\na,2,2\n{label},3,3");
        (await SimGrid("summarize", file, "--truth", "0")).Expect(2, $"t.csv:4: the last row, '{label}', is no fit");
    }

    [Fact]
    public async Task A_file_whose_encoding_is_not_clear_is_read_once_the_option_names_it()
    {
        const string text = "method,replication,estimate\nŁódź,1,1\nGdańsk,1,2\n";
        File.WriteAllBytes(At("t.csv"), TextFile.Named("cp1250")!.GetBytes(text));
        string[] command = ["summarize", At("t.csv"), "--truth", "0", "--metric", "bias", "--format", "csv"];
        (await SimGrid(command)).Expect(2, "t.csv:2: this line is not UTF-8", "'--encoding ");
        (await SimGrid([.. command, "--encoding", "polish"])).Expect(2, "unknown encoding 'polish'");
        var summary = await SimGrid([.. command, "--encoding", "windows-1250"]);
        Assert.Equal(["Łódź", "Gdańsk"], summary.Expect(0).Rows().Select(row => row["method"]));
    }

    [Fact]
    public async Task A_parquet_table_of_estimates_gives_what_its_folder_gives()
    {
        (await Run(Ols, "--set", "grid.n=[10]")).Expect(0);
        var fromFile = await Measures(Path.Combine(Out, "estimates", "part-001.parquet"));
        Assert.Equal((await Summarize()).Select(row => (row["value"], row["mcse"])),
            fromFile.Values.Select(row => (row["value"], row["mcse"])));
    }

    private async Task<Dictionary<string, Dictionary<string, string>>> Measures(params string[] arguments) =>
        (await SimGrid(["summarize", .. arguments, "--format", "csv"])).Expect(0).Rows()
            .ToDictionary(row => $"{row["method"]} {row["metric"]}");
}
