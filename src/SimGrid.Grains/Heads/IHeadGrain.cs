using SimGrid.Grains.Cluster;

namespace SimGrid.Grains.Heads;

/// <summary>
/// A head, as its workers address it. Every call may be repeated. An <see cref="IOException"/> is a fault of the head's ledger.
/// </summary>
internal interface IHeadGrain : IGrainWithStringKey
{
    private const string ForLargeValues = "01:00:00";

    Task<HeartbeatReply> Exchange(WorkerStatusDto offer);

    Task Leave(string silo, string? fault);

    /// <summary>Null if this is no longer the head's run.</summary>
    [ResponseTimeout(ForLargeValues)]
    Task<StudyDto?> Study(long run);

    /// <summary>A part of one of the study's files, empty at its end. Null if the study has no such file.</summary>
    [ResponseTimeout(ForLargeValues)]
    Task<byte[]?> File(string sha256, int offset);

    Task<(int First, int Last)[]> Missing(CellDto cell, int first, int last);

    Task<FoldDto?> Fold(UInt128 key);

    [ResponseTimeout(ForLargeValues)]
    Task<CheckpointDto?> Checkpoint(UInt128 key);

    [ResponseTimeout(ForLargeValues)]
    Task Commit(ChangeDto[] changes);

    Task<(int Deaths, bool Deadly)> Begin(string silo, string mark, AttemptDto work);

    Task Clear(string silo, string[] marks);

    Task Forgive(AttemptDto work, int keep);

    Task MarkDeadly(int method);
}
