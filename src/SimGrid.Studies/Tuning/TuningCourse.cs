using SimGrid.Studies.Fitting;
using SimGrid.Studies.Planning;
using SimGrid.Studies.Searches;

namespace SimGrid.Studies.Tuning;

/// <summary>
/// The tuning of one fit, from its first fold to its choice. It computes nothing itself: whoever drives it runs the folds
/// that it asks for, in any order and anywhere, and tells it the results.
/// </summary>
public sealed class TuningCourse
{
    private readonly TuningPlan _plan;
    private readonly ITuner _tuner;
    private readonly double? _limit;
    private readonly List<Candidate> _candidates = [];
    private readonly List<Evaluation> _told = [];
    private readonly OrderedDictionary<int, CallFolds> _calls = [];
    private int _finished;
    private int? _foldCount;
    private string? _whyNoFolds;

    internal TuningCourse(TuningPlan plan, Key search, TimeSpan? timeout)
    {
        _plan = plan;
        _tuner = plan.Search.Start(search);
        _limit = timeout?.TotalSeconds;
        _foldCount = plan.FoldCount;
    }

    /// <summary>The computing time of the folds so far, which counts against the method's timeout.</summary>
    public double Seconds { get; private set; }

    /// <summary>The time that the folds would take in all if the search used every evaluation; 0 before the first.</summary>
    public double MostSeconds => Seconds * _plan.MostFits(_foldCount) / Math.Max(1, _finished);

    /// <summary>What is left of the timeout; null if there is none.</summary>
    public double? SecondsLeft => _limit - Seconds;

    public bool TimedOut { get; private set; }

    /// <summary>The next folds, which can run side by side; none when tuning is over. All before must have been told.</summary>
    public IReadOnlyList<FoldTask> Ask()
    {
        if (TimedOut || _whyNoFolds is not null)
        {
            return [];
        }

        if (_foldCount is null)
        {
            return [new FoldTask(Step: 0, _plan.Search.Known.First(), Repeat: 1, Fold: 0)];
        }

        _told.AddRange(_candidates[_told.Count..].Select(candidate => candidate.Evaluate(_foldCount.Value)));
        var calls = new OrderedDictionary<string, CallFolds>();
        foreach (var values in _tuner.Ask(_told))
        {
            var step = _candidates.Count + 1;
            var name = string.Join(' ', _plan.CallOf(values));
            if (!calls.TryGetValue(name, out var call))
            {
                call = new CallFolds(step, values, new FinishedFold[_plan.Repeats * _foldCount.Value]);
                calls[name] = _calls[step] = call;
            }

            _candidates.Add(new Candidate(_plan, step, values, call));
        }

        return
        [
            .. from call in calls.Values
               from repeat in Enumerable.Range(1, _plan.Repeats)
               from fold in Enumerable.Range(1, _foldCount.Value)
               select new FoldTask(call.Step, call.Values, repeat, fold),
        ];
    }

    public void Tell(FoldTask task, FoldResult result)
    {
        if (task.Counts)
        {
            _foldCount = (int?)result.Score;
            _whyNoFolds = _foldCount is { } count ? _plan.Excess(count) : result.Message;
        }
        else
        {
            var place = ((task.Repeat - 1) * _foldCount!.Value) + task.Fold - 1;
            _calls[task.Step].Folds[place] = new FinishedFold(task, result, result.Details());
            _finished++;
        }

        // A fold that timed out ends the fit. Leaving its candidate out instead would make the choice depend on the clock.
        Seconds += result.Seconds;
        TimedOut |= result.Status == FitStatus.Timeout || SecondsLeft < 0;
    }

    /// <summary>Once it asks for no more. Where a timeout cuts tuning short depends on the clock, so it leaves no rows.</summary>
    public TuningOutcome Outcome()
    {
        if (TimedOut)
        {
            return new TuningOutcome(Choice: null, new FitRecord(FitStatus.Timeout, Seconds));
        }

        var remarks = new TuningRemarks(_plan, _told, [.. _calls.Values.SelectMany(call => call.Folds)]);
        var whyNoChoice = _whyNoFolds is null ? remarks.WhyNoChoice() : $"the folds cannot be drawn: {_whyNoFolds}";
        var choice = whyNoChoice is null ? _plan.Rule.Choose(_told, areMeans: _plan.IsCrossValidated)!.Values : null;
        var record = new FitRecord(choice is null ? FitStatus.Failed : FitStatus.Ok, Seconds)
        {
            Message = whyNoChoice,
            Warnings = choice is null ? [] : [.. _tuner.Warnings, .. remarks.Warnings(), .. remarks.Edges(choice)],
            Tuning = [.. _candidates.SelectMany(candidate => candidate.Rows(isChosen: candidate.Values == choice))],
        };
        return new TuningOutcome(choice, record);
    }
}
