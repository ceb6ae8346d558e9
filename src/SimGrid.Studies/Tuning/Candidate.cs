using SimGrid.Studies.Searches;

namespace SimGrid.Studies.Tuning;

internal sealed record FinishedFold(FoldTask Task, FoldResult Result, FoldDetails Details);

/// <summary>The folds that score one candidate, or all those on a path. They are in order of repeat and fold.</summary>
internal sealed record CallFolds(int Step, double[] Values, FinishedFold[] Folds);

/// <summary>Some values of the tuned parameters, and what their folds scored. Those must all have finished.</summary>
internal sealed class Candidate(TuningPlan plan, int step, double[] values, CallFolds call)
{
    private readonly int? _placeOnPath = plan.PlaceOnPath(values);

    public double[] Values => values;

    public Evaluation Evaluate(int foldsInRepeat)
    {
        if (Array.Exists(call.Folds, fold => ScoreIn(fold) is null))
        {
            return new Evaluation(values, null, null);
        }

        // The folds of a path are weighted by their rows, as in cv.glmnet. Others count alike, as in GridSearchCV.
        var scores = Array.ConvertAll(call.Folds, fold => (ScoreIn(fold)!.Value, (double)(fold.Details.Rows ?? 1)));
        var repeats = scores.Chunk(foldsInRepeat).Select(MeanAndSe).ToList();
        var mean = repeats.Average(each => each.Mean);
        var squares = repeats.Sum(each => (each.Mean - mean) * (each.Mean - mean));
        var variance = repeats.Count == 1 ? (double?)null : squares / (repeats.Count - 1) / repeats.Count;
        var loss = plan.Criterion.HigherIsBetter ? -mean : mean;
        return new Evaluation(values, loss, variance) { Se = repeats.Average(each => each.Se) };
    }

    public IEnumerable<TuningRow> Rows(bool isChosen)
    {
        var isFolded = plan.IsCrossValidated;
        var ofParameters = plan.Dimensions.Zip(values, RowOf).ToArray();
        foreach (var fold in call.Folds)
        {
            var task = isFolded ? fold.Task : null;
            foreach (var row in ofParameters)
            {
                yield return row with { Repeat = task?.Repeat, Fold = task?.Fold, Score = ScoreIn(fold) };
            }
        }

        TuningRow RowOf(Dimension dimension, double value) =>
            new(dimension.Parameter.Name, step, dimension.IsCategory ? double.NaN : value, null, null, null, isChosen)
            {
                Category = dimension.IsCategory ? dimension.Spell(value) : null,
            };
    }

    private static (double Mean, double Se) MeanAndSe((double Score, double Weight)[] folds)
    {
        var total = folds.Sum(fold => fold.Weight);
        var mean = folds.Sum(fold => fold.Weight * fold.Score) / total;
        var variance = folds.Sum(fold => fold.Weight * (fold.Score - mean) * (fold.Score - mean)) / total;
        return (mean, Math.Sqrt(variance / Math.Max(1, folds.Length - 1)));
    }

    private double? ScoreIn(FinishedFold fold) => _placeOnPath is { } place ? fold.Details.Scores?[place] : fold.Result.Score;
}
