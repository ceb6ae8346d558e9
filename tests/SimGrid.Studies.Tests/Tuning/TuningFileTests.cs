using SimGrid.Studies.Planning;

namespace SimGrid.Studies.Tests.Tuning;

public class TuningFileTests : Workspace
{
    [Theory]
    [InlineData("penalty: { tune: eg }", "unknown value of 'tune' 'eg'; did you mean 'ego'?")]
    [InlineData("penalty: { values: [1] }", "add 'tune: grid', 'tune: random' or 'tune: ego'")]
    [InlineData("penalty: { tune: grid }", "'tune: grid' needs 'values'")]
    [InlineData("penalty: { tune: grid, values: [1, 1.0] }", "each listed once")]
    [InlineData("penalty: { tune: grid, values: [-1] }", "'penalty' must be at least 0")]
    [InlineData("offset: { tune: grid, values: [0.5] }", "'offset' must be a whole number")]
    [InlineData("penalty: { tune: grid, values: [1], upper: 5 }", "'upper' does not go with 'tune: grid'")]
    [InlineData("penalty: { tune: ego, fold: 5 }", "did you mean 'folds'?")]
    [InlineData("penalty: { tune: grid, values: 1, score: distanc }", "unknown score 'distanc'; did you mean 'distance'?")]
    [InlineData("penalty: { tune: grid, values: 1, score: distance, folds: 3 }", "'folds' goes only with a cross-validated")]
    [InlineData("penalty: { tune: grid, values: 1, score: auc, better: low }", "auc is better when it is high")]
    [InlineData("penalty: { tune: grid, values: 1, score: pinball }", "needs the 'quantile'")]
    [InlineData("penalty: { tune: grid, values: 1, family: poisson }", "goes only with 'score: deviance'")]
    [InlineData("penalty: { tune: grid, values: 1, score: { function: f } }", "give the 'script' that defines 'f'")]
    [InlineData("penalty: { tune: grid, values: 1, rule: one_se }", "needs 'simpler: high' or 'simpler: low'")]
    [InlineData("penalty: { tune: grid, values: 1, path: true }", "which a function of your own takes")]
    [InlineData("penalty: { tune: grid, values: 1, order: x, repeats: 2 }", "'repeats' does not go with 'order'")]
    [InlineData("penalty: { tune: grid, values: 1, folds: f, group: g }", "'group' does not go with a column of folds")]
    [InlineData("penalty: { tune: ego }", "give its 'lower' and 'upper' ends")]
    [InlineData("penalty: { tune: ego, lower: -1, upper: 1 }", "the search would try penalty = -1")]
    [InlineData("penalty: { tune: ego, lower: 60, upper: 50 }", "lower < upper")]
    [InlineData("penalty: { tune: random, lower: 0, upper: 1, scale: log }", "needs a 'lower' above 0")]
    [InlineData("penalty: { tune: random, lower: 0, upper: 1, batch: 2 }", "'batch' does not go with 'tune: random'")]
    [InlineData("penalty: { tune: ego, lower: 0, upper: 1, max_upper: 9, batch: 2 }", "is for one range that may widen")]
    [InlineData("penalty: { tune: grid, values: 1, with: { step: 1 } }", "did you mean 'steps'?")]
    [InlineData("penalty: { tune: grid, values: 1, with: { penalty: 1 } }", "is being tuned")]
    [InlineData("penalty: { tune: ego, lower: 0, upper: 1, folds: 1000 }", "150,000 tuning fits for each fit; the limit is")]
    [InlineData("penalty: { tune: ego }, offset: { tune: grid, values: [1] }", "need the same 'tune'")]
    [InlineData("penalty: { tune: grid, values: 1 }, grid: { penalty: [1] }", "is a factor here but is also set")]
    [InlineData("penalty: { tune: grid, values: 1, folds: 2 }, offset: { tune: grid, values: 1, folds: 3 }", "must agree")]
    public void A_fault_in_the_tuning_is_named_with_its_line(string settings, string message) =>
        Assert.Matches($"^study.yaml:7: .*{System.Text.RegularExpressions.Regex.Escape(message)}", Refusal(Study(settings)));

    [Fact]
    public void What_cannot_be_cross_validated_is_refused_before_the_run()
    {
        Assert.Contains(
            "makes no predictions", Refusal(Ols + "  p: { model: probe, shift: { tune: grid, values: 1 } }"),
            StringComparison.Ordinal);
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
        const string Range = "tune: ego, lower: 0, upper: 50";
        Assert.Equal(
            Key($"penalty: {{ {Range} }}"), Key($"penalty: {{ {Range}, folds: 10, repeats: 5, score: cv, rule: best }}"));
        Assert.Equal(
            Key("penalty: { tune: grid, values: [1, 2] }"), Key("penalty: { tune: grid, values: [2.0, 1], score: mse }"));
        string[] options =
        [
            "", "folds: 9", "repeats: 4", "tolerance: 0.1", "max_evaluations: 9", "max_upper: 99", "max_upper: 99, rise: 2",
            "with: { steps: 1 }", "score: walk", "score: walk, better: high", "score: mae", "score: pinball, quantile: 0.1",
            "score: pinball, quantile: 0.2", "batch: 2", "scale: linear", "integer: true", "group: x", "stratify: x", "order: x",
            "blocks: true", "folds: x", "simpler: high", "simpler: high, rule: one_se", "simpler: low, rule: one_se",
        ];
        Assert.Distinct(options.Select(option => Key($"penalty: {{ {Range}, {option} }}")).Append(Key("penalty: 0")));

        Key Key(string settings) => Load(Study(settings)).Layout.Methods[1].Key;
    }

    [Fact]
    public void Only_omega_widens_its_range_unasked_and_a_figure_is_told_from_the_score_of_its_name()
    {
        const string Monotone = "name: a\ndata: { generator: monotone-pair }\nmethods: { m: { model: monotone, omega: ";
        Assert.StartsWith("ego from 0 to 50 500 5000 50000 500000,", Search("{ tune: ego }"), StringComparison.Ordinal);
        Assert.Contains("from 0 to 50, sqrt", Search("{ tune: ego, upper: 50 }"), StringComparison.Ordinal);
        Assert.Contains(
            "Write cv/deviance or fit/deviance",
            Refusal(Ols + "  n: { model: network-regression, lambda: { tune: grid, values: 1, score: deviance } }"),
            StringComparison.Ordinal);

        string Search(string tuning) => Load(Monotone + tuning + " } }").Layout.Methods[0].Settings["tuning omega"];
    }

    private static string Study(string settings) => Ols + $"  r: {{ model: ridge, {settings} }}";
}
