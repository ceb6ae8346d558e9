using SimGrid.Studies.Planning;

namespace SimGrid.Studies.Tests.Design;

public class RowTests : Workspace
{
    private const string Rows = """
        grid:
          - { n: 30, sigma: 0.5 }
          - { n: 12, sigma: 2 }
          - { n: 30, sigma: 4 }
        """;

    [Fact]
    public async Task Each_row_is_a_scenario_with_a_column_for_each_key()
    {
        (await Run(Linear(Rows))).Expect(0, "3 scenarios");
        var fits = (await Export("fits")).Rows().Where(row => row["replication"] == "1");
        Assert.Equal(["30 0.5", "12 2", "30 4"], fits.Select(row => $"{row["n"]} {row["sigma"]}"));
        Assert.Equal([72L], DuckDb.Query(Out, "fits", "SELECT sum(n)::bigint FROM {0} WHERE replication = 1")[0]);
        Assert.Equal(["n=30", "n=12"], (await Summarize("--by", "n")).Select(row => row["scenario"]).Distinct());
        (await SimGrid("replay", Out, "--scenario", "sigma=2.0,n=12", "--method", "ols", "--replication", "2")).Expect(0);
        (await SimGrid("report", Out)).Expect(0);
    }

    [Theory]
    [InlineData("grid: { sigma: [2], n: [12] }")]
    [InlineData("grid: [{ n: 12, sigma: 2.0 }]")]
    [InlineData("grid: [{ n: 12, sigma: 2, error: normal }]")]
    [InlineData("grid: { n: { small: 12 }, sigma: { noisy: 2 } }")]
    [InlineData("design: both.csv")]
    [InlineData("design: european.csv")]
    [InlineData("design: sizes.csv\ngrid: { sigma: [2] }")]
    public void The_same_values_have_the_same_key_however_they_are_written(string design)
    {
        Write("both.csv", "\"\",\"n\",\"sigma\"\n\"1\",12,2\n");
        Write("european.csv", "Conditions\nSigma;N\n2,00;12\n");
        Write("sizes.csv", "n\n12\n");
        using var plain = Load(Linear("", "n: 12, sigma: 2"));
        using var plan = Load(Linear(design));
        Assert.Equal(plain.Layout.Scenarios[0].Key, Assert.Single(plan.Layout.Scenarios).Key);
    }

    [Fact]
    public void A_row_that_omits_a_key_shows_the_value_that_it_runs_with()
    {
        const string Sparse = "grid: [{ n: 12, sigma: 2 }, { n: 20 }]";
        Assert.Equal(["n=12,sigma=2", "n=20,sigma=1"], Labels(Linear(Sparse)));
        Assert.Equal(["n=12,sigma=2", "n=20,sigma=3"], Labels(Linear(Sparse, "sigma: 3")));
        using var sparse = Load(Linear(Sparse, "sigma: 3"));
        using var whole = Load(Linear("", "n: 20, sigma: 3"));
        Assert.Equal(whole.Layout.Scenarios[0].Key, sparse.Layout.Scenarios[1].Key);
    }

    [Fact]
    public void A_methods_grid_takes_rows_and_names_too()
    {
        using var plan = Load("""
            name: study
            level: 0.8
            data: { generator: linear }
            methods:
              rows: { model: ols, grid: [{ level: 0.9 }, {}] }
              named: { model: ols, grid: { level: { wide: 0.9, narrow: 0.8 } } }
            """);
        var methods = plan.Layout.Methods;
        Assert.Equal(
            ["rows[level=0.9]", "rows[level=0.8]", "named[level=wide]", "named[level=narrow]"],
            methods.Select(each => each.Label));
        Assert.Equal([methods[0].Key, methods[1].Key], [methods[2].Key, methods[3].Key]);
    }

    [Fact]
    public async Task Rows_can_be_excluded_chosen_and_replaced()
    {
        Assert.Equal(["n=30,sigma=0.5", "n=12,sigma=2"], Labels(Linear($"{Rows}\nexclude: {{ sigma: 4 }}")));
        (await Plan(Linear(Rows), "--only", "n=30")).Expect(0, "2 scenarios");
        (await Plan(Linear(Rows), "--only", "n=12", "--only", "sigma=4")).Expect(2, "every scenario with these levels");
        (await Plan(Linear(Rows), "--set", "grid=[{ n: 9, sigma: 1 }]")).Expect(0, "1 scenario ");
        (await Plan(Linear(Rows), "--set", "grid.n=[9]")).Expect(2, "leaves 'sigma' unset");
        var withProfile = Linear($"{Rows}\nprofiles: {{ quick: {{ grid: [{{ n: 9 }}, {{ n: 8 }}] }} }}");
        (await Plan(withProfile, "--profile", "quick")).Expect(0, "n: 9, 8");
    }

    [Fact]
    public async Task A_design_file_travels_with_the_results_and_grows_for_free()
    {
        var study = Linear("design: conditions.csv\ngrid: { error: [normal, t3] }");
        Write("conditions.csv", "n,sigma\n30,0.5\n12,NA\n");
        (await Run(study, "--only", "error=t3")).Expect(0, "2 scenarios");
        Write("conditions.csv", "sigma,n\n3,50\n,12\n0.5,30\n");
        (await Run(study)).Expect(0, "4 done, 0 failed, 8 new, 0 outdated");
        File.Delete(At("conditions.csv"));
        (await SimGrid("resume", Out)).Expect(0, "12 done");
        (await SimGrid("replay", Out, "--scenario", "error=t3,n=12,sigma=1", "--method", "ols", "--replication", "1")).Expect(0);
    }

    [Fact]
    public void Factors_keep_the_order_of_the_header_whichever_cells_are_empty()
    {
        Write("conditions.csv", "sigma,n\n,12\n2,30\n");
        using var plan = Load(Linear("design: conditions.csv"));
        Assert.Equal(["sigma", "n"], plan.Layout.Factors.Select(factor => factor.Name));
    }

    [Fact]
    public async Task Columns_whose_crossing_is_past_any_integer_keep_their_rows()
    {
        var lines = Enumerable.Range(1, 2000).Select(row => $"{row + 5},{row},{-row}");
        Write("wide.csv", $"n,sigma,slope\n{string.Join('\n', lines)}");
        (await Run(Linear("design: wide.csv"), "--only", "n=2005")).Expect(0);
        Assert.All((await Export("fits")).Rows(), row => Assert.Equal("n=2005,sigma=2000,slope=-2000", row["scenario"]));
    }

    [Fact]
    public async Task Renaming_a_level_is_free_and_changing_its_value_is_explained()
    {
        (await Run(Linear("grid: { n: { small: 10, large: 40 } }"))).Expect(0);
        var renamed = Linear("grid: { n: { few: 10, many: 40, more: 80 } }\nexclude: { n: more }");
        (await Run(renamed)).Expect(0, "4 done, 0 failed, 0 new, 0 outdated");
        Assert.Equal(["few", "many"], DuckDb.Query(Out, "fits", "SELECT DISTINCT n FROM {0} ORDER BY n").Select(row => row[0]));
        (await Plan(renamed, "--set", "grid.n.many=41")).Expect(0, "2 outdated", "level many of n changed from 40 to 41");
    }

    [Theory]
    [InlineData(
        "grid:\n  - { n: 10 }\n  - { n: 10, sigma: 1 }", "study.yaml:7: this row has the same values as the one at study.yaml:6")]
    [InlineData(
        "grid:\n  - { n: 10 }\n  - { sigm: 2 }", "study.yaml:7: unknown parameter of linear: 'sigm'; did you mean 'sigma'?")]
    [InlineData("grid: [10, 20]", "study.yaml:5: a row of 'grid' must be keys with values")]
    [InlineData("grid: []", "study.yaml:5: there is no row with a value")]
    [InlineData("grid: [{ slope: 1 }]", "'slope' is a factor here but is also set at study.yaml:3")]
    [InlineData("grid: conditions.csv", "a file goes under 'design'")]
    [InlineData("grid: { n: { a: 10, b: 10 } }", "factor 'n' has the level 10 twice")]
    [InlineData("grid: { n: { small: 10 } }\nexclude: { n: smal }", "did you mean 'small'?")]
    [InlineData("design: bad.csv", "bad.csv:3: 'n' must be a whole number, not 'ten'")]
    [InlineData("design: misnamed.csv", "misnamed.csv:1: unknown parameter of linear: 'sigmas'; did you mean 'sigma'?")]
    [InlineData("design: twice.csv", "twice.csv:1: more than one column is named 'n'")]
    [InlineData("design: headless.csv", "headless.csv:1: the design needs a header")]
    [InlineData("design: good.csv\ngrid: { n: [5] }", "study.yaml:6: 'n' is a factor here but is also a column of 'design'")]
    [InlineData("design: good.csv\ngrid: [{ sigma: 2 }]", "study.yaml:6: 'design' gives the rows")]
    [InlineData("design: { file: good.csv, shet: a }", "did you mean 'sheet'?")]
    [InlineData("design: god.csv", "study.yaml:5: there is no file")]
    public void A_fault_is_named_with_its_line(string design, string message)
    {
        Write("good.csv", "n\n10\n");
        Write("bad.csv", "n,sigma\n10,1\nten,2\n");
        Write("misnamed.csv", "n,sigmas\n10,1\n");
        Write("twice.csv", "n,n\n10,20\n");
        Write("headless.csv", "10,1\n20,2\n");
        Assert.Contains(message, Refusal(Linear(design, "slope: 2")), StringComparison.Ordinal);
    }

    private static string Linear(string design, string data = "") => $$"""
        name: study
        replications: 2
        data: { generator: linear, {{data}} }
        methods: { ols: { model: ols } }
        {{design}}
        """;

    private List<string> Labels(string study)
    {
        using var plan = Load(study);
        return [.. Selection.All(plan.Layout).Scenarios.Select(plan.Layout.Label)];
    }
}
