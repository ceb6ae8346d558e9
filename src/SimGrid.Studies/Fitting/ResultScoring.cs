using SimGrid.Core;

namespace SimGrid.Studies.Fitting;

/// <summary>Turns what a model returned into what is stored.</summary>
internal static class ResultScoring
{
    public static List<ScoredTarget> Score(FitResult result, Sample sample, bool keepAll)
    {
        var scored = new List<ScoredTarget>(result.Targets.Count + 1);
        foreach (var target in result.Targets)
        {
            ResultCheck.Check(target);
            if (target.Values.Length == 0)
            {
                continue;
            }

            var truth = Scoring.TruthOf(target, sample.Truth);
            ResultCheck.Check(target, truth, "truth");
            var metrics = Scoring.Score(target, truth);
            scored.Add(keepAll || target.Values.Length <= Limits.StoredElements
                ? new ScoredTarget(target.Name, target.Elements is null, metrics, target, truth)
                : new ScoredTarget(target.Name, false, metrics));
        }

        foreach (var truth in sample.Truth.Where(truth => truth is { Scores: not null, Values.Length: > 0 }))
        {
            if (result.Targets.FirstOrDefault(target => target.Name == truth.Scores) is { } whole)
            {
                scored.Add(new ScoredTarget(truth.Name, false, Scoring.Score(Scoring.PartOf(whole, truth), truth.Values)));
            }
        }

        if (result.Figures.Count > 0)
        {
            scored.Add(new ScoredTarget(FitResult.FiguresTarget, false, result.Figures));
        }

        ResultCheck.Check(scored);
        return scored;
    }

    /// <summary>The score of a tuning fit: a figure, or with none named the mean squared error over all of the fold.</summary>
    public static double TuningScore(FitResult result, Sample fold, FigureDescription? figure)
    {
        if (figure is not null)
        {
            return result.Figures.FirstOrDefault(each => each.Name == figure.Name).Value is { } value && double.IsFinite(value)
                ? value
                : throw new FitException($"the model reported no finite '{figure.Name}'");
        }

        var predictions = result.Targets.Where(
            target => target.Name == Target.Prediction && target.Values.Length == fold.Data.Holdout!.Count);
        return Score(new FitResult([.. predictions]), fold, keepAll: false) is [var scored]
            ? scored.Metrics.First(metric => metric.Name == MetricNames.Mse).Value!.Value
            : throw new FitException("the model did not predict every held-out row");
    }
}
