using SimGrid.Scripts;
using SimGrid.Storage.Cluster;
using SimGrid.Storage.Folders;
using SimGrid.Storage.Ledgers;
using SimGrid.Studies.Fitting;
using SimGrid.Studies.Planning;
using SimGrid.Studies.Tuning;

namespace SimGrid.Grains.Heads;

// The ledger's values as they travel between a worker and its head. Their own projects know nothing of Orleans.

[GenerateSerializer, Immutable]
internal sealed record OfferParcel(string Silo, string Host, string Build, string Processor, int Threads, int Busy, long[] Runs)
{
    public static OfferParcel Of(WorkerOffer offer)
    {
        var isLeaving = offer.Gateway is null;
        return new(offer.Silo, offer.Host, offer.Build, offer.Processor, offer.Threads, offer.Busy, isLeaving ? [] : offer.Runs);
    }

    public WorkerOffer Open() => new(Silo, Host, Build, Processor, Tls: true, Threads, Busy, Runs);
}

[GenerateSerializer, Immutable]
internal sealed record StudyParcel(string Description, byte[] Scenarios, NeededPackages Packages)
{
    public static StudyParcel Of(StoredStudy study, Plan plan)
    {
        var (description, scenarios) = study.Pack();
        return new StudyParcel(description, scenarios, NeededPackages.Of(plan));
    }

    public StoredStudy Open() => StoredStudy.Unpack(Description, Scenarios);
}

[GenerateSerializer, Immutable]
internal sealed record AttemptParcel(string Subject, int First, int Last, int[] Methods)
{
    public static AttemptParcel Of(Attempt work) => new(work.Subject, work.Range.First, work.Range.Last, work.Methods);

    public bool Overlaps(AttemptParcel other) =>
        Subject == other.Subject && First <= other.Last && Last >= other.First && Methods.Any(other.Methods.Contains);
}

[GenerateSerializer, Immutable]
internal readonly record struct CellParcel(UInt128 Scenario, UInt128 Method)
{
    public static CellParcel Of(Cell cell) => new(cell.Scenario.Value, cell.Method.Value);

    public Cell Open() => new(new Key(Scenario), new Key(Method));
}

[GenerateSerializer, Immutable]
internal readonly record struct FitParcel(
    CellParcel Cell, int Replication, int Status, byte[] Result, string? Extension, byte[]? Saved)
{
    public static FitParcel Of(LedgerEntry fit) =>
        new(CellParcel.Of(fit.Cell), fit.Replication, (int)fit.Status, fit.Result, fit.Saved?.Extension, fit.Saved?.Content);

    public LedgerEntry Open() => new(Cell.Open(), Replication, (FitStatus)Status, Result)
    {
        Saved = Saved is null ? null : new SavedObject(Extension!, Saved),
    };
}

[GenerateSerializer, Immutable]
internal sealed record NoteParcel(CellParcel Cell, int Kind, string Name, string Text)
{
    public static NoteParcel Of(NotedCell noted) =>
        new(CellParcel.Of(noted.Cell), (int)noted.Note.Kind, noted.Note.Name, noted.Note.Text);

    public NotedCell Open() => new(Cell.Open(), new CellNote((NoteKind)Kind, Name, Text));
}

[GenerateSerializer, Immutable]
internal sealed record FoldParcel(UInt128 Key, int Status, double Seconds, double? Score, string? Message)
{
    public static FoldParcel Of(Key key, FoldResult fold) =>
        new(key.Value, (int)fold.Status, fold.Seconds, fold.Score, fold.Message);

    public (Key Key, FoldResult Result) Open() => (new Key(Key), new FoldResult((FitStatus)Status, Seconds, Score, Message));
}

[GenerateSerializer, Immutable]
internal sealed record CheckpointParcel(UInt128 Key, string Build, double Seconds, byte[] State)
{
    public static CheckpointParcel Of(Key key, Checkpoint saved) => new(key.Value, saved.Build, saved.Seconds, saved.State);

    public (Key Key, Checkpoint State) Open() => (new Key(Key), new Checkpoint(Build, Seconds, State));
}

[GenerateSerializer, Immutable]
internal sealed record MachineParcel(string Name, string Build, string Processor, string System)
{
    public static MachineParcel Of(Machine machine) => new(machine.Name, machine.Build, machine.Processor, machine.System);

    public Machine Open() => new(Name, Build, Processor, System);
}

[GenerateSerializer, Immutable]
internal sealed record ChangeParcel(
    MachineParcel Machine, FitParcel[] Fits, NoteParcel[] Notes, FoldParcel? Fold, CheckpointParcel? Checkpoint, UInt128[] Spent)
{
    public static ChangeParcel Of(LedgerChange change, Machine machine) => new(
        MachineParcel.Of(change.Machine ?? machine),
        [.. change.Fits.Select(FitParcel.Of)],
        [.. change.Notes.Select(NoteParcel.Of)],
        change.Fold is var (foldKey, fold) ? FoldParcel.Of(foldKey, fold) : null,
        change.Checkpoint is var (key, state) ? CheckpointParcel.Of(key, state) : null,
        [.. change.SpentCheckpoints.Select(spent => spent.Value)]);

    public LedgerChange Open() => new()
    {
        Machine = Machine.Open(),
        Fits = Array.ConvertAll(Fits, fit => fit.Open()),
        Notes = Array.ConvertAll(Notes, note => note.Open()),
        Fold = Fold?.Open(),
        Checkpoint = Checkpoint?.Open(),
        SpentCheckpoints = Array.ConvertAll(Spent, key => new Key(key)),
    };
}
