using SimGrid.Core;
using SimGrid.Inputs.Documents;
using SimGrid.Scripts.Results;
using static SimGrid.Core.MetricNames;

namespace SimGrid.Studies.Scores;

public enum DevianceFamily
{
    Gaussian,
    Binomial,
    Poisson,
}

/// <summary>One of the built-in scores of a fold's predictions.</summary>
internal sealed record FoldScore(string Name)
{
    public const string Mae = "mae", Deviance = "deviance", Pinball = "pinball";

    public static readonly string[] Names = [Mse, Mae, Deviance, LogLoss, Brier, Auc, Error, Pinball];

    public static readonly string Offer = $"The cross-validated scores are {string.Join(", ", Names)}";

    // Where cv.glmnet cuts probabilities off too.
    private const double LeastProbability = 1e-5;

    /// <summary>That of a pinball loss.</summary>
    public double? Quantile { get; init; }

    /// <summary>That of a deviance; null if the response must show it.</summary>
    public DevianceFamily? Family { get; init; }

    public bool HigherIsBetter => Name == Auc;

    public bool IsOfClasses => Name is LogLoss or Brier or Auc or Error;

    /// <summary>In canonical form.</summary>
    public string Text =>
        string.Join(' ', new[] { Name, Quantile is { } q ? Scalars.Canonical(q) : null, Family?.ToString() }.OfType<string>());

    /// <exception cref="FitException">It cannot be computed.</exception>
    public double Of(HeldResponses responses, Prediction prediction)
    {
        if (IsOfClasses || (Name == Mse && (responses.IsText || prediction is not { Levels: null, Width: 1 })))
        {
            return OfClasses(ClassPrediction.Of(responses, prediction));
        }

        return Name switch
        {
            Mse => responses.Mean(prediction, (_, response, predicted) => (predicted - response) * (predicted - response)),
            Mae => responses.Mean(prediction, (_, response, predicted) => Math.Abs(predicted - response)),
            Pinball => responses.Mean(prediction, (_, response, predicted) => CheckLoss(response - predicted)),
            _ => MeanDeviance(responses, prediction),
        };

        double CheckLoss(double residual) => residual * (Quantile!.Value - (residual < 0 ? 1 : 0));
    }

    /// <exception cref="FitException">No prediction of these responses could be scored.</exception>
    public void Check(HeldResponses responses)
    {
        if (IsOfClasses)
        {
            ClassPrediction.RequireClasses(responses);
        }
        else if (Name == Deviance)
        {
            _ = FamilyOf(responses);
        }
        else if (responses.IsText && Name != Mse)
        {
            throw new FitException($"the score {Name} needs a numeric response; for classes, take {LogLoss}, {Auc} or {Error}");
        }
    }

    private DevianceFamily FamilyOf(HeldResponses responses)
    {
        if (Family is { } given)
        {
            return given;
        }

        if (responses.IsText || responses.Trials is not null || responses.Classes is [0, 1])
        {
            return DevianceFamily.Binomial;
        }

        return responses.Classes.All(double.IsInteger)
            ? throw new FitException("for a deviance of whole numbers, give the tuning 'family': gaussian, binomial or poisson")
            : DevianceFamily.Gaussian;
    }

    private static double LogRatio(double observed, double expected) =>
        observed == 0 ? 0 : observed * Math.Log(observed / expected);

    private static FitException NoProbabilities(string score) =>
        new($"the score {score} needs predicted probabilities, as predict(type = \"response\") or predict_proba gives them");

    private double OfClasses(ClassPrediction predicted) => Name switch
    {
        Auc => ClassScores.Auc(predicted) ?? throw (predicted.AreLabels
            ? NoProbabilities(Name)
            : new FitException("the held-out rows of a fold are all of one class, and so have no AUC; use fewer folds")),
        LogLoss => ClassScores.LogLoss(predicted) ?? throw NoProbabilities(Name),
        Error => ClassScores.Error(predicted) ?? throw NoProbabilities(Name),
        _ => ClassScores.Brier(predicted) ?? throw NoProbabilities(Name),
    };

    private double MeanDeviance(HeldResponses responses, Prediction prediction)
    {
        var family = FamilyOf(responses);
        if (family == DevianceFamily.Binomial && responses.Trials is null)
        {
            return 2 * ClassScores.LogLoss(ClassPrediction.Of(responses, prediction), LeastProbability)
                ?? throw NoProbabilities(Name);
        }

        if (family != DevianceFamily.Gaussian && prediction.Numbers.Any(predicted => predicted < 0))
        {
            throw new FitException("a deviance needs predicted means, as predict(type = \"response\") gives them");
        }

        return responses.Mean(prediction, (row, response, predicted) => family switch
        {
            DevianceFamily.Gaussian => Math.Pow(response - predicted, 2),
            DevianceFamily.Poisson => 2 * (LogRatio(response, predicted) - response + predicted),
            _ => OfSuccesses(response, predicted, responses.Trials![row]),
        });

        static double OfSuccesses(double successes, double predicted, double trials)
        {
            var mean = Math.Clamp(predicted, trials * LeastProbability, trials * (1 - LeastProbability));
            return 2 * (LogRatio(successes, mean) + LogRatio(trials - successes, trials - mean));
        }
    }
}
