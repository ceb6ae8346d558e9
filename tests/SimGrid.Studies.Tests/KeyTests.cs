using SimGrid.Studies.Planning;

namespace SimGrid.Studies.Tests;

public class KeyTests : Workspace
{
    [Fact]
    public void Keys_are_the_documented_hashes()
    {
        var layout = Load(Ols).Layout;
        Assert.Equal("563f9969ce306ca11520443be5309192", layout.Scenarios[0].Key.ToString());
        Assert.Equal("2e5827e00fe19db0151cb9d9224c90a0", layout.Methods[0].Key.ToString());
        Assert.Equal("7b91666305624dfa607cdb043c6b2eea", layout.FitKey(0, 0, 3).ToString());
    }

    [Theory]
    [InlineData("name: study", "name: other\nseed: 1")]
    [InlineData("linear }", "linear, sigma: 1.0, error: normal, heteroscedastic: FALSE }")]
    [InlineData("[10, 20]", "[1e1, 30], slope: [2, 3]")]
    [InlineData("linear }\ngrid: { n: [10, 20] }", "linear, n: 10 }")]
    [InlineData("ols: { model: ols }", "renamed: { level: .950, timeout: 1h, keep: all, model: ols }")]
    public void Spelling_labels_defaults_and_the_rest_of_the_grid_leave_a_key_alone(string original, string edit) =>
        Assert.Equal(FirstKey(Ols), FirstKey(Ols.Replace(original, edit, StringComparison.Ordinal)));

    [Theory]
    [InlineData("name: study", "name: study\nseed: 2")]
    [InlineData("linear }", "linear, sigma: 1.0000000000000002 }")]
    [InlineData("model: ols", "model: ols, level: 0.9")]
    [InlineData("model: ols", "model: probe")]
    public void The_seed_and_every_parameter_change_a_key(string original, string edit) =>
        Assert.NotEqual(FirstKey(Ols), FirstKey(Ols.Replace(original, edit, StringComparison.Ordinal)));

    [Fact]
    public void Parts_do_not_run_together() => Assert.NotEqual(Key.Of("ab", "c"), Key.Of("a", "bc"));

    private Key FirstKey(string yaml) => Load(yaml).Layout.FitKey(0, 0, 1);
}
