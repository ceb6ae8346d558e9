namespace SimGrid.Cli.Tests.Commands;

public class DrawsTests : Workspace
{
    private const string Study = """
        name: study
        replications: 3
        data: { generator: spatiotemporal, p: 2, per_cell: 10, test_per_cell: 0 }
        methods:
          m: { model: spatiotemporal-mean, chains: 2, iterations: 60 }

        """;

    [Fact]
    public async Task Kept_draws_change_no_number_and_are_those_behind_the_estimates()
    {
        (await Run(Study)).Expect(0);
        var without = await Export("estimates");
        (await SimGrid("replay", Out, "--replication", "2", "--saved", At("replayed"))).Expect(0);
        (await Run(Study + "keep: draws")).Expect(0, "keep changed");
        Assert.Equal(without.Out, (await Export("estimates")).Out);

        var file = (await SimGrid("export", Out, "--saved", At("draws"))).Expect(0).Rows()[1]["file"];
        Assert.Equal(File.ReadAllBytes(Assert.Single(Directory.GetFiles(At("replayed")))), File.ReadAllBytes(file));

        var columns = """max(".chain"), max(".iteration"), max(".draw"), count(*), avg("theta[x1,3]")""";
        var read = Assert.Single(DuckDb.Query(Root, "draws", $"SELECT {columns} FROM read_parquet('{file}')"));
        Assert.Equal([2, 30, 60, 60], read[..4].Select(Convert.ToDouble));
        var theta = without.Rows().Single(row => (row["replication"], row["target"], row["element"]) == ("2", "theta", "x1/3"));
        Assert.Equal(theta.Number("estimate"), (double)read[4]!, 1e-12);
    }

    [Fact]
    public async Task Each_fit_names_its_worst_quantity_and_the_summary_counts_them_as_one_warning()
    {
        (await Run(Study)).Expect(0, "3 x the chain may not have converged");
        var warnings = (await Export("fits")).Rows().Select(row => row["warnings"]);
        Assert.All(warnings, warning => Assert.Matches(@"The worst quantity is \w+\[.+\]$", warning));

        (await SimGrid("report", Out)).Expect(0);
        var page = File.ReadAllText(Path.Combine(Out, "report.html"));
        Assert.Matches(@"Trace of (\w+\[[^\]]+\]): [\s\S]*Autocorrelation of \1: ", page);
    }
}
