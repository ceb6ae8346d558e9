using System.Globalization;
using System.Text.Json;
using MathNet.Numerics.Statistics;
using SimGrid.Reports.Tables;

namespace SimGrid.Reports.Tests;

public class SummaryTests : Workspace
{
    [Fact]
    public async Task Ols_matches_theory_over_ten_thousand_replications()
    {
        (await Run(Ols, "--replications", "10000", "--set", "grid.n=[10, 50]", "--set", "data.sigma=2")).Expect(0);
        var rows = await Summarize();
        foreach (var n in new[] { 10, 50 })
        {
            // With a standard normal x, the slope's variance is sigma^2 E[1 / Sxx] = sigma^2 / (n - 3).
            var variance = 4.0 / (n - 3);
            (string, double)[] theories = [("coverage", 0.95), ("mse", variance), ("bias", 0), ("rmse", Math.Sqrt(variance))];
            foreach (var (metric, theory) in theories)
            {
                var row = rows.Single(row => row["grid_n"] == $"{n}" && row["metric"] == metric);
                Assert.Equal(("10000", "0"), (row["n"], row["failed"]));
                Assert.Equal(theory, row.Number("value"), 3 * row.Number("mcse"));
            }
        }

        Assert.Equal(Math.Sqrt(0.95 * 0.05 / 10000), rows.First(row => row["metric"] == "coverage").Number("mcse"), 0.0002);
    }

    [Fact]
    public async Task Means_and_errors_equal_those_of_the_exported_rows()
    {
        (await Run(Ols)).Expect(0);
        var values = (await Export("metrics")).Rows().Where(row => row["n"] == "20" && row["value"] != "")
            .ToLookup(row => row["metric"], row => row.Number("value"));
        var summary = (await Summarize()).Where(row => row["scenario"] == "n=20").ToDictionary(row => row["metric"]);
        foreach (var metric in new[] { "mse", "mad", "bias", "width" })
        {
            Assert.Equal(values[metric].Mean(), summary[metric].Number("value"), 1e-14);
            Assert.Equal(values[metric].StandardDeviation() / Math.Sqrt(20), summary[metric].Number("mcse"), 1e-14);
        }

        var coverage = values["coverage"].Mean();
        Assert.Equal(Math.Sqrt(coverage * (1 - coverage) / 20), summary["coverage"].Number("mcse"), 1e-14);

        // A scalar's spread is across replications: the mean of its per-fit rmse would be its mad.
        Assert.Equal(Math.Sqrt(values["mse"].Mean()), summary["rmse"].Number("value"), 1e-14);
        Assert.Equal(values["bias"].StandardDeviation(), summary["error_sd"].Number("value"), 1e-14);
        Assert.DoesNotContain("median_ad", summary.Keys);
    }

    [Fact]
    public async Task Pooling_does_not_count_differences_between_scenarios_as_error()
    {
        (await Run(Ols, "--set", "grid.sigma=[1, 100]")).Expect(0);
        var apart = (await Summarize("--metric", "width")).Where(row => row["grid_n"] == "10").ToList();
        var pooled = (await Summarize("--by", "n,method", "--metric", "width"))[0];
        Assert.Equal(("n=10", "40"), (pooled["scenario"], pooled["n"]));
        Assert.Equal(apart.Average(row => row.Number("value")), pooled.Number("value"), 1e-12);
        Assert.Equal(Math.Sqrt(apart.Sum(row => Math.Pow(row.Number("mcse"), 2))) / 2, pooled.Number("mcse"), 1e-12);
    }

    [Fact]
    public async Task One_replication_has_a_value_and_no_error()
    {
        (await Run(Ols, "--replications", "1")).Expect(0);
        var first = JsonElement.Parse((await SimGrid("summarize", Out, "--format", "json", "--metric", "mse")).Expect(0).Out)[0];
        Assert.Equal((10, 1), (first.GetProperty("grid_n").GetInt32(), first.GetProperty("n").GetInt32()));
        Assert.Equal((JsonValueKind.Number, JsonValueKind.Null),
            (first.GetProperty("value").ValueKind, first.GetProperty("mcse").ValueKind));
    }

    [Theory]
    [InlineData("--by", "m", "unknown factor 'm'; did you mean 'n'?")]
    [InlineData("--target", "slop", "unknown target 'slop'; did you mean 'slope'?")]
    [InlineData("--metric", "covrage", "unknown metric 'covrage'; did you mean 'coverage'?")]
    [InlineData("--format", "tex", "unknown format 'tex'")]
    public async Task A_query_for_what_is_not_there_is_an_error(string option, string value, string message)
    {
        (await Run(Ols)).Expect(0);
        Assert.Empty((await SimGrid("summarize", Out, option, value)).Expect(2, message).Out);
    }

    [Fact]
    public async Task Labels_stay_text_in_every_format()
    {
        const string label = "=a_b%|<i>,\"x\"'); DROP TABLE fits;--";
        (await Run(Ols.Replace("  ols:", $"  {JsonSerializer.Serialize(label)}:", StringComparison.Ordinal))).Expect(0, label);
        Assert.Equal("'" + label, (await Summarize())[0]["method"]);
        Assert.Equal(label,
            JsonElement.Parse((await SimGrid("summarize", Out, "--format", "json")).Out)[0].GetProperty("method").GetString());
        Assert.Equal(label, DuckDb.Query(Out, "fits", "SELECT DISTINCT method FROM {0}")[0][0]);
        (await SimGrid("summarize", Out, "--format", "markdown")).Expect(0, @"| =a\_b%\|\<i\>,");
        (await SimGrid("summarize", Out, "--format", "latex"))
            .Expect(0, @"& =a\_b\%\textbar{}\textless{}i\textgreater{},", @"empirical\_se");
    }

    [Theory]
    [InlineData("de-DE")]
    [InlineData("tr-TR")]
    [InlineData("sv-SE")]
    public async Task Output_is_the_same_in_every_culture(string culture)
    {
        var expected = await Everything(CultureInfo.InvariantCulture);
        Assert.Equal(expected, await Everything(CultureInfo.GetCultureInfo(culture)));

        async Task<string[]> Everything(CultureInfo current)
        {
            CultureInfo.CurrentCulture = current;
            var run = await Run(Ols, "--set", "grid.slope=[-0.5, 1234.5]", "--set", "seed=-3");
            string[] formats = ["table", "csv", "json", "markdown", "latex"];
            var summaries = await Task.WhenAll(formats.Select(format => SimGrid("summarize", Out, "--format", format)));
            Outcome[] all =
                [run, .. summaries, await Export("estimates"), await SimGrid("status", Out), await SimGrid("describe", "ols")];
            Directory.Delete(Out, recursive: true);
            return [.. all.Select(outcome => outcome.Expect(0).Out)];
        }
    }

    [Theory]
    [InlineData(0.95123, 0.02163, "0.951 (0.022)")]
    [InlineData(12345.6, 210.0, "12346 (210)")]
    [InlineData(-0.00001, 0.05, "0.000 (0.050)")]
    [InlineData(1.234567e-12, 3.3e-14, "1.235e-12 (3.3e-14)")]
    [InlineData(1.0, 0.0, "1 (0)")]
    [InlineData(0.23406210, null, "0.234062")]
    [InlineData(null, null, "-")]
    public void Digits_follow_the_monte_carlo_error(double? value, double? mcse, string text) =>
        Assert.Equal(text, WideTable.Format(value, mcse));
}
