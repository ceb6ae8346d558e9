using System.Text.Json.Serialization;
using SimGrid.Storage.Folders;
using SimGrid.Storage.Ledgers;
using SimGrid.Studies.Fitting;
using SimGrid.Studies.Planning;
using SimGrid.Studies.Tuning;

namespace SimGrid.Grains.Contracts;

/// <summary>What a run must do. Scenarios and methods are indices into the study's layout.</summary>
/// <param name="ToDo">The fits that are lacking, for every method of the layout.</param>
[GenerateSerializer, Immutable]
public sealed record StudyWork(int[] Scenarios, int[] Methods, long[] ToDo)
{
    public static StudyWork Of(StudyChanges changes, Selection selection) =>
        new([.. changes.Unfinished], [.. selection.Methods], changes.ToDoByMethod);
}

/// <summary>Counts only what this run has made durable.</summary>
/// <param name="Fault">Why the run cannot go on, if the ledger failed.</param>
[GenerateSerializer, Immutable]
public sealed record StudyProgress(long Ok, long Failed, long Folds, int Running, double? SecondsLeft, bool Ended, string? Fault)
{
    /// <summary>The fits that this run has set aside.</summary>
    [Id(0)]
    public long SetAside { get; init; }
}

/// <param name="Rescan">Ask the ledger again what is lacking. None of the scenario's blocks may be running.</param>
/// <param name="Costs">Seconds for one fit of each method, here or else elsewhere in the study; 0 where none has run.</param>
/// <param name="SecondsLeft">Of the whole study, by the clock; 0 if there is no telling.</param>
[GenerateSerializer, Immutable]
internal sealed record BlockRequest(int Scenario, int[] Methods, bool Rescan, double[] Costs, double SecondsLeft);

/// <param name="Block">Null when all that the ledger lacked at the last scan has been handed out, or the rest is held.</param>
/// <param name="IsHeld">The rest must wait for the first fits of a method that may be set aside.</param>
/// <param name="SetAside">The methods that have been set aside since the last grant.</param>
[GenerateSerializer, Immutable]
internal sealed record Grant(Block? Block, bool IsHeld, int[] SetAside);

/// <summary>The unit of work for one thread. How work is cut has no bearing on any result.</summary>
[GenerateSerializer, Immutable]
[JsonDerivedType(typeof(Block), "block"), JsonDerivedType(typeof(FoldOrder), "fold")]
internal abstract record Work
{
    /// <summary>The same for the same work, whoever hands it out.</summary>
    public abstract string Name();

    public abstract int ScenarioIndex();
}

/// <summary>Some methods on a run of replications.</summary>
[GenerateSerializer, Immutable]
internal sealed record Block(int Scenario, int First, int Last, int[] Methods, double ExpectedSeconds) : Work
{
    /// <summary>The methods that might yet be set aside in the scenario when it was cut.</summary>
    [Id(0)]
    public int[] Undecided { get; init; } = [];

    /// <summary>For a tuned fit, which is a block of its own, how its tuning ended.</summary>
    [Id(1)]
    public TuningEnd? Tuned { get; init; }

    public override string Name() => $"{Scenario}/{First}-{Last}/{string.Join(',', Methods)}";

    public override int ScenarioIndex() => Scenario;
}

[GenerateSerializer, Immutable]
internal sealed record FitAddress(int Scenario, int Method, int Replication);

/// <param name="Key">What it is stored under.</param>
[GenerateSerializer, Immutable]
internal sealed record OrderedFold(string Key, int Step, double[] Values, int Repeat, int Fold)
{
    public FoldTask ToTask() => new(Step, Values, Repeat, Fold);
}

/// <summary>Some folds of one tuned fit. Cheap ones go together, and share a draw of their data.</summary>
/// <param name="Budget">The seconds left of the method's timeout, if it has one. It then has one fold.</param>
[GenerateSerializer, Immutable]
internal sealed record FoldOrder(FitAddress Fit, OrderedFold[] Folds, double? Budget) : Work
{
    public override string Name() => Folds is [var only] ? NameOf(only) : $"{Key.Of(Folds.Select(NameOf))}";

    /// <summary>Methods that need the same fold share it, unless a timeout makes the result one method's own.</summary>
    public string NameOf(OrderedFold fold) => Budget is null ? fold.Key : $"{fold.Key}/{Fit.Method}";

    public override int ScenarioIndex() => Fit.Scenario;
}

/// <summary>A <see cref="TuningOutcome"/>, as it travels between silos.</summary>
[GenerateSerializer, Immutable]
internal sealed record TuningEnd(double[]? Choice, int Status, byte[] Record)
{
    public static TuningEnd Of(TuningOutcome outcome) =>
        new(outcome.Choice, (int)outcome.Record.Status, LedgerEntry.Pack(outcome.Record));

    public TuningOutcome ToOutcome() => new(Choice, LedgerEntry.Unpack((FitStatus)Status, Record));
}

/// <summary>The fits of a block that are now in the ledger, by the method's place in the block.</summary>
/// <param name="Seconds">The time they took, with the drawing of their data.</param>
[GenerateSerializer, Immutable]
internal sealed record BlockOutcome(int[] Fits, double[] Seconds, int Failed);

/// <summary>A fold's result, as it travels between silos.</summary>
[GenerateSerializer, Immutable]
internal sealed record FoldOutcome(int Status, double Seconds, double? Score, string? Message)
{
    public static FoldOutcome Of(FoldResult result) => new((int)result.Status, result.Seconds, result.Score, result.Message);

    public FoldResult ToResult() => new((FitStatus)Status, Seconds, Score, Message);
}

/// <summary>The computing time of a fit that is still running: so far, and as it looks to be in all.</summary>
[GenerateSerializer, Immutable]
internal sealed record Forecast(double Spent, double Total)
{
    public static Forecast None { get; } = new(0, 0);

    public Forecast Plus(Forecast other) => new(Spent + other.Spent, Total + other.Total);
}

internal enum JobStage
{
    Waiting,
    Running,
    Done,

    /// <summary>The silo has stopped working on the study. What the job had finished by then is in the ledger.</summary>
    Interrupted,
}

/// <param name="Fault">Why the ledger did not take the results.</param>
[GenerateSerializer, Immutable]
internal sealed record JobState(
    JobStage Stage, BlockOutcome? Block = null, FoldOutcome[]? Folds = null, Forecast? Forecast = null, string? Fault = null)
{
    public static JobState Interrupted { get; } = new(JobStage.Interrupted);
}

/// <param name="End">Null while it goes on.</param>
[GenerateSerializer, Immutable]
internal sealed record TuningState(TuningEnd? End, Forecast Forecast);

/// <param name="Refusal">Why the worker cannot run the study; null if it has started it.</param>
[GenerateSerializer, Immutable]
internal sealed record SubmissionReply(string? Refusal);
