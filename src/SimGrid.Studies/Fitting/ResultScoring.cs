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

    /// <summary>The score of a tuning fit by one of its figures.</summary>
    public static double Figure(FitResult result, FigureDescription figure)
    {
        var reported = result.Figures.FirstOrDefault(each => each.Name == figure.Name).Value;
        return reported is { } value && double.IsFinite(value)
            ? value
            : throw new FitException($"the model reported no finite '{figure.Name}'");
    }

    /// <summary>The score of a tuning fit by its mean squared error over all of the fold.</summary>
    public static double PredictionError(FitResult result, Sample fold)
    {
        var predictions = result.Targets.Where(
            target => target.Name == Target.Prediction && target.Values.Length == fold.Data.Holdout!.Count);
        if (Score(new FitResult([.. predictions]), fold, keepAll: false) is not [var scored])
        {
            throw new FitException("the model did not predict every held-out row");
        }

        return scored.Metrics.First(metric => metric.Name == MetricNames.Mse).Value!.Value;
    }
}
