using System.Collections.Concurrent;
using System.Xml.Linq;
using PuppeteerSharp;

namespace SimGrid.Reports.Tests;

public class ReportTests : Workspace
{
    [Theory]
    [Trait("Tier", "Slow")]
    [InlineData("first-clusters", "Maps", "--replications", "2", "--only", "separation=3")]
    [InlineData("monotone-table1", "Tuning", "--profile", "quick")]
    [InlineData("network-simulation-b", "Maps", "--profile", "quick")]
    [InlineData("quantile-table-c4", "Diagnostics", "--profile", "quick", "--set", "data.per_cell=30")]
    public async Task The_report_of_each_family_opens_cleanly(string experiment, string section, params string[] options)
    {
        Tools.Require("chromium");
        (await SimGrid(["run", Path.Combine(Repository.Root, "experiments", $"{experiment}.yaml"), "--out", Out, .. options]))
            .Expect(0);
        Assert.Contains(section, await Open("[...document.querySelectorAll('h2')].map(h => h.textContent)"));
    }

    [Fact]
    [Trait("Tier", "Slow")]
    public async Task Philadelphia_is_mapped_from_the_folder_alone()
    {
        Tools.Require("chromium");
        File.Copy(ReferenceData.Require("data/philadelphia/tracts.geojson"), At("tracts.geojson"));
        string[] options =
        [
            "--set", $"data.shapes={At("tracts.geojson")}",
            "--set", "methods.particles.grid=null",
            "--set", "methods.particles.particles=1",
            "--set", "methods.particles.kicks=0",
        ];
        (await SimGrid(["run", ReferenceData.Require("studies/philadelphia.yaml"), "--out", Out, .. options])).Expect(0);
        File.Delete(At("tracts.geojson"));
        var maps = await Open("""
            [...document.querySelectorAll('figure')]
              .filter(figure => figure.querySelectorAll('polygon').length >= 384)
              .map(figure => figure.lastChild.textContent)
            """);
        Assert.Contains(maps, caption => caption.StartsWith("intercept_partition", StringComparison.Ordinal));
        Assert.Contains(maps, caption => caption.StartsWith("slope, particle 1, weight 1:", StringComparison.Ordinal));
        Assert.Contains(maps, caption => caption.StartsWith("slope: mle", StringComparison.Ordinal));
    }

    [Fact]
    public async Task Labels_stay_text_on_a_partial_run_with_failures_and_each_figure_is_an_svg_file()
    {
        const string label = "</svg><script>alert(1)</script> a_b% \"x\" y^{2} 12.3456";
        var study = Ols + $"  '{label}': {{ model: probe, fault: sometimes }}";
        string[] slice = ["--set", "grid.sigma=[1, 2, 3]", "--only", "sigma=1", "--only", "sigma=2"];
        (await Run(study, ["--replications", "60", .. slice])).Expect(1);
        (await SimGrid("report", Out, "--figures", At("figures"))).Expect(0, "report.html");
        var texts = Directory.GetFiles(At("figures"))
            .SelectMany(file => XDocument.Load(file).Descendants().Where(node => node.Name.LocalName == "text"));
        Assert.Contains(label, texts.Select(node => node.Value.Replace("\u200B", "", StringComparison.Ordinal)));

        var found = await Open(
            "[document.scripts.length + '', ...[...document.querySelectorAll('h2, .alert, td, pre')].map(e => e.textContent)]");
        Assert.Equal(["1", "Results", "Partial results: 480 of 720 fits have run."], found[..3]);
        Assert.Superset(new HashSet<string> { label, "Zipper plots", "Nested loops", "Distributions", "Cost", "Provenance" },
            found.ToHashSet());
        Assert.Contains(found, text => text.Contains("the probe broke\n\nfrom ", StringComparison.Ordinal));
    }

    [Fact]
    public async Task A_study_in_which_nothing_succeeded_still_has_a_report()
    {
        (await Run(Ols, "--set", "grid.n=[2]")).Expect(1);
        (await SimGrid("report", Out)).Expect(0);
        Assert.Contains("20 fits failed", File.ReadAllText(At("out/report.html")), StringComparison.Ordinal);
    }

    // Opens the report on a phone's width, saves a figure, and requires that nothing is fetched, logged or cut off.
    private async Task<string[]> Open(string expression)
    {
        var chromium = Tools.Require("chromium");
        (await SimGrid("report", Out)).Expect(0);
        string[] quiet =
            ["--disable-gpu", "--disable-quic", "--disable-component-update", "--host-resolver-rules=\"MAP * ~NOTFOUND\""];
        await using var browser = await Puppeteer.LaunchAsync(new LaunchOptions
        {
            ExecutablePath = chromium,
            Args = Environment.IsPrivilegedProcess ? [.. quiet, "--no-sandbox"] : quiet,
            DefaultViewport = new ViewPortOptions { Width = 420, Height = 800 },
            Timeout = 120_000,
        });
        var page = await browser.NewPageAsync();
        var url = new Uri(At("out/report.html")).AbsoluteUri;
        var events = new ConcurrentQueue<string>();
        page.Console += (_, message) => events.Enqueue(message.Message.Text);
        page.PageError += (_, error) => events.Enqueue(error.Message);
        page.Request += (_, request) => events.Enqueue(request.Request.Url);
        await page.GoToAsync(url);
        var saved = await page.EvaluateExpressionAsync<string>("""
            new Promise(done => {
              HTMLAnchorElement.prototype.click = function () { done(this.download + " " + this.protocol); };
              document.querySelector("button").click();
            })
            """);
        Assert.EndsWith(".svg blob:", saved, StringComparison.Ordinal);
        Assert.Equal([url], events.Where(each => !each.StartsWith("data:", StringComparison.Ordinal)));
        Assert.InRange(await page.EvaluateExpressionAsync<int>("document.documentElement.scrollWidth"), 0, 420);
        return await page.EvaluateExpressionAsync<string[]>(expression);
    }
}
