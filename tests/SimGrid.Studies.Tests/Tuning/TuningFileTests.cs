using SimGrid.Studies.Planning;

namespace SimGrid.Studies.Tests.Tuning;

public class TuningFileTests : Workspace
{
    [Theory]
    [InlineData("penalty: { tune: eg }", "unknown value of 'tune' 'eg'; did you mean 'ego'?")]
    [InlineData("penalty: { values: [1] }", "add 'tune: grid' or 'tune: ego'")]
    [InlineData("penalty: { tune: grid }", "'tune: grid' needs 'values'")]
    [InlineData("penalty: { tune: grid, values: [1, 1.0] }", "each listed once")]
    [InlineData("penalty: { tune: grid, values: [-1] }", "'penalty' must be at least 0")]
    [InlineData("offset: { tune: grid, values: [0.5] }", "'offset' must be a whole number")]
    [InlineData("penalty: { tune: grid, values: [1], upper: 5 }", "'upper' does not go with 'tune: grid'")]
    [InlineData("penalty: { tune: ego, fold: 5 }", "did you mean 'folds'?")]
    [InlineData("penalty: { tune: ego, score: distanc }", "unknown score 'distanc'; did you mean 'distance'?")]
    [InlineData("penalty: { tune: ego, score: distance, folds: 3 }", "'folds' goes only with 'score: cv'")]
    [InlineData("penalty: { tune: ego, lower: -1 }", "ego would try penalty = -1")]
    [InlineData("penalty: { tune: ego, lower: 60 }", "lower < upper")]
    [InlineData("penalty: { tune: ego, with: { step: 1 } }", "did you mean 'steps'?")]
    [InlineData("penalty: { tune: ego, with: { penalty: 1 } }", "is being tuned")]
    [InlineData("penalty: { tune: ego, folds: 1000 }", "150,000 tuning fits for each fit; the limit is 100,000")]
    [InlineData("penalty: { tune: ego }, offset: { tune: grid, values: [1] }", "ego tunes one parameter alone")]
    [InlineData("penalty: { tune: ego }, grid: { penalty: [1] }", "is a factor here but is also set")]
    [InlineData("penalty: { tune: grid, values: 1, folds: 2 }, offset: { tune: grid, values: 1, folds: 3 }", "must agree")]
    public void A_fault_in_the_tuning_is_named_with_its_line(string settings, string message) =>
        Assert.Matches($"^study.yaml:7: .*{System.Text.RegularExpressions.Regex.Escape(message)}", Refusal(Study(settings)));

    [Fact]
    public void What_cannot_be_cross_validated_is_refused_before_the_run()
    {
        Assert.Contains(
            "makes no predictions", Refusal(Ols + "  p: { model: probe, shift: { tune: ego } }"), StringComparison.Ordinal);
        Assert.Contains("only a number", Refusal(Ols + "  p: { model: probe, fault: { tune: ego } }"), StringComparison.Ordinal);
        Write("d.csv", "x,y\n1,2\n2,3\n3,5\n4,4\n");
        const string study =
            "name: a\ndata: { file: d.csv, response: y, covariates: x }\nmethods:\n  m:\n    model: ols\n    level: ";
        Assert.EndsWith("10 folds need as many rows, and the data have 4", Refusal(study + "{ tune: grid, values: 0.9 }"),
            StringComparison.Ordinal);
        Assert.Contains("in a fold of the", Refusal(study + "{ tune: grid, values: 0.9, folds: 2 }"), StringComparison.Ordinal);
    }

    [Fact]
    public void The_key_follows_what_decides_the_choice()
    {
        Assert.Equal(
            Key("penalty: { tune: ego }"), Key("penalty: { tune: ego, folds: 10, repeats: 5, upper: 5e1, lower: 0, score: cv }"));
        Assert.Equal(Key("penalty: { tune: grid, values: [1, 2] }"), Key("penalty: { tune: grid, values: [2.0, 1] }"));
        string[] options = ["", "folds: 9", "repeats: 4", "upper: 40", "lower: 1", "rise: 2", "tolerance: 0",
            "max_evaluations: 9", "max_upper: 99", "with: { steps: 1 }", "score: walk"];
        Assert.Distinct(options.Select(option => Key($"penalty: {{ tune: ego, {option} }}")).Append(Key("penalty: 0")));

        Key Key(string settings) => Load(Study(settings)).Layout.Methods[1].Key;
    }

    private static string Study(string settings) => Ols + $"  r: {{ model: ridge, {settings} }}";
}
