namespace SimGrid.Cli.Tests.Processes;

[Trait("Tier", "Slow")]
public class VersionTests(SharedPostgres postgres) : ScriptWorkspace
{
    private const string Change = "Python package level was 1";

    private const string Method = """
        import level
        def fit(data, params):
            return {"height": level.HEIGHT}
        """;

    [Fact]
    public async Task A_run_says_which_versions_differ_and_can_recompute_their_fits()
    {
        var study = Write("study.yaml", Study("py", Method, replications: 2) + "  ols: { model: ols }");
        (await Command(version: 1, "run")).Expect(0);
        (await Command(version: 2, "plan")).Expect(0, "0 outdated", $"of m ran under other versions: {Change}", "is now 2");
        (await Command(version: 2, "run", "--replications", "4")).Expect(0, Change, "a mixture of versions");
        Assert.Equal(1.5, await MeanHeight());

        var renewed = await Command(version: 2, "run", "--replications", "4", "--recompute-versions");
        renewed.Expect(0, "4 done, 0 failed, 0 new, 4 outdated", $"4 outdated: m: {Change}");
        Assert.DoesNotContain("warning", renewed.Error, StringComparison.Ordinal);
        Assert.Equal(2, await MeanHeight());

        async Task<Outcome> Command(int version, string name, params string[] options)
        {
            var environment = new Dictionary<string, string> { ["PYTHONPATH"] = Library(version) };
            using var child = new Child(environment, [.. Child.Program, name, study, "--out", Out, .. options]);
            return await child.End();
        }
    }

    [Fact]
    public async Task A_worker_says_so_too_and_a_cluster_recomputes_them()
    {
        using var cluster = await postgres.Cluster();
        var study = Write("study.yaml", Study("py", Method, replications: 2));
        cluster.Environment["PYTHONPATH"] = Library(version: 1);
        using (var first = new Child(cluster.Environment, [.. Child.Program, "run", study, "--out", Out]))
        {
            (await first.End()).Expect(0);
        }

        cluster.Environment["PYTHONPATH"] = Library(version: 2);
        var worker = await cluster.Join(threads: 1, "--allow-code");
        string[] run = ["run", study, "--out", Out, "--replications", "4"];
        (await cluster.Run(run)).Expect(0, Change, "a mixture of versions");
        await worker.UntilSays(Change);

        var renewed = await cluster.Run([.. run, "--recompute-versions"]);
        Assert.DoesNotContain("warning", renewed.Expect(0, "4 outdated").Error, StringComparison.Ordinal);
        Assert.Equal(2, await MeanHeight());
    }

    private string Library(int version)
    {
        Directory.CreateDirectory(At($"v{version}"));
        Write($"v{version}/level.py", $"__version__ = '{version}'\nHEIGHT = {version}\n");
        return At($"v{version}");
    }

    private async Task<double> MeanHeight() =>
        (await Summarize("--target", "height", "--metric", "mean")).Single().Number("value");
}
