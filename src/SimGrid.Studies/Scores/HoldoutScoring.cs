using SimGrid.Core;
using SimGrid.Scripts.Results;
using SimGrid.Studies.Fitting;
using static SimGrid.Core.MetricNames;

namespace SimGrid.Studies.Scores;

/// <summary>Scores a fit's prediction of its held-out rows as one of classes.</summary>
internal static class HoldoutScoring
{
    /// <summary>Adds the scores of probabilities to a numeric prediction of responses that are all 0 or 1.</summary>
    public static ScoredTarget WithClassMetrics(ScoredTarget scored, Target target, HeldResponses responses)
    {
        var isWhole = target.Values.Length == responses.Values.Length && !target.Values.Any(double.IsNaN);
        if (responses.Classes is not [0, 1] || !isWhole || responses.Values.All(double.IsNaN))
        {
            return scored;
        }

        var predicted = ClassPrediction.Of(responses, new Prediction(target.Values.Length, target.Values));
        return scored with { Metrics = [.. scored.Metrics, .. Metrics(predicted)] };
    }

    /// <summary>
    /// For labels, a matrix of probabilities or responses that are text. With two classes the estimates are the probabilities of
    /// the second and the truth is 0 or 1. With more, both are the number of a class, from 1.
    /// </summary>
    /// <exception cref="FitException">The prediction cannot be matched with the classes.</exception>
    public static ScoredTarget OfClasses(
        Prediction prediction, HeldResponses responses, IReadOnlyList<string> labels, bool isKept)
    {
        var predicted = ClassPrediction.Of(responses, prediction);
        var rows = responses.KnownRows(prediction);
        var estimates = predicted.IsBinary ? predicted.Columns[1] : [.. rows.Select((_, at) => predicted.MostLikely(at) + 1.0)];
        var truth = Array.ConvertAll(predicted.Truth, each => each + (predicted.IsBinary ? 0.0 : 1));
        var target = Target.Vector(
            Target.Prediction, rows.Length == labels.Count ? labels : [.. rows.Select(row => labels[row])], estimates);
        var metrics = Metrics(predicted);
        return isKept
            ? new ScoredTarget(target.Name, false, metrics, target, truth)
            : new ScoredTarget(target.Name, false, metrics);
    }

    private static List<Metric> Metrics(ClassPrediction predicted)
    {
        List<Metric> metrics = [new(Error, ClassScores.Error(predicted))];
        if (!predicted.AreLabels)
        {
            metrics.Add(new(Auc, ClassScores.Auc(predicted)));
            metrics.Add(new(LogLoss, ClassScores.LogLoss(predicted)));
            metrics.Add(new(Brier, ClassScores.Brier(predicted)));
        }

        return predicted is { IsBinary: true, AreLabels: false }
            ? [.. metrics, new(CalibrationSlope, ClassScores.CalibrationSlope(predicted))]
            : metrics;
    }
}
