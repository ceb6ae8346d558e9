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
    public async Task A_run_stops_at_versions_that_give_other_bits_and_can_recompute_their_fits()
    {
        var study = Write("study.yaml", Study("py", Method, replications: 2) + "  ols: { model: ols }");
        (await Command(version: 1, "run")).Expect(0);
        (await Command(version: 2, "plan")).Expect(0, "0 outdated", $"of m ran under other versions: {Change}", "is now 2");
        (await Command(version: 2, "run", "--replications", "4")).Expect(2, Change, "--recompute-versions");
        Assert.Equal(1, await MeanHeight());
        Assert.Equal(4, await Stored());

        var renewed = await Command(version: 2, "run", "--replications", "4", "--recompute-versions");
        renewed.Expect(0, "2 done, 0 failed, 4 new, 2 outdated", $"2 outdated: m: {Change}");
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
    public async Task A_cluster_refuses_them_too_and_recomputes_them()
    {
        using var cluster = await postgres.Cluster();
        var study = Write("study.yaml", Study("py", Method, replications: 2));
        cluster.Environment["PYTHONPATH"] = Library(version: 1);
        using (var first = new Child(cluster.Environment, [.. Child.Program, "run", study, "--out", Out]))
        {
            (await first.End()).Expect(0);
        }

        cluster.Environment["PYTHONPATH"] = Library(version: 2);
        await cluster.Join(threads: 1, "--allow-code");
        string[] run = ["run", study, "--out", Out, "--replications", "4"];
        (await cluster.Run(run)).Expect(2, "no worker can run the study", Change, "--recompute-versions");
        Assert.Equal(1, await MeanHeight());

        var renewed = await cluster.Run([.. run, "--recompute-versions"]);
        Assert.DoesNotContain("warning", renewed.Expect(0, "2 outdated").Error, StringComparison.Ordinal);
        Assert.Equal(2, await MeanHeight());
    }

    [Fact]
    public async Task Workers_that_begin_together_under_other_versions_do_not_mix_their_fits()
    {
        using var cluster = await postgres.Cluster();
        var slowly = Method.Replace("    return", "    __import__('time').sleep(0.5)\n    return", StringComparison.Ordinal);
        var study = Write("study.yaml", Study("py", slowly, replications: 8));
        foreach (var version in new[] { 1, 2 })
        {
            cluster.Environment["PYTHONPATH"] = Library(version);
            await cluster.Join(threads: 1, "--allow-code");
        }

        (await cluster.Run("run", study, "--out", Out)).Expect(0, "8 done");
        Assert.Single((await Export("estimates")).Rows().DistinctBy(row => row["estimate"]));
    }

    [Theory]
    [InlineData(Method)]
    [InlineData("def fit(data, params):\n    import level\n    return {'height': level.HEIGHT}")]
    public async Task A_worker_with_a_ticket_takes_part_only_if_its_versions_give_the_heads_bits(string method)
    {
        using var testbed = new Testbed();
        var study = Write("study.yaml", Study("py", method, replications: 4));
        testbed.Environment["PYTHONPATH"] = Library(version: 1);
        var first = testbed.Launch([.. Child.Rigged, "run", study, "--out", testbed.At("out"), "--replications", "1"]);
        (await first.End()).Expect(0);
        var head = await testbed.Head(study);

        testbed.Environment["PYTHONPATH"] = Library(version: 2);
        (await testbed.JoinHead().End()).Expect(2, "has Python package level 2", "'height' in the fit", "--recompute-versions");
        await head.UntilSays("cannot take part");

        testbed.Environment["PYTHONPATH"] = Library(version: 3, height: 1);
        (await testbed.JoinHead().End()).Expect(0);
        (await head.End()).Expect(0, "4 done");
        Assert.Equal(["1", "1", "1", "1"], (await Export("estimates", testbed.At("out"))).Rows().Select(row => row["estimate"]));
    }

    private string Library(int version, int? height = null)
    {
        Directory.CreateDirectory(At($"v{version}"));
        Write($"v{version}/level.py", $"__version__ = '{version}'\nHEIGHT = {height ?? version}\n");
        return At($"v{version}");
    }

    private async Task<double> MeanHeight() =>
        (await Summarize("--target", "height", "--metric", "mean")).Single().Number("value");
}
