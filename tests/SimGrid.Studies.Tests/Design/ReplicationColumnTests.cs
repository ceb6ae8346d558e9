namespace SimGrid.Studies.Tests.Design;

public class ReplicationColumnTests : Workspace
{
    private const string Designed = """
        name: study
        data: { generator: linear }
        design: design.csv
        grid: { sigma: [1, 2] }
        methods: { ols: { model: ols } }

        """;

    [Fact]
    public async Task Each_row_gets_its_own_number_and_keeps_its_fits_when_that_changes()
    {
        Write("design.csv", "n,replications\n10,3\n20,7\n");
        (await Run(Designed, "--only", "sigma=1")).Expect(0, "up to 7 replications = 10 fits");
        (await Run(Designed)).Expect(0, "10 done, 0 failed, 10 new, 0 outdated");
        (await SimGrid("resume", Out)).Expect(0, "20 done, 0 failed, 0 new, 0 outdated");
        await AssertSizes(3, 7);
        (await SimGrid("report", Out)).Expect(0);
        var first = (await Export("estimates")).Lines;

        Write("design.csv", "n,replications\n10,5\n20,2\n");
        (await Run(Designed)).Expect(0, "10 done, 0 failed, 4 new, 0 outdated");
        await AssertSizes(5, 2);

        // The column is no factor, so the fits are those of a study without it.
        Write("design.csv", "n\n10\n20\n");
        (await SimGrid("run", Write("plain.yaml", Designed + "replications: 7"), "--out", At("plain"))).Expect(0);
        Assert.Empty(first.Except((await Export("estimates", At("plain"))).Lines));
    }

    [Fact]
    public async Task The_studys_number_fills_empty_cells_and_the_option_replaces_a_full_column()
    {
        Write("design.csv", "n,replications\n10,3\n20,\n");
        Assert.Contains("some rows have no 'replications'", Refusal(Designed), StringComparison.Ordinal);
        (await Run(Designed + "replications: 4")).Expect(0);
        await AssertSizes(3, 4);

        Write("design.csv", "n,replications\n10,3\n20,7\n");
        Assert.Contains("is also a column", Refusal(Designed + "replications: 4"), StringComparison.Ordinal);
        (await Run(Designed, "--replications", "2")).Expect(0);
        (await SimGrid("resume", Out)).Expect(0, "8 done, 0 failed, 0 new");
        await AssertSizes(2, 2);
    }

    private async Task AssertSizes(int first, int second)
    {
        var rows = await Summarize("--target", "slope", "--metric", "bias");
        Assert.Equal([first, first, second, second], rows.Select(row => row.Number("n")));
        Assert.Equal(2 * (first + second), DuckDb.Count(Out, "fits"));
    }
}
