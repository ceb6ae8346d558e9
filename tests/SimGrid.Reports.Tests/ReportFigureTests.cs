using System.Net;
using System.Text.RegularExpressions;
using SimGrid.Core;
using SimGrid.Numerics.Random;
using SimGrid.Studies.Fitting;

namespace SimGrid.Reports.Tests;

public partial class ReportFigureTests : StoredWorkspace
{
    [Fact]
    public async Task A_study_of_tests_has_power_curves_in_facets_histograms_and_scatters()
    {
        await Store(StudyOf(25, "a", "b") + "grid: { n: [10, 20], slope: [0, 1, 2] }", fit =>
        {
            var random = new RandomStream((ulong)((fit.Scenario * 1000) + fit.Replication));
            return Ok(Scored(Target.Scalar("slope", random.Normal()) with { PValue = [random.Uniform()] }, truth: 0));
        });
        (await SimGrid("report", Out, "--alpha", "0.1", "--reference", "b")).Expect(0);
        var html = File.ReadAllText(Path.Combine(Out, "report.html"));
        var captions = Captions(html);
        Assert.Equal(["slope: rejection by slope, at n=10.", "slope: rejection by slope, at n=20."], captions.Take(2));
        Assert.Contains("alpha = 0.1", html, StringComparison.Ordinal);
        Assert.Contains("slope: 25 p-values of a at n=10,slope=0.", captions);
        Assert.Contains("slope: a against b at n=10,slope=0, in 25 replications.", captions);
    }

    [Fact]
    public async Task Rows_that_cross_nothing_are_drawn_one_by_one_and_never_averaged()
    {
        const string Rows = "grid: [{ n: 10, slope: 0 }, { n: 20, slope: 1 }, { n: 20, slope: 2 }, { n: 30, slope: 3 }]";
        await Store(StudyOf(2, "m") + Rows, fit => Ok(Scored(Target.Scalar("slope", fit.Scenario + fit.Replication), truth: 0)));
        var captions = Captions(await Report());
        Assert.Contains("slope: bias by scenario.", captions);
        Assert.DoesNotContain(captions, caption => caption.Contains("averaged", StringComparison.Ordinal));
    }

    [Fact]
    public async Task Each_element_has_a_panel()
    {
        await Store(StudyOf(2, "m") + "grid: { n: [10, 20] }", fit =>
            Ok(Scored(Target.Vector("beta", ["a", "<b>"], [fit.Replication, fit.Scenario]), truth: 0)));
        var html = await Report();
        Assert.Superset(new HashSet<string> { "beta[a]: bias by n.", "beta[<b>]: bias by n." }, Captions(html).ToHashSet());
        Assert.DoesNotContain("[<b>]", html, StringComparison.Ordinal);
    }

    // On the full cross the biases are 3x + 2y + xz, where each factor is -1 or 1, and so the shares are 9, 4 and 1 in 14.
    // With one scenario left out they are those of R's anova(lm(bias ~ (x + y + z + method)^2)).
    [Theory]
    [InlineData("", "64.3%", "28.6%", "7.1%")]
    [InlineData("exclude: { n: 10, slope: 0, intercept: 0 }", "58.7%", "34.4%", "5.7%")]
    public async Task Variation_is_shared_out_among_factors_and_pairs(string exclude, string x, string y, string xz)
    {
        var study = StudyOf(2, "a", "b", "c") + $"grid: {{ n: [10, 20], slope: [0, 1], intercept: [0, 1] }}\n{exclude}";
        await Store(study, fit => Biased(exclude == "" ? fit.Scenario : fit.Scenario + 1));
        var shares = Share().Matches(await Report())
            .ToDictionary(row => WebUtility.HtmlDecode(row.Groups[1].Value), row => row.Groups[2].Value);
        Assert.Equal((x, y, xz), (shares["n"], shares["slope"], shares["n × intercept"]));
        Assert.Equal(("0.0%", "0.0%"), (shares["method"], shares["all the rest"]));

        static FitRecord Biased(int position)
        {
            var bias = (3 * Sign(4)) + (2 * Sign(2)) + (Sign(4) * Sign(1));
            return Ok(Scored(Target.Scalar("slope", bias), truth: 0));

            int Sign(int bit) => (position & bit) == 0 ? -1 : 1;
        }
    }

    private static List<string> Captions(string html) =>
        [.. Caption().Matches(html).Select(match => WebUtility.HtmlDecode(match.Groups[1].Value))];

    [GeneratedRegex("<figcaption>(.*)\n")]
    private static partial Regex Caption();

    [GeneratedRegex("""<td class="label">([^<]*)</td><td>([\d.]+%)</td>""")]
    private static partial Regex Share();
}
