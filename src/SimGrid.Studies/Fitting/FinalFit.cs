using SimGrid.Core;
using SimGrid.Scripts;
using SimGrid.Scripts.Calling;
using SimGrid.Studies.Planning;

namespace SimGrid.Studies.Fitting;

/// <summary>A method at some values of its tuned parameters: the fit that tables show.</summary>
internal readonly struct FinalFit(Plan plan, PlannedMethod method, double[] values)
{
    public Configuration Configuration { get; } = method.Final(values);

    /// <summary>What its draws on a data set come from.</summary>
    public Key StreamOn(Key data) => Keys.Fit(data, Configuration.Stream);

    /// <exception cref="FitException">The result cannot be scored.</exception>
    public FitRecord Record(FitResult result, Draw draw, double seconds, SavedObject? saved = null)
    {
        var sample = draw.Sample!;
        var isScript = method.Script is not null;
        var ofScoring = isScript ? new List<string>() : null;
        result = method.Tuning?.WithChoice(result, values) ?? result;
        var keepAll = method.Keep != Keep.Small || !plan.IsSimulated;
        var stored = keepAll || isScript ? result : ParticleListing.RemovedFrom(result);
        var targets = ResultScoring.Score(stored, sample, keepAll, isScript, saved is not null, ofScoring);
        var own = Convergence.WarningOf(result) is { } poor ? [.. result.Warnings, poor] : result.Warnings;
        return new FitRecord(FitStatus.Ok, seconds)
        {
            Warnings = sample.Warnings.Count > 0 || ofScoring?.Count > 0 ? [.. sample.Warnings, .. own, .. ofScoring ?? []] : own,
            Targets = targets,
            Plots = draw.Replication == 1 ? PlotData.Of(result, sample) : [],
            Saved = saved,
        };
    }
}
