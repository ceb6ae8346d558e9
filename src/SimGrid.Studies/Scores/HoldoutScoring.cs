using SimGrid.Core;
using SimGrid.Scripts.Results;
using SimGrid.Studies.Fitting;
using static SimGrid.Core.MetricNames;

namespace SimGrid.Studies.Scores;

/// <summary>Scores a fit's prediction of its held-out rows as one of classes.</summary>
internal static class HoldoutScoring
{
    /// <summary>Scores a numeric prediction as one of classes too, where the responses are few and it can be read so.</summary>
    /// <param name="isClassifier">Its method was tuned by a score of classes.</param>
    public static ScoredTarget WithClasses(ScoredTarget scored, Target target, HeldResponses responses, bool isClassifier)
    {
        var isWhole = target.Values.Length == responses.Values.Length && !target.Values.Any(double.IsNaN);
        if (!ClassPrediction.MayBeOf(responses) || !isWhole || responses.Values.All(double.IsNaN))
        {
            return scored;
        }

        var areLabels = target.Values.All(responses.Classes.Contains);
        var areChances = responses.Classes.Length == 2 && !areLabels && target.Values.All(value => value is >= 0 and <= 1);
        var isBinary = responses.Classes is [0, 1] || (isClassifier && responses.Classes.Length == 2);
        if (!areLabels && !areChances && !isBinary)
        {
            return scored;
        }

        // A probability less a class that is coded as 1 or 2 is no error of any kind.
        var prediction = new Prediction(target.Values.Length, target.Values);
        var isNoNumber = responses.Classes is not [0, 1] && (isClassifier || (areChances && responses.Classes[0] >= 1));
        var elements = target.Elements ?? [""];
        return isNoNumber
            ? OfClasses(prediction, responses, elements, scored.Estimates is not null) with { Method = scored.Method }
            : scored with { Metrics = [.. scored.Metrics, .. Metrics(ClassPrediction.Of(responses, prediction))] };
    }

    /// <summary>
    /// For labels, a matrix of probabilities or responses that are text. With two classes the estimates are the probabilities of
    /// the second and the truth is 0 or 1. With more, both are a class: itself if it is a number, and otherwise its place
    /// from 1.
    /// </summary>
    /// <exception cref="FitException">The prediction cannot be matched with the classes.</exception>
    public static ScoredTarget OfClasses(
        Prediction prediction, HeldResponses responses, IReadOnlyList<string> labels, bool isKept)
    {
        var predicted = ClassPrediction.Of(responses, prediction);
        var rows = responses.KnownRows(prediction);
        var estimates = predicted.IsBinary
            ? predicted.Columns[1]
            : [.. rows.Select((_, at) => NumberOf(predicted.MostLikely(at)))];
        var truth = Array.ConvertAll(predicted.Truth, each => predicted.IsBinary ? each : NumberOf(each));
        var target = Target.Vector(
            Target.Prediction, rows.Length == labels.Count ? labels : [.. rows.Select(row => labels[row])], estimates);
        var metrics = Metrics(predicted);
        return isKept
            ? new ScoredTarget(target.Name, false, metrics, target, truth)
            : new ScoredTarget(target.Name, false, metrics);

        double NumberOf(int each) => responses.IsText ? each + 1 : responses.Classes[each];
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
