using SimGrid.Core;
using SimGrid.Studies.Scores;

namespace SimGrid.Studies.Fitting;

/// <summary>Turns what a model returned into what is stored.</summary>
internal static class ResultScoring
{
    /// <param name="allowsMissing">As for a script: NaN is a missing part, and an interval may be one-sided.</param>
    /// <param name="hasSaved">The fit keeps an object, which is a result even where there is no other.</param>
    /// <param name="warnings">Is given what the fit must warn of, such as an infinite estimate that was taken as missing.</param>
    public static List<ScoredTarget> Score(
        FitResult result, Sample sample, bool keepAll, bool allowsMissing = false, bool hasSaved = false,
        ICollection<string>? warnings = null)
    {
        if (allowsMissing)
        {
            result = MissingParts.Settle(result, warnings);
            if (!hasSaved && !MissingParts.HasAnswer(result))
            {
                throw new FitException("the fit gave no estimate: all that it returned is missing, empty or not finite");
            }
        }

        var scored = new List<ScoredTarget>(result.Targets.Count + 1);
        for (var i = 0; i < result.Targets.Count; i++)
        {
            var target = result.Targets[i];
            ResultCheck.Check(target, allowsMissing);
            if (!MissingParts.IsEmpty(target))
            {
                scored.Add(Score(target, sample, keepAll, allowsMissing));
            }
            else if (target.Method is not null)
            {
                // Or a method that never gives an estimate would vanish from the tables, instead of failing in them.
                scored.Add(new ScoredTarget(target.Name, false, []) { Method = target.Method });
            }
        }

        for (var i = 0; i < sample.Truth.Count; i++)
        {
            if (sample.Truth[i] is { Scores: not null, Values.Length: > 0 } truth)
            {
                AddParts(scored, result, truth, allowsMissing);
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
    public static double Figure(FitResult result, string name)
    {
        var reported = result.Figures.FirstOrDefault(each => each.Name == name).Value;
        return reported is { } value && double.IsFinite(value)
            ? value
            : throw new FitException(
                $"the method reported no finite figure '{name}' in its target '{FitResult.FiguresTarget}'. {FoldScore.Offer}");
    }

    private static ScoredTarget Score(Target target, Sample sample, bool keepAll, bool allowsMissing)
    {
        var truth = TruthOf(target, sample);

        // A held-out row whose response is unknown is predicted, and not scored.
        ResultCheck.CheckTruth(target, truth, allowsMissing || target.TruthName == Target.Prediction);
        if (!MissingParts.HasAny(truth))
        {
            truth = null;
        }

        var metrics = Scoring.Score(target, truth);
        var isKept = keepAll || target.Values.Length <= Limits.StoredElements;
        return isKept
            ? new ScoredTarget(target.Name, target.Elements is null, metrics, target, truth) { Method = target.Method }
            : new ScoredTarget(target.Name, false, metrics) { Method = target.Method };
    }

    private static double[]? TruthOf(Target target, Sample sample)
    {
        var isOnlyTest = target.PValue is not null && target.Lower is null && !MissingParts.HasAny(target.Values);
        try
        {
            return Scoring.TruthOf(target, sample.Truth);
        }
        catch (FitException) when (isOnlyTest)
        {
            // One p-value may test a whole vector.
            return null;
        }
    }

    private static void AddParts(List<ScoredTarget> scored, FitResult result, Target truth, bool allowsMissing)
    {
        foreach (var whole in result.Targets.Where(target => target.Name == truth.Scores))
        {
            if (allowsMissing && MissingParts.IsEmpty(whole))
            {
                continue;
            }

            var metrics = Scoring.Score(Scoring.PartOf(whole, truth), truth.Values);
            scored.Add(new ScoredTarget(truth.Name, false, metrics) { Method = whole.Method });
        }
    }
}
