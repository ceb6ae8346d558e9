using SimGrid.Core;
using SimGrid.Scripts;
using SimGrid.Scripts.Calling;
using SimGrid.Scripts.Data;
using SimGrid.Scripts.Interpreters;
using SimGrid.Scripts.Results;
using SimGrid.Studies.Planning;
using SimGrid.Studies.Scores;
using SimGrid.Studies.Tuning;

namespace SimGrid.Studies.Fitting;

/// <summary>Runs and scores the tuning fits of one method on one data set.</summary>
internal sealed class FoldFits(
    Plan plan, int method, Draw draw, ScenarioData data, ModelFits models, ScriptFits scripts, Failures failures)
{
    // An interpreter is sent the rows of all a request's folds at once.
    private const int MostFoldsInRequest = 32;

    private readonly PlannedMethod _method = plan.Methods[method];
    private readonly TuningPlan _tuning = plan.Methods[method].Tuning!;
    private readonly FoldsOfDraw _folds = new(data, plan.Methods[method], draw, plan.ScriptOfData);
    private readonly Key _data = data.KeyOf(draw.Replication);

    /// <summary>The files and variables that its calls have read.</summary>
    public HashSet<PartVersion> Reads { get; } = [];

    /// <summary>A result for each task in turn, as it finishes.</summary>
    public IEnumerable<FoldResult> Run(IReadOnlyList<FoldTask> tasks, double? budget, CancellationToken cancellation)
    {
        // A call that is written down for a session must be the last of its request.
        var size = _method.Script is null || plan.Scripts.Capture is not null ? 1 : MostFoldsInRequest;
        for (var done = 0; done < tasks.Count;)
        {
            List<FoldTask> same = [.. tasks.Skip(done).TakeWhile(task => task.Step == tasks[done].Step).Take(size)];
            foreach (var result in RunCandidate(same, budget, cancellation))
            {
                yield return result;
            }

            done += same.Count;
        }
    }

    /// <summary>Runs a whole tuning on this thread. Under a timeout each fold is told what is left, and so goes alone.</summary>
    public TuningOutcome Complete(TuningCourse course, CancellationToken cancellation)
    {
        for (var tasks = course.Ask(); tasks.Count > 0; tasks = course.Ask())
        {
            foreach (var some in tasks.Chunk(course.SecondsLeft is null ? tasks.Count : 1).TakeWhile(_ => !course.TimedOut))
            {
                foreach (var (index, result) in Run(some, course.SecondsLeft, cancellation).Index())
                {
                    course.Tell(some[index], result);
                }
            }
        }

        return course.Outcome();
    }

    private static FoldResult ResultOf(FitRecord failure) => new(failure.Status, failure.Seconds, Score: null, failure.Message);

    private IEnumerable<FoldResult> RunCandidate(List<FoldTask> tasks, double? budget, CancellationToken cancellation)
    {
        var failure = data.Unusable(draw, method);
        try
        {
            if (failure is null && tasks[0].Counts)
            {
                return [new FoldResult(FitStatus.Ok, 0, _folds.Of(repeat: 1, cancellation).Count)];
            }

            if (failure is null)
            {
                var splits = tasks.ConvertAll(task => _tuning.IsCrossValidated ? _folds.Of(task, cancellation) : null);
                return _method.Script is null
                    ? [OfModel(tasks[0], splits[0], budget, cancellation)]
                    : OfScript(tasks, splits, new TimeLimit(budget, cancellation));
            }
        }
        catch (Exception error) when (Failures.FailsOnlyTheFit(error, cancellation))
        {
            failure = failures.Failed(error, seconds: 0);
        }

        return tasks.Select(_ => ResultOf(failure));
    }

    // Scored by a figure, a candidate draws what the final fit will, so that the two agree.
    private Key StreamOf(FoldTask task) =>
        _tuning.IsCrossValidated ? _method.FoldStream(_data, task) : Keys.Fit(_data, _method.Candidate(task.Values).Stream);

    private FoldResult OfModel(FoldTask task, Split? split, double? budget, CancellationToken cancellation)
    {
        var sample = split is null ? draw.Sample! : Sample.HoldingOut(draw.Sample!.Data, split.Training, split.Held);
        var (record, result) = models.Fold(method, draw, task, sample, StreamOf(task), budget, cancellation);
        return result is null ? ResultOf(record) : Scored(record.Seconds, result, split, () => [ScoreOf(result)]);

        double ScoreOf(FitResult fitted)
        {
            var predicted =
                fitted.Targets.FirstOrDefault(each => each.Name == Target.Prediction && each.Values.Length == split!.Held.Length)
                ?? throw new FitException("the model did not predict every held-out row");
            var responses = HeldResponses.Of(_folds.Rows, split!, language: null);
            return _tuning.Criterion.Function is { } function
                ? function.Score(data.Session, responses.Values, predicted.Values, StreamOf(task).Value, cancellation)
                : _method.FoldScore()!.Of(responses, new Prediction(predicted.Values.Length, predicted.Values));
        }
    }

    private IEnumerable<FoldResult> OfScript(List<FoldTask> tasks, List<Split?> splits, TimeLimit limit)
    {
        List<FitCall> calls = [.. tasks.Zip(splits, (task, split) => new FitCall(draw, StreamOf(task).Value, split))];
        var isOutOfOrder = tasks[0] is { Repeat: 1, Fold: 1 } && IsPathOutOfOrder(tasks[0], calls[0], limit);
        var fitting = Fitting(_method.Candidate(tasks[0].Values), _tuning.PathValues?.Length, _tuning.Criterion.Function);
        foreach (var (index, fit) in fitting.Run(calls, limit).Index())
        {
            Reads.UnionWith(fit.Provenance.Reads);
            var failure = isOutOfOrder && index == 0 ? PathOrder.Failure(fit.Seconds) : scripts.Failure(fit, draw, method);
            yield return failure is null
                ? Scored(fit.Seconds, fit.Result!, splits[index], () => ScoresOf(fit, splits[index]!))
                : ResultOf(failure);
        }
    }

    private ScriptFitting Fitting(Configuration configuration, int? pathLength, UserFunction? score) =>
        new(data.Session, data.ForScripts, _method.Script!, (ScriptParameters)configuration.Parameters)
        {
            PathLength = pathLength,
            ScoreFunction = score?.Name,
        };

    // On a path, a value that could not be fitted costs only its own score.
    private IReadOnlyList<double> ScoresOf(ScriptFit fit, Split split)
    {
        if (_method.FoldScore() is not { } score)
        {
            return fit.Scores;
        }

        var responses = HeldResponses.Of(_folds.Rows, split, _method.Script!.Language);
        var mayLackSome = fit.Predictions.Count > 1 && fit.Predictions.Any(responses.ArePredictedBy);
        return [.. fit.Predictions.Select(ScoreOf)];

        double ScoreOf(Prediction each) =>
            mayLackSome && !responses.ArePredictedBy(each) ? double.NaN : score.Of(responses, each);
    }

    private bool IsPathOutOfOrder(FoldTask task, FitCall call, TimeLimit limit)
    {
        if (_tuning.PathValues is not { } values || !PathOrder.MayBeChanged(values))
        {
            return false;
        }

        FitCall[] trial = [call with { Fold = PathOrder.ToTry(call.Fold!) }];
        var first = Fitting(_method.Candidate(task.Values, _tuning.Path!.First), pathLength: 1, score: null).Run(trial, limit)
            .Single();
        var whole = Fitting(_method.Candidate(task.Values), values.Length, score: null).Run(trial, limit).Single();
        return PathOrder.IsChanged(first.Predictions, whole.Predictions);
    }

    /// <param name="ofPredictions">Gives the scores of a fold, one for each value of a path.</param>
    private FoldResult Scored(double seconds, FitResult result, Split? split, Func<IReadOnlyList<double>> ofPredictions)
    {
        try
        {
            var scores = split is null ? [ResultScoring.Figure(result, _tuning.Criterion.Name)] : ofPredictions();
            var details = new FoldDetails(result.Warnings);
            if (_tuning.Path is not null)
            {
                double?[] finite = [.. scores.Select(each => double.IsFinite(each) ? each : (double?)null)];
                details = details with { Scores = finite, Rows = split!.Held.Length };
            }

            return scores.Any(double.IsFinite)
                ? FoldResult.Of(seconds, scores.First(double.IsFinite), details)
                : throw new FitException("the score is not finite");
        }
        catch (FitException error)
        {
            return ResultOf(failures.Failed(error, seconds));
        }
    }
}
