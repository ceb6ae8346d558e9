using System.Text.Json;

namespace SimGrid.Cli.Tests.Commands;

public class RevisionTests : ScriptWorkspace
{
    private static readonly string[] Tables = ["fits", "metrics", "estimates", "tuning"];

    [Fact]
    public async Task Each_form_of_a_study_is_listed_with_what_changed_and_reads_as_it_did()
    {
        var wider = Ols.Replace("[10, 20]", "[10, 20, 40]", StringComparison.Ordinal) + "  other: { model: ols }\n";
        string[] forms = [Ols, Ols + "seed: 2\n", wider, Ols];
        var readings = new List<string[]>();
        foreach (var form in forms)
        {
            (await Run(form)).Expect(0);
            readings.Add(await Read());
        }

        string[] changes =
        [
            "",
            "seed was set to 2",
            "grid.n changed from [10, 20] to [10, 20, 40]; seed was removed; methods.other.model was set to ols",
            "grid.n changed from [10, 20, 40] to [10, 20]; methods.other.model was removed",
        ];
        Assert.Equal(changes, await Changes());
        (await SimGrid("revisions", Out)).Expect(0, "the first run", "\n2         20", "seed was set to 2");
        foreach (var (index, reading) in readings.Index())
        {
            Assert.Equal(reading, await Read("--revision", $"{index + 1}"));
        }
    }

    [Fact]
    public async Task A_run_of_the_same_form_adds_no_revision()
    {
        (await Run(Ols, "--only", "n=10")).Expect(0);
        (await Run($"# a comment\n{Ols}", "--keep-going")).Expect(0);
        (await Run(Ols, "--retry-failed", "--recompute-versions")).Expect(0);
        (await SimGrid("resume", Out)).Expect(0);
        Assert.Equal([""], await Changes());
    }

    [Fact]
    public async Task A_report_of_an_earlier_revision_has_its_study_and_leaves_the_latest_report_alone()
    {
        (await Run(Ols + "seed: 4711\n")).Expect(0);
        (await Run(Ols)).Expect(0, "This is revision 2", "--revision 1");
        (await SimGrid("report", Out)).Expect(0);
        (await SimGrid("report", Out, "--revision", "1")).Expect(0, "report-1.html");
        Assert.Contains("4711", File.ReadAllText(At("out/report-1.html")), StringComparison.Ordinal);
        Assert.DoesNotContain(": 4711", File.ReadAllText(At("out/report.html")), StringComparison.Ordinal);
        (await SimGrid("status", Out, "--revision", "1")).Expect(0, "revision 1 of 2");
        (await SimGrid("replay", Out, "--revision", "1", "--scenario", "n=10", "--replication", "3")).Expect(0, "identical");
    }

    [Theory]
    [InlineData("2", "there is no revision 2; the folder has 1 revision")]
    [InlineData("0", "give a revision's number")]
    [InlineData("last", "give a revision's number")]
    [InlineData("1-0123456789ab", "no longer has revision")]
    public async Task A_revision_that_the_folder_lacks_is_refused(string revision, string message)
    {
        (await Run(Ols)).Expect(0);
        string[][] commands = [["status"], ["summarize"], ["report"], ["export", "--table", "fits"], ["replay"]];
        foreach (var command in commands)
        {
            (await SimGrid([.. command, Out, "--revision", revision])).Expect(2, message);
        }
    }

    [Fact]
    [Trait("Tier", "Slow")]
    public async Task Fits_that_are_computed_again_under_the_same_keys_stay_in_the_revisions_before()
    {
        // The files stand for what no key holds, such as a disk that was full. Their content would be noticed.
        var study = Study("R", $$"""
            fit <- function(data, params, replication) {
              outside <- max(which(file.exists(paste0("{{At("outside")}}", 1:7))))
              if (replication > outside) stop("not yet")
              list(value = outside, saved = outside)
            }
            """, replications: 4);
        var readings = new List<string[]>();
        async Task RunWith(int outside, int code, params string[] options)
        {
            Write($"outside{outside}", "");
            Write(".Rprofile", options.Contains("--recompute-versions") ? "# another version\n" : "");
            (await Run(study, options)).Expect(code);
            readings.Add([.. await Read(), await SavedObjects()]);
        }

        await RunWith(1, 1);
        await RunWith(2, 1, "--retry-failed");
        await RunWith(5, 0, "--retry-failed");
        await RunWith(7, 0, "--recompute-versions");

        Assert.Equal(["7", "7", "7", "7"], (await Export("estimates")).Rows().Select(row => row["estimate"]));
        Assert.Equal(4, readings.Select(reading => reading[2]).Distinct().Count());
        Assert.Contains("computed again: they failed", (await Changes())[1], StringComparison.Ordinal);
        foreach (var (index, reading) in readings.Index())
        {
            string[] option = ["--revision", $"{index + 1}"];
            Assert.Equal(reading, (string[])[.. await Read(option), await SavedObjects(option)]);
        }
    }

    [Fact]
    [Trait("Tier", "Slow")]
    public async Task An_earlier_revision_is_summarised_by_its_own_script()
    {
        var study = Ols + "summary: { script: own.R, resamples: 0 }\n";
        Script("R", "summarise <- function(results, scenario) c(mark = 1)", "own");
        (await Run(study)).Expect(0);
        Script("R", "summarise <- function(results, scenario) c(mark = 2)", "own");
        (await Run(study)).Expect(0);

        Assert.Equal(["", "own.R was edited"], await Changes());
        Assert.Equal("1", (await Summarize("--metric", "mark", "--revision", "1"))[0]["value"]);
        Assert.Equal("2", (await Summarize("--metric", "mark"))[0]["value"]);
    }

    private async Task<string[]> Changes()
    {
        var listed = JsonElement.Parse((await SimGrid("revisions", Out, "--format", "json")).Expect(0).Out).EnumerateArray();
        Assert.Equal(Enumerable.Range(1, listed.Count()), listed.Select(each => each.GetProperty("revision").GetInt32()));
        Assert.All(listed, each => Assert.True(each.GetProperty("date").GetDateTimeOffset() <= DateTimeOffset.UtcNow));
        return [.. listed.Select(each => string.Join("; ", each.GetProperty("changes").EnumerateArray()))];
    }

    // All that programs read of a revision.
    private async Task<string[]> Read(params string[] option)
    {
        string[][] commands =
        [
            .. Tables.Select(table => (string[])["export", "--table", table]),
            ["summarize", "--format", "csv"],
            ["status", "--format", "json"],
        ];
        var outcomes = await Task.WhenAll(commands.Select(command => SimGrid([.. command, Out, .. option])));
        return [.. outcomes.Select(outcome => outcome.Expect(0).Out)];
    }

    private async Task<string> SavedObjects(params string[] option)
    {
        var index = (await SimGrid(["export", Out, "--saved", At("objects"), .. option])).Expect(0).Rows();
        return string.Join(' ', index.Select(row => Convert.ToHexString(File.ReadAllBytes(row["file"]))));
    }
}
