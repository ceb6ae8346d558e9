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
    [InlineData("R", "fit <- function(data, params) list(u = runif(1))", "0.04331563040614128")]
    [InlineData("py", "import random\ndef fit(data, params): return {'u': random.random()}", "0.08782706168450682")]
    public async Task A_script_gets_the_random_numbers_that_it_always_has(string language, string script, string draw)
    {
        (await Run(Study(language, script, "a: 1.50, b: [x, '1'], c: { d: true }"))).Expect(0);
        Assert.Equal(draw, (await Estimates())["u"]);
    }
}
