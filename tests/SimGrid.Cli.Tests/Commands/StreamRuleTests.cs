namespace SimGrid.Cli.Tests.Commands;

/// <summary>What a script's random numbers follow from, and what they do not.</summary>
[Trait("Tier", "Slow")]
public class StreamRuleTests : ScriptWorkspace
{
    private const string InR = """
        prepare <- function(rate) runif(1)
        generate <- function(n, rate, fixed) list(data = data.frame(x = seq_len(n), y = 1 * rexp(n, rate)), truth = list(own = 0))
        fit <- function(data, shift, fixed, holdout) {
          c(
            list(first = data$y[1], boot = mean(sample(data$y, replace = TRUE)) + shift, own = runif(1), population = fixed),
            if (!is.null(holdout)) list(prediction = runif(nrow(holdout)))
          )
        }

        """;

    private const string InPython = """
        import random
        def prepare(rate): return random.random()
        def generate(n, rate, fixed):
            return {"data": {"x": list(range(n)), "y": [1 * random.expovariate(rate) for _ in range(n)]}, "truth": {"own": 0}}
        def fit(data, shift, fixed, holdout):
            y = list(data["y"])
            held = {} if holdout is None else {"prediction": [random.random() for _ in holdout["x"]]}
            boot = sum(random.choices(y, k=len(y))) / len(y) + shift
            return {"first": y[0], "boot": boot, "own": random.random(), "population": fixed, **held}

        """;

    [Theory]
    [InlineData("R", InR, "stopifnot(TRUE)\n", "")]
    [InlineData("R", InR, "stopifnot(TRUE)\n", "common: [rate]\n")]
    [InlineData("py", InPython, "assert True\n", "")]
    public async Task A_harmless_edit_computes_the_fits_again_and_gives_the_same_bits(
        string language, string script, string edit, string common)
    {
        const string Summary = "summary: { script: own.R, resamples: 20 }\n";
        Script("R", "summarise <- function(results, scenario) c(middle = median(results$boot))", "own");
        (await Run(StudyOf(Script(language, script)) + common + Summary)).Expect(0);
        var before = await Numbers();

        (await Run(StudyOf(Script(language, script + edit, "renamed")) + common + Summary)).Expect(0, "0 new, 24 outdated");
        Assert.Equal(before, await Numbers());
    }

    [Theory]
    [InlineData("R", InR)]
    [InlineData("py", InPython)]
    public async Task Twice_the_draw_gives_exactly_twice_the_data(string language, string script)
    {
        (await Run(StudyOf(Script(language, script)))).Expect(0);
        var before = await Values("first");
        (await Run(StudyOf(Script(language, script.Replace("1 * r", "2 * r", StringComparison.Ordinal))))).Expect(0);
        var after = await Values("first");
        Assert.Equal(before.Select(row => 2 * row.Number("estimate")), after.Select(row => row.Number("estimate")));
    }

    [Theory]
    [InlineData("R", InR)]
    [InlineData("py", InPython)]
    public async Task Each_part_of_a_stream_changes_it(string language, string script)
    {
        var study = StudyOf(Script(language, script));
        (await Run(study)).Expect(0);
        var populations = (await Values("population")).ToLookup(row => row["rate"], row => row["estimate"]);
        Assert.Equal(2, populations.Select(same => Assert.Single(same.Distinct())).Distinct().Count());
        Assert.Equal(12, (await Values("first")).Select(row => row["estimate"]).Distinct().Count());
        var own = (await Values("own")).ConvertAll(row => row["estimate"]);

        (await Run(study + "seed: 2\n")).Expect(0);
        own.AddRange((await Values("own")).Select(row => row["estimate"]));
        Assert.Equal(48, own.Distinct().Count());
        Assert.DoesNotContain((await Values("population"))[0]["estimate"], populations.SelectMany(same => same));
    }

    [Theory]
    [InlineData("R", "drawn <- runif(1)\nfit <- function(data) list(a = drawn)")]
    [InlineData("py", "import random\ndrawn = random.random()\ndef fit(data): return {'a': drawn}")]
    public async Task What_a_script_draws_while_it_loads_follows_from_the_seed(string language, string code)
    {
        var study = $"name: a\ndata: {{ generator: linear }}\nmethods: {{ m: {{ script: {Script(language, code)} }} }}\n";
        List<double> drawn = [];
        foreach (var seed in new[] { 1, 2, -2 })
        {
            (await Run($"{study}seed: {seed}\n")).Expect(0);
            drawn.Add((await Values("a"))[0].Number("estimate"));
        }

        Assert.Equal(3, drawn.Distinct().Count());
    }

    [Theory]
    [InlineData("R", "fit <- function(data, beta) list(a = unlist(beta)[[1]], b = beta$inner[[1]])")]
    [InlineData("py", "def fit(data, beta): return {'a': [*beta.values()][0], 'b': [*beta['inner'].values()][0]}")]
    public async Task A_map_keeps_the_order_in_which_it_is_written(string language, string code)
    {
        var script = Script(language, code);
        var study = $"name: a\ndata: {{ generator: linear }}\nmethods:\n  m:\n    script: {script}\n    beta: ";
        (await Run(study + "{ z: 1, a: 2, inner: { y: 3, x: 4 } }")).Expect(0);
        Assert.Equal(["1", "3"], (await Export("estimates")).Rows().Select(row => row["estimate"]).Take(2));

        (await Run(study + "{ a: 2, z: 1, inner: { x: 4, y: 3 } }")).Expect(0);
        Assert.Equal(["2", "4"], (await Export("estimates")).Rows().Select(row => row["estimate"]).Take(2));
    }

    [Fact]
    public async Task A_fit_does_not_repeat_the_draws_of_its_generator()
    {
        var script = Script("R", "generate <- function() runif(1)\nfit <- function(data) list(a = data, b = runif(1))");
        (await Run($"{{ name: a, data: {{ script: {script} }}, methods: {{ m: {{ script: {script} }} }} }}")).Expect(0);
        var estimates = await Estimates();
        Assert.NotEqual(estimates["a"], estimates["b"]);
    }

    [Fact]
    public async Task Methods_with_one_stream_and_different_code_keep_their_own_fits_and_folds()
    {
        const string Constant = "fit <- function(data, params, holdout) list(v = K, prediction = rep(K, max(1, nrow(holdout))))";
        const string Tuned = "k: { tune: grid, values: [1, 2], folds: 2 }";
        var one = Script("R", $"K <- 100\n{Constant}", "one");
        var two = Script("R", $"K <- 200\n{Constant}", "two");
        (await Run($$"""
            name: a
            data: { generator: linear }
            methods: { one: { script: {{one}}, {{Tuned}} }, two: { script: {{two}}, {{Tuned}} } }
            """)).Expect(0);
        Assert.Equal(["100", "200"], (await Values("v")).Select(row => row["estimate"]));
        Assert.All((await Export("tuning")).Rows(), row => Assert.Equal(row["method"] == "two", row.Number("score") > 150 * 150));
    }

    private static string StudyOf(string script) => $$"""
        name: study
        replications: 3
        data: { script: {{script}} }
        grid: { n: [6, 9], rate: [1, 3] }
        methods:
          plain: { script: {{script}}, shift: 10 }
          tuned: { script: {{script}}, shift: { tune: grid, values: [0, 1], folds: 2 } }

        """;

    private async Task<List<Dictionary<string, string>>> Values(string target) =>
        (await Export("estimates")).Rows().FindAll(row => row["target"] == target);

    private async Task<string[]> Numbers() =>
    [
        (await Export("estimates")).Out,
        (await Export("tuning")).Out,
        (await SimGrid("summarize", Out, "--format", "csv")).Expect(0, "middle").Out,
        .. (await Export("fits")).Rows().Select(row => row["seed"]),
    ];
}
