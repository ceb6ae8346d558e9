using SimGrid.Grains.Contracts;
using SimGrid.Scripts;
using SimGrid.Storage.Cluster;
using SimGrid.Storage.Folders;
using SimGrid.Storage.Ledgers;
using SimGrid.Studies.Fitting;
using SimGrid.Studies.Planning;

namespace SimGrid.Grains.Heads;

// The ledger's values as they travel between a worker and its head. Their own projects know nothing of Orleans.

[GenerateSerializer, Immutable]
internal sealed record WorkerStatusDto(
    string Silo, string Host, string Build, string Processor, int Threads, int Busy, long[] Runs, int? Gateway)
{
    public static WorkerStatusDto Of(WorkerStatus status) =>
        new(status.Silo, status.Host, status.Build, status.Processor, status.Threads, status.Busy, status.Runs, status.Gateway);

    public WorkerStatus Unpack() => new(Silo, Host, Build, Processor, Tls: true, Threads, Busy, Runs, Gateway);
}

[GenerateSerializer, Immutable]
internal sealed record StudyDto(string Description, byte[] Scenarios, NeededPackages Packages, HeadVersions Versions)
{
    public static StudyDto Of(StoredStudy study, Plan plan)
    {
        var (description, scenarios) = study.Pack();
        return new StudyDto(description, scenarios, NeededPackages.Of(plan), HeadVersions.Of(plan));
    }

    public StoredStudy Unpack() => StoredStudy.Unpack(Description, Scenarios);
}

[GenerateSerializer, Immutable]
internal sealed record AttemptDto(long Run, string Silo, string Id, string Subject, int First, int Last, int[] Methods)
{
    public static AttemptDto Of(Attempt attempt) =>
        new(attempt.Run, attempt.Silo, attempt.Id, attempt.Subject, attempt.First, attempt.Last, attempt.Methods);

    public Attempt Unpack() => new(Run, Silo, Id, Subject, First, Last, Methods);
}

[GenerateSerializer, Immutable]
internal readonly record struct CellDto(UInt128 Scenario, UInt128 Method)
{
    public static CellDto Of(Cell cell) => new(cell.Scenario.Value, cell.Method.Value);

    public Cell Unpack() => new(new Key(Scenario), new Key(Method));
}

[GenerateSerializer, Immutable]
internal readonly record struct FitDto(
    CellDto Cell, int Replication, int Status, byte[] Result, string? Extension, byte[]? Saved)
{
    public static FitDto Of(LedgerEntry fit) =>
        new(CellDto.Of(fit.Cell), fit.Replication, (int)fit.Status, fit.Result, fit.Saved?.Extension, fit.Saved?.Content);

    public LedgerEntry Unpack() => new(Cell.Unpack(), Replication, (FitStatus)Status, Result)
    {
        Saved = Saved is null ? null : new SavedObject(Extension!, Saved),
    };
}

[GenerateSerializer, Immutable]
internal sealed record NoteDto(CellDto Cell, int Kind, string Name, string Text)
{
    public static NoteDto Of(NotedCell noted) =>
        new(CellDto.Of(noted.Cell), (int)noted.Note.Kind, noted.Note.Name, noted.Note.Text);

    public NotedCell Unpack() => new(Cell.Unpack(), new CellNote((NoteKind)Kind, Name, Text));
}

[GenerateSerializer, Immutable]
internal sealed record CheckpointDto(string Build, double Seconds, byte[] State)
{
    public static CheckpointDto Of(Checkpoint saved) => new(saved.Build, saved.Seconds, saved.State);

    public Checkpoint Unpack() => new(Build, Seconds, State);
}

[GenerateSerializer, Immutable]
internal sealed record MachineDto(string Name, string Build, string Processor, string System)
{
    public static MachineDto Of(Machine machine) => new(machine.Name, machine.Build, machine.Processor, machine.System);

    public Machine Unpack() => new(Name, Build, Processor, System);
}

[GenerateSerializer, Immutable]
internal sealed record ChangeDto(
    MachineDto Machine, FitDto[] Fits, NoteDto[] Notes, (UInt128 Key, FoldOutcome Outcome)[] Folds,
    (UInt128, CheckpointDto)? Checkpoint, UInt128[] Spent)
{
    public static ChangeDto Of(LedgerChange change) => new(
        MachineDto.Of(change.Machine),
        [.. change.Fits.Select(FitDto.Of)],
        [.. change.Notes.Select(NoteDto.Of)],
        [.. change.Folds.Select(fold => (fold.Key.Value, FoldOutcome.Of(fold.Result)))],
        change.Checkpoint is var (key, state) ? (key.Value, CheckpointDto.Of(state)) : null,
        [.. change.SpentCheckpoints.Select(spent => spent.Value)]);

    public LedgerChange Unpack() => new()
    {
        Machine = Machine.Unpack(),
        Fits = Array.ConvertAll(Fits, fit => fit.Unpack()),
        Notes = Array.ConvertAll(Notes, note => note.Unpack()),
        Folds = Array.ConvertAll(Folds, fold => (new Key(fold.Key), fold.Outcome.ToResult())),
        Checkpoint = Checkpoint is var (chainKey, state) ? (new Key(chainKey), state.Unpack()) : null,
        SpentCheckpoints = Array.ConvertAll(Spent, key => new Key(key)),
    };
}
