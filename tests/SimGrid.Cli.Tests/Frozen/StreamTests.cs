namespace SimGrid.Cli.Tests.Frozen;

/// <summary>
/// Golden values for keys and random streams. If one moves, users' stored results no longer match their studies. A generator
/// may change only with a higher version.
/// </summary>
public class StreamTests : ScriptWorkspace
{
    [Theory]
    [InlineData("linear", 6.525914487085)]
    [InlineData("street-network", 0.962441314554)]
    [InlineData("lattice-clusters", -2.415853291867)]
    [InlineData("monotone-pair", 3.950285909760)]
    [InlineData("monotone-threshold", 2.303645037219)]
    [InlineData("monotone-network", 271.906000000000)]
    [InlineData("monotone-claims", 0.439518387157)]
    [InlineData("spatiotemporal", 0.093617010846)]
    public void A_generator_draws_what_it_always_has(string generator, double moment)
    {
        var rows = Load($"{{ name: a, data: {{ generator: {generator} }}, methods: {{ p: {{ model: probe }} }} }}").Sample(0, 2)
            .Data.Rows;
        Assert.Equal(moment, rows.Response.Select((y, row) => y * ((row % 7) + 1)).Average(), 1e-9);
    }

    [Theory]
    [Trait("Tier", "Slow")]
    [InlineData("R", """
        prepare <- function(a) runif(1)
        generate <- function(params, fixed) c(fixed, runif(1), rnorm(1))
        fit <- function(data, params) list(u = c(data, runif(1), sample(1000, 1)))
        """, 0.2853002764750272, 0.49388223025016487, -0.8294939647286754, 0.11230429215356708, 571.0)]
    [InlineData("py", """
        import random, numpy
        def prepare(a): return random.random()
        def generate(params, fixed, rng): return [fixed, rng.random(), numpy.random.normal()]
        def fit(data, params, rng): return {"u": [*data, random.random(), rng.random()]}
        """, 0.12906626702140966, 0.5866990643748845, -0.3995562552789022, 0.08260212632051833, 0.5391292931234335)]
    public async Task A_script_gets_the_random_numbers_that_it_always_has(string language, string script, params double[] draws)
    {
        await Tools.Require("Python with NumPy", Tools.Python, "-c", "import numpy");
        var file = Script(language, script);
        (await Run($$"""
            name: study
            seed: 3
            data: { script: {{file}}, a: 1.50, b: [x, '1'] }
            methods: { m: { script: {{file}}, c: { d: true } } }
            """)).Expect(0);
        var found = (await Export("estimates")).Rows().Select(row => row.Number("estimate"));
        Assert.Equal(draws, found, (golden, now) => Math.Abs(golden - now) < 1e-14);
    }
}
