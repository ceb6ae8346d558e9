using SimGrid.Core;
using SimGrid.Scripts;
using SimGrid.Scripts.Calling;
using SimGrid.Scripts.Results;
using SimGrid.Studies.Planning;
using SimGrid.Studies.Scores;

namespace SimGrid.Studies.Fitting;

/// <summary>A method at some values of its tuned parameters: the fit that tables show.</summary>
internal readonly struct FinalFit(Plan plan, PlannedMethod method, double[] values)
{
    public Configuration Configuration { get; } = method.Final(values);

    /// <summary>What its draws on a data set come from.</summary>
    public Key StreamOn(Key data) => Keys.Fit(data, Configuration.Stream);

    /// <param name="classes">Its prediction, if that is of classes and so not among its targets.</param>
    /// <exception cref="FitException">The result cannot be scored.</exception>
    public FitRecord Record(FitResult result, Draw draw, double seconds, SavedObject? saved = null, Prediction? classes = null)
    {
        var sample = draw.Sample!;
        var isScript = method.Script is not null;
        var ofScoring = isScript ? new List<string>() : null;
        result = method.Tuning?.WithChoice(result, values) ?? result;
        var keepAll = method.Keep != Keep.Small || !plan.IsSimulated || plan.Outer is not null;
        var stored = keepAll || isScript ? result : ParticleListing.RemovedFrom(result);
        var targets = ResultScoring.Score(stored, sample, keepAll, isScript, saved is not null || classes is not null, ofScoring);
        if (classes is not null || targets.Exists(target => target.Name == Target.Prediction))
        {
            ScoreClasses(targets, result, classes, draw, keepAll);
        }

        var own = Convergence.WarningOf(result) is { } poor ? [.. result.Warnings, poor] : result.Warnings;
        return new FitRecord(FitStatus.Ok, seconds)
        {
            Warnings = sample.Warnings.Count > 0 || ofScoring?.Count > 0 ? [.. sample.Warnings, .. own, .. ofScoring ?? []] : own,
            Targets = targets,
            Plots = draw.Replication == 1 ? PlotData.Of(result, sample) : [],
            Saved = saved,
        };
    }

    private void ScoreClasses(List<ScoredTarget> targets, FitResult result, Prediction? classes, Draw draw, bool keepAll)
    {
        if (HeldResponses.Of(draw, method.Script?.Language) is not { } responses)
        {
            return;
        }

        var isClassifier = method.Script is not null && method.Tuning?.Folds.IsOfClasses == true;
        foreach (var target in result.Targets.Where(target => target.Name == Target.Prediction))
        {
            var at = targets.FindIndex(each => each.Name == target.Name && each.Method == target.Method && !each.IsEmpty);
            if (at >= 0)
            {
                targets[at] = HoldoutScoring.WithClasses(targets[at], target, responses, isClassifier);
            }
        }

        if (classes is not null)
        {
            var rows = draw.Sample!.Truth.First(truth => truth.Name == Target.Prediction).Elements ?? new NumberedLabels(1);
            targets.Insert(0, HoldoutScoring.OfClasses(classes, responses, rows, keepAll || rows.Count <= Limits.StoredElements));
        }
    }
}
