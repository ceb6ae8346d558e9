using SimGrid.Studies;

namespace SimGrid.Grains;

/// <summary>What a run must do. Scenarios and methods are indices into the study's layout.</summary>
/// <param name="ToDo">The fits that are lacking, for every method of the layout.</param>
[GenerateSerializer, Immutable]
public sealed record StudyWork(int[] Scenarios, int[] Methods, long[] ToDo);

/// <summary>Counts only what this run has made durable.</summary>
/// <param name="Fault">Why the run cannot go on, if the ledger failed.</param>
[GenerateSerializer, Immutable]
public sealed record StudyProgress(long Ok, long Failed, long Folds, int Running, double? SecondsLeft, bool Ended, string? Fault);

/// <param name="Rescan">Ask the ledger again what is lacking. None of the scenario's blocks may be running.</param>
/// <param name="Costs">Seconds for one fit of each method elsewhere in the study; 0 where none has run.</param>
[GenerateSerializer, Immutable]
public sealed record BlockRequest(int Scenario, int[] Methods, bool Rescan, double[] Costs);

/// <summary>Some methods on a run of replications: the unit of work for one thread. It has no bearing on any result.</summary>
[GenerateSerializer, Immutable]
public sealed record Block(int Scenario, int First, int Last, int[] Methods, double ExpectedSeconds);

/// <summary>The fits of a block that are now in the ledger, by the method's place in the block.</summary>
/// <param name="Seconds">The time they took, with the drawing of their data.</param>
[GenerateSerializer, Immutable]
public sealed record BlockOutcome(int[] Fits, double[] Seconds, int Failed);

[GenerateSerializer, Immutable]
public sealed record FitAddress(int Scenario, int Method, int Replication);

/// <param name="Budget">The seconds left of the method's timeout, if it has one.</param>
[GenerateSerializer, Immutable]
public sealed record FoldOrder(FitAddress Fit, int Step, double[] Values, int Repeat, int Fold, double? Budget)
{
    internal FoldTask ToTask() => new(Step, Values, Repeat, Fold);
}

/// <summary>A fold that is now in the ledger, unless it was interrupted.</summary>
[GenerateSerializer, Immutable]
public sealed record FoldOutcome(bool Interrupted, int Status, double Seconds, double? Score)
{
    internal static FoldOutcome Of(FoldResult? result) =>
        new(result is null, (int)(result?.Status ?? 0), result?.Seconds ?? 0, result?.Score);

    internal FoldResult ToResult() => new((FitStatus)Status, Seconds, Score);
}

/// <summary>The computing time of a fit that is still running: so far, and as it looks to be in all.</summary>
[GenerateSerializer, Immutable]
public sealed record Forecast(double Spent, double Total);

/// <param name="Outcome">Null while the block is running.</param>
[GenerateSerializer, Immutable]
public sealed record BlockState(BlockOutcome? Outcome, Forecast? Forecast);

/// <param name="IsOver">Its folds are in the ledger, unless the run was interrupted.</param>
[GenerateSerializer, Immutable]
public sealed record TuningState(bool IsOver, Forecast Forecast);
