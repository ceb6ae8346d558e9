using SimGrid.Studies.Planning;

namespace SimGrid.Studies.Tests.Design;

[Trait("Tier", "Slow")]
public class ScriptValueTests(SharedPostgres postgres) : ScriptWorkspace
{
    // Says what it was given in the name of a target.
    private const string Echo = """
        def fit(data, params):
            return {f"{key} {type(value).__name__} {value}": 1 for key, value in params.items()}
        """;

    private const string Values =
        """a: no, b: On, c: "no", d: .inf, e: -Inf, f: ".inf", g: "+5", h: .5, i: "True", j: 007""";

    private static readonly string[] Typed =
    [
        "a bool False", "b bool True", "c str no", "d float inf", "e float -inf", "f str .inf", "g str +5", "h float 0.5",
        "i str True", "j str 007",
    ];

    [Fact]
    public async Task Bare_words_have_types_and_quoted_ones_stay_text_in_the_stored_study_too()
    {
        var study = Study("py", Echo, Values);
        Assert.DoesNotContain("warning", (await Run(study)).Expect(0).Error, StringComparison.Ordinal);
        Assert.Equal(Typed, (await Estimates()).Keys);
        (await SimGrid("resume", Out)).Expect(0, "1 done, 0 failed, 0 new, 0 outdated");
        (await Run(study, "--set", "methods.m.a='no'", "--set", "methods.m.c=no")).Expect(0, "1 outdated");
        Assert.Equal(["a str no", "b bool True", "c bool False"], (await Estimates()).Keys.Take(3));
    }

    [Theory]
    [InlineData("1", "does not read edition 1. Delete this line")]
    [InlineData("3", "Upgrade SimGrid")]
    public void Another_edition_is_refused_with_its_remedy(string edition, string message) =>
        Assert.Contains(message, Refusal($"edition: {edition}\n" + Study("py", Echo)), StringComparison.Ordinal);

    [Fact]
    public async Task Naming_edition_2_changes_nothing()
    {
        (await Run("edition: 2\n" + Study("py", Echo, Values))).Expect(0);
        (await Run(Study("py", Echo, Values))).Expect(0, "1 done, 0 failed, 0 new, 0 outdated");
    }

    [Theory]
    [InlineData("1/3")]
    [InlineData("10^-3")]
    [InlineData("1:10")]
    [InlineData("1/sqrt(2)")]
    [InlineData("sqrt(2)")]
    [InlineData("100L")]
    public void Code_in_place_of_a_value_is_refused_unless_it_is_quoted(string value)
    {
        var refusal = Refusal(Study("py", Echo, $"k: {value}"));
        Assert.StartsWith($"study.yaml:5: '{value}' in 'k' is not worked out", refusal, StringComparison.Ordinal);
        using var plan = Load(Study("py", Echo, $"k: '{value}'"));
        Assert.Empty(plan.Warnings);
    }

    [Fact]
    public async Task A_point_makes_a_float_which_outdates_the_fit_and_keeps_its_draws()
    {
        const string Drawing = """
            import random
            def fit(data, params):
                return {type(params["k"]).__name__: random.random()}
            """;
        (await Run(Study("py", Drawing, "k: 1"))).Expect(0);
        var draw = (await Estimates())["int"];
        (await Run(Study("py", Drawing, "k: 1.0"))).Expect(0, "1 outdated: m: the form of k changed");
        (await SimGrid("resume", Out)).Expect(0, "1 done, 0 failed, 0 new, 0 outdated");
        Assert.Equal(draw, (await Estimates())["float"]);
    }

    [Theory]
    [InlineData("NA", true)]
    [InlineData("[no, low, high]", true)]
    [InlineData("'1/3'", false)]
    [InlineData("2024-01-31", false)]
    [InlineData("log(x)", false)]
    [InlineData("[yes, no]", false)]
    public void A_value_that_is_probably_not_what_was_meant_gets_a_warning(string value, bool warns)
    {
        using var plan = Load(Study("py", Echo, $"k: {value}"));
        Assert.Equal(warns ? [5L] : [], plan.Warnings.Select(warning => warning.Place.Line));
    }

    [Fact]
    public void A_text_level_has_no_quotation_marks()
    {
        using var plan = Load(Study("py", Echo, "grid: { k: ['a,b', '1', Inf] }"));
        Assert.Equal(["m[k=a,b]", "m[k=1]", "m[k=Inf]"], plan.Layout.Methods.Select(method => method.Label));
    }

    [Fact]
    public void Levels_that_would_look_alike_are_refused() => Assert.Contains(
        "two levels that tables would both show as 1",
        Refusal(Study("py", Echo, "grid: { k: [1, '1'] }")),
        StringComparison.Ordinal);

    [Fact]
    public void A_map_names_levels()
    {
        var study = Study("py", Echo, "grid: { arms: { even: { a: 9, b: 9 }, uneven: { a: 2, b: 16 } } }");
        using var plan = Load(study);
        Assert.Equal(["m[arms=even]", "m[arms=uneven]"], plan.Layout.Methods.Select(method => method.Label));
    }

    [Fact]
    public void A_design_file_types_its_cells_as_the_study_file_would()
    {
        Write("design.csv", "rate;robust;dropout;id;df;sizes\n0,25;TRUE;no;007;Inf;[1, 2]\n1,5;FALSE;high;8;3;\n");
        var written = KeysOf("""
            grid:
              - { rate: 0.25, robust: yes, dropout: 'no', id: '007', df: .inf, sizes: [1, 2] }
              - { rate: 1.5, robust: off, dropout: high, id: 8, df: 3.0 }
            """);
        Assert.Equal(written, KeysOf("design: design.csv"));
    }

    [Theory]
    [InlineData("1", "[1, 2]")]
    [InlineData("0.5", "[0.5, 2.0]")]
    [InlineData("1.0", "[1.0, 2.0]")]
    [InlineData("1.00", "[1.0, 2.0]")]
    [InlineData("1e3", "[1000.0, 2.0]")]
    public void One_float_in_a_design_file_makes_its_column_floats(string cell, string levels)
    {
        Write("design.csv", $"k,j\n{cell},7\n2,7\n");
        Assert.Equal(KeysOf($"grid: {{ k: {levels}, j: [7] }}"), KeysOf("design: design.csv"));
    }

    [Fact]
    public void A_null_is_not_filed_with_a_key_that_is_absent() => Assert.NotEqual(KeysOf(""), KeysOf("grid: { k: [null] }"));

    [Fact]
    [Trait("Tier", "Slow")]
    public async Task A_cluster_gives_the_numbers_of_a_local_run_of_such_a_design()
    {
        Directory.CreateDirectory(At("R"));
        Write("R/draw.R", "draw <- function(n, spread) rnorm(n, sd = spread)");
        Write("design.csv", "n,cap\n5,Inf\n8,0.5\n");
        var script = Script("R", """
            source("R/draw.R")
            generate <- function(params) {
              stopifnot(identical(params$centred, FALSE), identical(params$word, "no"))
              list(data = data.frame(y = pmin(draw(params$n, params$noise$sd), params$cap)))
            }
            fit <- function(data, params) list(mean = mean(data$y))
            """);
        var study = $$"""
            name: study
            replications: 3
            depends: R
            data: { script: {{script}}, centred: no, word: "no" }
            design: design.csv
            grid: { noise: { low: { sd: 1 }, high: { sd: 4 } } }
            common: noise
            methods: { m: { script: {{script}} } }
            """;
        (await Run(study)).Expect(0, "12 done, 0 failed");
        var rows = (await Export("estimates")).Rows();
        var uncapped = rows.Where(row => row["cap"] == "Inf").ToLookup(row => row["noise"], row => row.Number("estimate"));
        Assert.Equal(uncapped["low"].Select(mean => 4 * mean), uncapped["high"]);

        using var cluster = await postgres.Cluster();
        await cluster.Join(1, "--allow-code");
        (await cluster.Run("run", At("study.yaml"), "--out", At("cluster"))).Expect(0);
        await AssertSameNumbers("out", "cluster");
    }

    private List<Key> KeysOf(string design)
    {
        const string Constant = "def generate(params):\n    return {'data': {'y': [1.0, 2.0, 4.0], 'x': [1.0, 2.0, 3.0]}}";
        var generator = Script("py", Constant, "g");
        using var plan = Load($$"""
            name: study
            data: { script: {{generator}} }
            methods: { ols: { model: ols } }
            {{design}}
            """);
        return [.. plan.Layout.Scenarios.Select(scenario => scenario.Key)];
    }
}
