using System.Text.Json;

namespace SimGrid.Cli.Tests.Commands;

[Trait("Tier", "Slow")]
public class TrustTests : ScriptWorkspace
{
    [Theory]
    [InlineData("R", "file.create('MARK')\nsummarise <- function(results, scenario) c(own = 3 * nrow(results))")]
    [InlineData("py", "open('MARK', 'w').close()\ndef summarise(results, scenario): return {'own': 3 * len(results['slope'])}")]
    public async Task A_copied_folder_shows_its_stored_measures_and_runs_its_own_script_only_if_trusted(
        string language, string code)
    {
        var mark = At("loaded");
        code = code.Replace("MARK", mark.Replace('\\', '/'), StringComparison.Ordinal);
        var script = Script(language, code, "s");
        (await Run(Ols + $"summary: {{ script: {script}, resamples: 0 }}")).Expect(0);
        var copy = CopyOfOut();
        Assert.True(await IsTrusted(Out));
        Assert.False(await IsTrusted(copy));

        Write(script, code.Replace("3 *", "5 *", StringComparison.Ordinal));
        Assert.Equal(["100", "100"], await Own(Out));
        File.Delete(mark);
        Assert.Equal(["60", "60"], await Own(copy));
        (await SimGrid("report", copy)).Expect(0);
        (await SimGrid("summarize", copy, "--summary", At(script))).Expect(2, "add --trust");

        Directory.Delete(Path.Combine(copy, "measures"), recursive: true);
        (await SimGrid("summarize", copy)).Expect(0, "are left out", "add --trust");
        (await SimGrid("report", copy)).Expect(0);
        Assert.False(File.Exists(mark));

        Assert.Equal(["60", "60"], await Own(copy, "--trust"));
        Assert.True(File.Exists(mark));
        Assert.Equal(["100", "100"], await Own(copy, "--trust", "--summary", At(script)));

        (await SimGrid("resume", copy)).Expect(0);
        Assert.Equal(["60", "60"], await Own(copy));
    }

    [Theory]
    [InlineData("R", "summarise <- function(results) c(own = as.numeric(readLines('FILE')))")]
    [InlineData("py", "def summarise(results): return {'own': float(open('FILE').read())}")]
    public async Task Stored_measures_are_not_shown_in_place_of_a_script_that_reads_another_file(string language, string code)
    {
        var file = Write("limit.txt", "1\n").Replace('\\', '/');
        var script = Script(language, code.Replace("FILE", file, StringComparison.Ordinal), "s");
        (await Run(Ols + $"summary: {{ script: {script}, resamples: 0 }}")).Expect(0);
        Write("limit.txt", "2\n");
        Assert.Equal(["2", "2"], await Own(Out));
    }

    [Fact]
    public async Task A_folder_without_code_is_the_users_own_too_and_its_copy_may_be_given_a_script()
    {
        (await Run(Ols)).Expect(0);
        Assert.True(await IsTrusted(Out));
        var script = Script("R", "summarise <- function(results, scenario) c(own = nrow(results))", "s");
        Assert.Equal(["20", "20"], await Own(CopyOfOut(), "--summary", At(script)));
    }

    private string CopyOfOut()
    {
        foreach (var file in Directory.GetFiles(Out, "*", SearchOption.AllDirectories))
        {
            var copy = Path.Combine(At("copy"), Path.GetRelativePath(Out, file));
            Directory.CreateDirectory(Path.GetDirectoryName(copy)!);
            File.Copy(file, copy);
        }

        return At("copy");
    }

    private async Task<bool> IsTrusted(string folder) =>
        JsonElement.Parse((await SimGrid("status", folder, "--format", "json")).Out).GetProperty("trusted").GetBoolean();

    private async Task<IEnumerable<string>> Own(string folder, params string[] options) =>
        (await SimGrid(["summarize", folder, "--metric", "own", "--format", "csv", .. options])).Expect(0).Rows()
            .Select(row => row["value"]);
}
