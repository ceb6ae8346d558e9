using System.Globalization;
using SimGrid.Storage.Tables;

namespace SimGrid.Storage.Tests;

public class ParquetTests : Workspace
{
    private static readonly string[] Typed =
    [
        "--set", "grid.sigma=[1, 0.5]",
        "--set", "grid.heteroscedastic=[true, false]",
        "--set", "grid.error=[normal, t3]",
        "--set", "grid.n=[2, 9]",
    ];

    [Theory]
    [Trait("Tier", "Slow")]
    [InlineData("fits",
        "status VARCHAR, message VARCHAR, warnings VARCHAR, seconds DOUBLE, worker VARCHAR, seed VARCHAR, messages VARCHAR")]
    [InlineData("metrics", "target VARCHAR, metric VARCHAR, value DOUBLE")]
    [InlineData("estimates",
        "target VARCHAR, element VARCHAR, truth DOUBLE, estimate DOUBLE, se DOUBLE, lower DOUBLE, upper DOUBLE, "
        + "p_value DOUBLE, category VARCHAR")]
    [InlineData("tuning",
        "parameter VARCHAR, step INTEGER, candidate DOUBLE, repeat INTEGER, fold INTEGER, score DOUBLE, chosen BOOLEAN, "
        + "category VARCHAR")]
    public async Task DuckDb_reads_a_table_by_glob_with_its_types_and_the_exported_values(string table, string own)
    {
        (await Run(Ols + "  p: { model: probe, elements: 2 }", Typed)).Expect(1);
        Assert.Equal(
            "scenario VARCHAR, n INTEGER, sigma DOUBLE, heteroscedastic BOOLEAN, error VARCHAR, method VARCHAR, "
            + "replication INTEGER, " + own,
            string.Join(
                ", ", DuckDb.Query(Out, table, "DESCRIBE SELECT * FROM {0}").Select(column => $"{column[0]} {column[1]}")));
        await AssertMatchesExport(table);
    }

    [Fact]
    [Trait("Tier", "Slow")]
    public async Task Filters_that_use_column_statistics_lose_no_row()
    {
        (await Run(Ols, "--replications", "9000")).Expect(0);
        var rows = (await Export("metrics")).Rows();
        foreach (var (condition, count) in new[]
        {
            ("value IS NULL", rows.Count(row => row["value"] == "")),
            ("value < -0.3", rows.Count(row => row["value"] != "" && row.Number("value") < -0.3)),
            ("metric = 'width' AND replication > 8990", 20),
            ("metric = 'bias' AND scenario = 'n=20'", 9000),
        })
        {
            Assert.Equal((long)count, DuckDb.Query(Out, "metrics", $"SELECT count(*) FROM {{0}} WHERE {condition}")[0][0]);
        }
    }

    [Fact]
    [Trait("Tier", "Slow")]
    public async Task Many_scenarios_make_few_files_and_a_changed_study_leaves_none_of_them_behind()
    {
        (await Run(Ols, "--replications", "2", "--set", $"grid.slope=[{string.Join(',', Enumerable.Range(0, 150))}]")).Expect(0);
        Assert.InRange(Directory.GetFiles(At("out/metrics")).Length, 2, TablePublisher.MostParts);
        await AssertMatchesExport("metrics");

        (await Run(Ols, "--set", "data.sigma=3")).Expect(0);
        await AssertMatchesExport("metrics");
    }

    [Fact]
    public async Task Lost_and_damaged_files_are_made_again_without_a_fit()
    {
        var study = Ols.Replace("model: ols", "model: probe", StringComparison.Ordinal);
        (await Run(study)).Expect(0);
        Probe.TakeStarts();
        Directory.Delete(At("out/fits"), recursive: true);
        Write("out/metrics/part-002.parquet", "PAR1");
        Write("out/manifest.json", "{");
        (await SimGrid("resume", Out)).Expect(0);
        Assert.Equal(0, Probe.TakeStarts());
        await AssertMatchesExport("fits");
        await AssertMatchesExport("metrics");
    }

    [Fact]
    public async Task Fewer_replications_and_retried_fits_reach_the_tables()
    {
        var study = Ols.Replace("model: ols", "model: probe", StringComparison.Ordinal);
        Probe.Broken = true;
        (await Run(study)).Expect(1);
        Probe.Broken = false;
        foreach (var options in new string[][] { ["--retry-failed"], ["--replications", "5"], ["--replications", "30"] })
        {
            (await Run(study, options)).Expect(0);
            await AssertMatchesExport("fits");
        }
    }

    private static string? AsExported(object? cell) => cell switch
    {
        true => "true",
        false => "false",
        _ => Convert.ToString(cell, CultureInfo.InvariantCulture),
    };

    private async Task AssertMatchesExport(string table)
    {
        var exported = (await Export(table)).Rows().Select(row => string.Join('|', row.Values));
        var published = DuckDb.Query(Out, table, "SELECT * FROM {0}").Select(row => string.Join('|', row.Select(AsExported)));
        Assert.Equal(exported, published);
    }
}
