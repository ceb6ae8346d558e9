using SimGrid.Inputs.Documents;
using SimGrid.Studies.Fitting;

namespace SimGrid.Studies.Tuning;

/// <summary>One tuning fit: a candidate on a fold, or on all rows when a figure scores it. Numbers start from 1.</summary>
public sealed record FoldTask(int Step, double[] Values, int Repeat, int Fold);

/// <summary>A fold has a score if it succeeded, and a message if not.</summary>
public sealed record FoldResult(FitStatus Status, double Seconds, double? Score, string? Message = null);

/// <summary>A row of the <c>tuning</c> table. Repeat and fold are null when a figure is the score.</summary>
public sealed record TuningRow(string Parameter, int Step, double Candidate, int? Repeat, int? Fold, double? Score, bool Chosen);

/// <summary>
/// The tuning of one fit, from its first fold to its choice. It computes nothing itself: whoever drives it runs the folds
/// that it asks for, in any order and anywhere, and tells it the results.
/// </summary>
public sealed class TuningCourse
{
    private readonly TuningPlan _plan;
    private readonly ITuner _tuner;
    private readonly double? _limit;
    private readonly List<Evaluation> _told = [];
    private readonly List<Fold> _folds = [];
    private int _firstOpen;
    private int _finished;

    internal TuningCourse(TuningPlan plan, TimeSpan? timeout)
    {
        _plan = plan;
        _tuner = plan.Start();
        _limit = timeout?.TotalSeconds;
    }

    /// <summary>The computing time of the folds so far, which counts against the method's timeout.</summary>
    public double Seconds { get; private set; }

    /// <summary>The time that the folds would take in all if the search used every evaluation; 0 before the first.</summary>
    public double MostSeconds => Seconds * _plan.MostFits / Math.Max(1, _finished);

    /// <summary>What is left of the timeout; null if there is none.</summary>
    public double? SecondsLeft => _limit - Seconds;

    public bool TimedOut { get; private set; }

    /// <summary>The candidate with the least loss, and among equals the first; null if all failed.</summary>
    internal double[]? Choice => TimedOut ? null : _told.Where(each => each.Loss is not null).MinBy(each => each.Loss)?.Values;

    internal string? FirstFailure => _folds.Find(fold => fold.Result?.Status == FitStatus.Failed) is ({ } task, { } result)
        ? $"at {Spell(task.Values)}, {result.Message}"
        : null;

    internal IEnumerable<string> Warnings =>
        _tuner.Warnings.Concat(FirstFailure is { } failure ? [$"tuning left out candidates whose fits failed: {failure}"] : []);

    /// <summary>The next folds, which can run side by side; none when tuning is over. All before must have been told.</summary>
    public IReadOnlyList<FoldTask> Ask()
    {
        if (TimedOut)
        {
            return [];
        }

        _told.AddRange(_folds[_firstOpen..].Chunk(_plan.Folds * _plan.Repeats).Select(Evaluate));
        List<FoldTask> tasks =
        [
            .. from candidate in _tuner.Ask(_told).Index()
               from repeat in Enumerable.Range(1, _plan.Repeats)
               from fold in Enumerable.Range(1, _plan.Folds)
               select new FoldTask(_told.Count + candidate.Index + 1, candidate.Item, repeat, fold),
        ];
        _firstOpen = _folds.Count;
        _folds.AddRange(tasks.Select(task => new Fold(task, Result: null)));
        return tasks;
    }

    public void Tell(FoldTask task, FoldResult result)
    {
        var repeatsBefore = ((task.Step - 1) * _plan.Repeats) + task.Repeat - 1;
        _folds[(repeatsBefore * _plan.Folds) + task.Fold - 1] = new Fold(task, result);
        Seconds += result.Seconds;
        _finished++;

        // A fold that timed out ends the fit. Leaving its candidate out instead would make the choice depend on the clock.
        TimedOut |= result.Status == FitStatus.Timeout || SecondsLeft < 0;
    }

    /// <summary>Where a timeout cuts tuning short depends on the clock, so it leaves no rows.</summary>
    internal List<TuningRow> Rows()
    {
        var choice = Choice;
        var folded = _plan.Figure is null;
        return TimedOut ? [] :
        [
            .. from fold in _folds
               let task = fold.Task
               from each in _plan.Parameters.Zip(task.Values)
               select new TuningRow(
                   each.First.Name, task.Step, each.Second, folded ? task.Repeat : null, folded ? task.Fold : null,
                   fold.Result!.Score, task.Values == choice),
        ];
    }

    private string Spell(double[] values) =>
        string.Join(", ", _plan.Parameters.Zip(values, (each, value) => $"{each.Name} = {Scalars.Canonical(value)}"));

    private Evaluation Evaluate(Fold[] folds)
    {
        var values = folds[0].Task.Values;
        if (folds.Any(fold => fold.Result!.Score is null))
        {
            return new Evaluation(values, null, null);
        }

        double[] repeats = [.. folds.Chunk(_plan.Folds).Select(repeat => repeat.Average(fold => fold.Result!.Score!.Value))];
        var mean = repeats.Average();
        var loss = _plan.Figure is { HigherIsBetter: true } ? -mean : mean;
        if (repeats.Length == 1)
        {
            return new Evaluation(values, loss, Variance: null);
        }

        var squares = repeats.Sum(score => (score - mean) * (score - mean));
        return new Evaluation(values, loss, squares / (repeats.Length - 1) / repeats.Length);
    }

    /// <param name="Result">Null until it has been told.</param>
    private sealed record Fold(FoldTask Task, FoldResult? Result);
}
