namespace SimGrid.Cli.Tests.Processes;

[Trait("Tier", "Slow")]
public class SameNumbersTests : ProcessWorkspace
{
    private const string Clusters = """
        name: clusters
        replications: 3
        data: { generator: lattice-clusters, side: 10 }
        grid: { separation: [1, 3] }
        methods:
          particles: { model: spatial-clusters, particles: 3 }
          spectral: { model: spatial-clusters, search: spectral }
        """;

    [Theory]
    [InlineData(Ols, "5000")]
    [InlineData(Clusters, "3")]
    public async Task One_and_two_workers_export_the_same_bytes(string study, string replications)
    {
        (await RunProcess(study, "one", "--workers", "1", "--replications", replications)).Expect(0);
        (await RunProcess(study, "two", "--workers", "2", "--replications", replications)).Expect(0);
        var exports = await Task.WhenAll(
            new[] { "one", "two" }.Select(folder => Child.Run([.. Child.Program, "export", At(folder), "--table", "metrics"])));
        Assert.True(exports[0].Expect(0).Lines.Length > 100);
        Assert.Equal(exports[0].Out, exports[1].Out);
        await AssertSameNumbers("one", "two");
    }

    [Fact]
    public async Task Old_rows_keep_their_bytes_when_a_level_a_method_and_replications_are_added()
    {
        string[] tables = ["fits", "metrics", "estimates"];
        (await RunProcess(Ols, "out")).Expect(0);
        var before = await Task.WhenAll(tables.Select(table => Export(table)));
        var grown = Ols.Replace("[10, 20]", "[5, 10, 20]", StringComparison.Ordinal)
            .Replace("  ols:", "  narrow: { model: ols, level: 0.5 }\n  ols:", StringComparison.Ordinal);
        (await RunProcess(grown, "out", "--replications", "30")).Expect(0, "40 done, 0 failed, 140 new, 0 outdated");
        foreach (var (table, old) in tables.Zip(before))
        {
            Assert.Equal(old.Lines, (await Export(table)).Lines.Where(old.Lines.ToHashSet().Contains));
        }
    }

    [Fact]
    public async Task Studies_with_seeds_one_and_two_share_no_data_set()
    {
        var estimates = new List<string>();
        foreach (var seed in new[] { "1", "2" })
        {
            (await RunProcess(Ols, seed, "--set", $"seed={seed}", "--replications", "2000")).Expect(0);
            estimates.AddRange((await Export("estimates", At(seed))).Rows().Select(row => row["estimate"]));
        }

        Assert.Equal(8000, estimates.Distinct().Count());
    }

    [Fact]
    public async Task A_scenario_in_which_every_fit_fails_shows_its_counts_and_no_estimate()
    {
        var run = (await RunProcess(Ols, "out", "--set", "grid.n=[2, 10]")).Expect(1, "20 x ols needs at least 3 rows");
        Assert.Matches(@"\n2 +ols +0 +20( +-){6}\n", run.Out);
        var rows = (await Summarize()).Where(row => row["scenario"] == "n=2").ToList();
        Assert.Contains("mse", rows.Select(row => row["metric"]));
        Assert.All(rows, row => Assert.Equal(("", "", "0", "20"), (row["value"], row["mcse"], row["n"], row["failed"])));
    }
}
