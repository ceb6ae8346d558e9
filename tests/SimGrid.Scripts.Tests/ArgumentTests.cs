using SimGrid.Inputs;

namespace SimGrid.Scripts.Tests;

/// <summary>A function takes its parameters as one list, or singly by naming them.</summary>
[Trait("Tier", "Slow")]
public class ArgumentTests : OwnCode
{
    [Theory]
    [InlineData("R", """
        prepare <- function(mu, sigma) mu * sigma
        generate <- function(fixed, n, df = 9) list(data = c(n, df, fixed))
        fit <- function(data, trim, sigma, other = 4) list(all = c(data, trim, sigma, other))
        summarise <- function(results, n) c(size = n)
        """)]
    [InlineData("py", """
        def prepare(mu, sigma): return mu * sigma
        def generate(fixed, n, rng, df=9): return [n, df, fixed]
        def fit(data, trim, *, sigma, other=4): return {"all": [*data, trim, sigma, other]}
        def summarise(results, n): return {"size": n}
        """)]
    public async Task Each_function_gets_the_parameters_that_it_names(string language, string script)
    {
        var rest = $$"""
            grid: [{ n: 5, mu: 2, sigma: 3, df: 7 }, { n: 6, mu: 1, sigma: 8 }]
            summary: { script: m.{{language}}, resamples: 0 }
            """;
        (await Run(await Own(language, script, 1, "trim: 0.1") + rest)).Expect(0);
        Assert.Equal([5, 7, 6, 0.1, 3, 4, 6, 9, 8, 0.1, 8, 4], await Values("all"));
        Assert.Equal(["5", "6"], (await Summarize("--metric", "size")).Select(row => row["value"]));
    }

    [Theory]
    [InlineData("R", """
        generate <- function(...) list(data = 1)
        fit <- function(data, sigma, ...) list(all = c(sigma, ...length(), list(...)$n, list(...)$k))
        """)]
    [InlineData("py", """
        def generate(**others): return [1]
        def fit(data, sigma, **others): return {"all": [sigma, len(others), others["n"], others["k"]]}
        """)]
    public async Task A_method_collects_the_factors_that_it_does_not_name_and_its_own_key_wins(string language, string script)
    {
        (await Run(await Own(language, script, 1, "k: 7") + "grid: { n: [5, 6], sigma: [3], k: [1] }")).Expect(0);
        Assert.Equal([3, 2, 5, 7, 3, 2, 6, 7], await Values("all"));
    }

    [Theory]
    [InlineData("R", "function(data) list(k = 7)")]
    [InlineData("R", "function(data, settings) list(k = settings$k)")]
    [InlineData("R", "function(data, settings = list()) list(k = settings$k)")]
    [InlineData("R", "function(data, weights = NULL) list(k = 7 + length(weights))")]
    [InlineData("R", "function(data, k = 1) list(k = k)")]
    [InlineData("R", "function(data, replication, params) list(k = params$k * replication)")]
    [InlineData("R", "function(data, ...) list(k = list(...)$k)")]
    [InlineData("py", "lambda data: {'k': 7}")]
    [InlineData("py", "lambda data, settings: {'k': settings['k']}")]
    [InlineData("py", "lambda data, other=7: {'k': other}")]
    [InlineData("py", "lambda data, *, params: {'k': params['k']}")]
    [InlineData("py", "lambda data, **others: {'k': others['k']}")]
    [InlineData("py", "lambda *given, **named: {'k': given[1]['k']}")]
    public async Task Every_way_to_declare_a_method_gives_it_its_parameter(string language, string function)
    {
        var script = $"{(language == "R" ? DrawsInR : DrawsInPython)}fit = {function}";
        (await Run(await Own(language, script, 1, "k: 7"))).Expect(0);
        Assert.Equal([7], await Values("k"));
    }

    [Theory]
    [InlineData("generate <- function(n, sigm) 1", 2, "generate has an unknown argument 'sigm'; did you mean 'sigma'")]
    [InlineData("generate <- function(size, sigma) 1", 2, "generate has an unknown argument 'size'")]
    [InlineData("prepare <- function(n, mu) 1 // fit <- function(data, fixed) 1", 2, "prepare has an unknown argument 'mu'")]
    [InlineData("fit <- function(data, k) 1", 2, "fit has an unknown argument 'k'")]
    [InlineData("fit <- function(data, sigma = 2) 1", 0, "gets the study's 'sigma', and never its own default")]
    [InlineData("generate <- function(params, n = 2) 1", 0, "gets the study's 'n', and never its own default")]
    public async Task Plan_tells_of_an_argument_that_nothing_gives_or_whose_default_is_lost(string code, int exit, string phrase)
    {
        var study = await Own("R", Lines($"generate <- function() 1 // fit <- function(data) 1 // {code}"), 1, "k: 1");
        (await Plan(study + "  bare: { script: m.R }\ngrid: { n: [5], sigma: [1] }")).Expect(exit, phrase);
    }

    [Theory]
    [InlineData("R", "prepare <- function(sigma, mu, other = 1) 1", "sigma,mu")]
    [InlineData("R", "prepare <- function() 1", "")]
    [InlineData("R", "prepare <- function(settings) 1", null)]
    [InlineData("R", "prepare <- function(mu, ...) 1", null)]
    [InlineData("py", "def prepare(mu, rng): pass", "mu")]
    [InlineData("py", "def prepare(mu, params): pass", null)]
    [InlineData("py", "def prepare(**others): pass", null)]
    public void A_script_tells_which_parameters_its_prepare_takes(string language, string code, string? names)
    {
        var name = Script(language, code);
        using var scripts = new ScriptSet(home: null) { ScenarioParameters = ["n", "mu", "sigma"] };
        var script = scripts.Open(Interpreters.Language.Of(name)!, new InputFile(name, File.ReadAllBytes(At(name))), [], default);
        using var session = new ScriptSession(scripts);
        session.Check(script, Functions.Prepare, own: []);
        Assert.Equal(names, script.ParametersOfPrepare is { } taken ? string.Join(',', taken) : null);
    }
}
