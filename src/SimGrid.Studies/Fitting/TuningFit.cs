using SimGrid.Core;
using SimGrid.Studies.Planning;
using SimGrid.Studies.Tuning;

namespace SimGrid.Studies.Fitting;

/// <summary>One fit of a tuning: a candidate on a fold, or on all rows where it is scored by a figure.</summary>
internal sealed class TuningFit
{
    private readonly FigureDescription? _figure;

    /// <param name="data">The stream of the data set.</param>
    /// <exception cref="FitException">The data cannot be split.</exception>
    public TuningFit(PlannedMethod method, FoldTask task, Sample sample, Key data)
    {
        _figure = method.Tuning!.Figure;
        Configuration = method.Candidate(task.Values);

        // Scored by a figure, a candidate draws what the final fit will, so that the two agree.
        Stream = _figure is null ? method.FoldStream(data, task) : Keys.Fit(data, Configuration.Stream);
        Fold = _figure is null ? Folds.Split(sample.Data, data, method.Tuning.Folds, task.Repeat, task.Fold) : null;
    }

    public Configuration Configuration { get; }

    public Key Stream { get; }

    /// <summary>Null where it fits all rows.</summary>
    public Sample? Fold { get; }

    /// <exception cref="FitException">The result lacks what it is scored by.</exception>
    public double Score(FitResult result) =>
        _figure is null ? ResultScoring.PredictionError(result, Fold!) : ResultScoring.Figure(result, _figure);
}
