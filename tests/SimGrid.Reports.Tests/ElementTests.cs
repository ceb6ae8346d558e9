using SimGrid.Core;
using SimGrid.Numerics.Random;
using SimGrid.Reports.Summaries;
using SimGrid.Storage.Folders;
using SimGrid.Storage.Results;
using SimGrid.Studies.Fitting;

namespace SimGrid.Reports.Tests;

public class ElementTests : StoredWorkspace
{
    private const string Grid = "grid: { n: [10, 20] }";

    private static readonly string[] Names = ["a", "b<&>", "c_1"];

    [Theory]
    [InlineData("--alpha", "0.2")]
    [InlineData("--null", "0.7")]
    [InlineData("--by", "method")]
    [InlineData("--complete")]
    public async Task Each_element_has_the_measures_of_the_same_values_as_a_scalar_to_the_bit(params string[] options)
    {
        await Store(StudyOf(60, "own", "se", "third") + Grid, VectorAndScalars);
        var rows = await Summarize(["--elements", "--reference", "own", .. options]);
        var elements = rows.Where(row => row["target"] == "beta").ToLookup(row => row["element"]);
        Assert.Equal(Names, elements.Select(element => element.Key));
        foreach (var element in elements)
        {
            var scalars = rows.Where(row => row["target"] == element.Key).ToList();
            Assert.Contains(scalars, row => row["metric"] == "rejection" && row["difference_mcse"] != "");
            Assert.Equal(scalars.Select(Numbers), element.Select(Numbers));
        }

        static string Numbers(Dictionary<string, string> row) =>
            string.Join(',', row.Where(cell => cell.Key is not ("target" or "element")).Select(cell => cell.Value));
    }

    [Fact]
    public async Task Elements_that_do_not_fit_in_memory_together_give_the_same_rows()
    {
        await Store(StudyOf(20, "own", "se") + Grid, VectorAndScalars);
        using var ledger = new ResultsFolder(Out).Open();
        var results = ResultSet.Of(new StudyResults(ledger));
        var query = new SummaryQuery { Elements = ElementView.Each, Reference = "se", IsForPeople = true };
        Assert.Equal(Measures(query), Measures(query with { MostElementRows = 1 }));

        List<Measure> Measures(SummaryQuery asked) => [.. new Summary(results, asked).Rows().Select(row => row.Measure)];
    }

    [Fact]
    public async Task Programs_get_coverage_from_standard_errors_and_elements_when_they_ask()
    {
        await Store(StudyOf(4, "m"), fit => Ok(Scored(Pair(fit.Replication, 0) with { Se = [1, 1] }, truth: 0)));
        var unasked = await Summarize();
        Assert.DoesNotContain("element", unasked[0].Keys);
        Assert.Equal(
            ["missing", "mse", "rmse", "mad", "median_ad", "bias", "error_sd", "coverage", "width"],
            unasked.Select(row => row["metric"]));

        // Of the estimates 1, 2, 3 and 4 only the first is within 1.96 of the truth, and every 0 is.
        Assert.Equal(5.0 / 8, Assert.Single(await Summarize("--metric", "coverage")).Number("value"));
        Assert.Equal(["0.25", "1"], (await Summarize("--metric", "coverage", "--elements")).Select(row => row["value"]));
        (await SimGrid("summarize", Out, "--metric", "empirical_se", "--format", "csv")).Expect(2, "add --elements");
    }

    [Theory]
    [InlineData(20, true, true)]
    [InlineData(21, true, false)]
    [InlineData(3, false, false)]
    public async Task People_see_a_short_named_vector_by_element_without_asking(int length, bool isNamed, bool isSplit)
    {
        IReadOnlyList<string> names =
            isNamed ? [.. Enumerable.Range(1, length).Select(i => $"x{i}")] : new NumberedLabels(length);
        var run = await Store(StudyOf(3, "m"), _ => Ok(Scored(Target.Vector("beta", names, new double[length]), truth: 1)));
        var latex = await SimGrid("summarize", Out, "--format", "latex");
        foreach (var shown in new[] { run.Out, latex.Out, await Report() })
        {
            Assert.Equal(isSplit, shown.Contains("beta as a whole", StringComparison.Ordinal));
            Assert.Equal(isSplit, shown.Contains($"x{length}", StringComparison.Ordinal));
        }

        Assert.DoesNotContain("element", (await SimGrid("summarize", Out, "--pooled")).Out, StringComparison.Ordinal);
        (await SimGrid("summarize", Out, "--elements")).Expect(0, $"\n{names[^1]} ");
    }

    [Fact]
    public async Task Element_goes_to_the_rows_or_the_columns_and_pools_scenarios_by_itself()
    {
        await Store(StudyOf(2, "m") + Grid, fit => Ok(Scored(Pair(fit.Scenario + 1, -4), truth: 0)));
        var across = await SimGrid(
            "summarize", Out, "--metric", "bias", "--rows", "n", "--columns", "element", "--format", "markdown");
        across.Expect(0, "| n | a | b |", "| 10 | 1 (0) | -4 (0) |", "| 20 | 2 (0) | -4 (0) |");

        var pooled = await Summarize("--by", "element", "--metric", "bias");
        Assert.Equal([("a", "1.5", "4"), ("b", "-4", "4")], pooled.Select(row => (row["element"], row["value"], row["n"])));
    }

    [Fact]
    public async Task A_flags_mean_is_its_rate_and_its_selection_keeps_its_own_measures()
    {
        await Store(StudyOf(4, "m"), fit => Ok(Scored(Target.Selection("kept", ["a", "b"], [true, fit.Replication == 1]), 1)));
        var rows = await Summarize("--elements", "--metric", "mean,recall");
        Assert.Equal([("a", "1"), ("b", "0.25"), ("", "0.625")], rows.Select(row => (row["element"], row["value"])));
    }

    [Fact]
    public async Task An_element_that_some_fits_leave_out_is_matched_by_name_and_counted_as_missing()
    {
        await Store(StudyOf(5, "m"), fit => Ok(Scored(fit.Replication <= 2 ? Target.Vector("beta", ["b"], [7]) : Pair(1, 2))));
        var rows = await Summarize("--elements", "--metric", "mean,missing");
        Assert.Equal(
            ["b missing 0", "b mean 4", "a missing 2", "a mean 1"],
            rows.Select(row => $"{row["element"]} {row["metric"]} {row["value"]}"));
    }

    [Fact]
    public async Task A_vector_that_is_not_stored_keeps_its_pooled_rows_and_has_no_rate_at_another_alpha()
    {
        var whole = Scored(Pair(1, 2) with { PValue = [0.01, 0.07] }, truth: 0);
        await Store(StudyOf(3, "m"), _ => Ok(whole with { Estimates = null, Truth = null }));
        var asked = await SimGrid(
            "summarize", Out, "--elements", "--alpha", "0.1", "--metric", "bias,rejection", "--format", "csv");
        Assert.Equal(["1.5", ""], asked.Expect(0, "keep: all").Rows().Select(row => row["value"]));
    }

    [Fact]
    public async Task The_exported_estimates_give_the_folders_elements()
    {
        await Store(StudyOf(30, "own", "se"), fit => VectorAndScalars(fit with { Replication = (10 * fit.Replication) + 1 }));
        var file = Write("e.csv", (await Export("estimates")).Out);
        string[] options = ["--elements", "--reference", "own", "--target", "beta", "--alpha", "0.1"];
        var fromFile = (await SimGrid(["summarize", file, "--format", "csv", .. options])).Expect(0).Rows();
        Assert.Equal(await Summarize(options), fromFile);
    }

    private static Target Pair(double a, double b) => Target.Vector("beta", ["a", "b"], [a, b]);

    /// <summary>The same numbers as a vector and as scalars, with gaps in every part and some failures.</summary>
    private static FitRecord VectorAndScalars(MadeUpFit fit)
    {
        var random = new RandomStream((ulong)((fit.Scenario * 100_000) + (fit.Replication * 10) + fit.Method.Length));
        if (fit.Replication % 10 == fit.Method.Length)
        {
            return new FitRecord(FitStatus.Failed, 1) { Message = "no" };
        }

        var estimates = Part(_ => random.Normal());
        var hasIntervals = fit.Method == "own";
        var vector = Target.Vector("beta", Names, estimates) with
        {
            Se = Part(_ => random.Uniform()),
            Lower = hasIntervals ? Part(i => estimates[i] - 1) : null,
            Upper = hasIntervals ? Part(i => estimates[i] + 2) : null,
            PValue = Part(_ => random.Uniform()),
        };
        var scalars = Names.Select((name, i) => Target.Scalar(name, estimates[i]) with
        {
            Se = [vector.Se[i]],
            Lower = hasIntervals ? [vector.Lower![i]] : null,
            Upper = hasIntervals ? [vector.Upper![i]] : null,
            PValue = [vector.PValue[i]],
        });
        return Ok([.. scalars.Prepend(vector).Select(target => Scored(target, truth: 0.3))]);

        double[] Part(Func<int, double> value) => [.. Names.Select((_, i) => random.Uniform() < 0.1 ? double.NaN : value(i))];
    }
}
