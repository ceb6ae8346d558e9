using SimGrid.Core;
using SimGrid.Scripts.Results;
using SimGrid.Studies.Scores;

namespace SimGrid.Studies.Tests.Tuning;

/// <summary>Answers that can be worked out on paper. The packages' tests compare with scikit-learn and glmnet.</summary>
public class FoldScoreTests
{
    private static readonly HeldResponses Animals = new([0, 1, 2, double.NaN], ["ant", "bee", "cat"], [0, 1, 2]);

    [Fact]
    public void Losses_of_numbers_are_their_formulas()
    {
        var counts = new HeldResponses([0, 4], [], [0, 4]);
        var predicted = new Prediction(2, [1, 2]);
        Assert.Equal((0.1 + 1.8) / 2, new FoldScore("pinball") { Quantile = 0.9 }.Of(counts, predicted), 1e-12);
        var poisson = new FoldScore("deviance") { Family = DevianceFamily.Poisson };
        Assert.Equal(1 + (4 * Math.Log(2)) - 2, poisson.Of(counts, predicted), 1e-12);
        Assert.Equal((2 + 4) * Math.Log(2), new FoldScore("deviance").Of(counts with { Trials = [2, 4] }, predicted), 1e-12);
        Assert.Contains("'family'", Refusal("deviance", counts, predicted), StringComparison.Ordinal);
    }

    [Fact]
    public void Columns_go_by_name_and_else_by_the_classes_that_were_fitted()
    {
        var named = new Prediction(4, [0, 0, 1, 0, 1, 0, 0, 0, 0, 1, 0, 0]) { ColumnNames = ["cat", "ant", "bee"] };
        Assert.Equal(0, new FoldScore("brier").Of(Animals, named));
        var withoutBees = new Prediction(4, [1, 1, 0, 0, 0, 0, 1, 1]);
        Assert.Equal(1 / 3.0, new FoldScore("error").Of(Animals with { FittedClasses = [0, 2] }, withoutBees));
        Assert.Contains("has 2 columns", Refusal("error", Animals, withoutBees), StringComparison.Ordinal);
    }

    [Fact]
    public void Labels_and_log_odds_are_not_taken_for_probabilities()
    {
        var outcomes = new HeldResponses([0, 1, 1], [], [0, 1]);
        var logOdds = new Prediction(3, [-2, -2, 3]);
        Assert.Equal(0.75, new FoldScore("auc").Of(outcomes, logOdds));
        List<string> refusals =
        [
            .. FoldScore.Names.Except(["mse", "mae", "pinball", "auc"]).Select(score => Refusal(score, outcomes, logOdds)),
            Refusal("auc", Animals, new Prediction(4, [0, 0, 0, 0]) { Levels = ["bee"] }),
        ];
        Assert.All(refusals, refusal => Assert.Contains("needs predicted probabilities", refusal, StringComparison.Ordinal));
    }

    private static string Refusal(string score, HeldResponses responses, Prediction prediction) =>
        Assert.Throws<FitException>(() => new FoldScore(score).Of(responses, prediction)).Message;
}
