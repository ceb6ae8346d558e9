using SimGrid.Grains.Cluster;
using SimGrid.Grains.Contracts;

namespace SimGrid.Grains.Heads;

/// <summary>
/// A head, as its workers address it. Every call may be repeated. An <see cref="IOException"/> is a fault of the head's ledger.
/// </summary>
internal interface IHeadGrain : IGrainWithStringKey
{
    private const string ForLargeValues = "01:00:00";

    Task<HeartbeatReply> Heartbeat(WorkerStatusDto status);

    Task Leave(string silo, string? fault);

    /// <summary>Null if this is no longer the head's run.</summary>
    [ResponseTimeout(ForLargeValues)]
    Task<StudyDto?> Study(long run);

    /// <summary>A part of one of the study's files, empty at its end. Null if the study has no such file.</summary>
    [ResponseTimeout(ForLargeValues)]
    Task<byte[]?> File(string sha256, int offset);

    /// <summary>A few fits of a method, for a worker that has other versions to repeat.</summary>
    [ResponseTimeout(ForLargeValues)]
    Task<SampleFitDto[]> SampleFits(int method);

    Task<(int First, int Last)[]> Missing(CellDto cell, int first, int last);

    Task<FoldOutcome?> Fold(UInt128 key);

    [ResponseTimeout(ForLargeValues)]
    Task<CheckpointDto?> Checkpoint(UInt128 key);

    [ResponseTimeout(ForLargeValues)]
    Task Commit(ChangeDto[] changes);

    Task<CrashRecord> Begin(AttemptDto attempt);

    Task EndAttempts(long run, string silo, string[] ids);

    Task ForgetCrashes(AttemptDto attempt, int keep);

    Task AddCrashingMethod(long run, int method);
}
