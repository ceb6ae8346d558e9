using SimGrid.Grains.Cluster;

namespace SimGrid.Grains.Heads;

/// <summary>
/// A head, as its workers address it. Every call may be repeated. An <see cref="IOException"/> is a fault of the head's ledger.
/// </summary>
internal interface IHeadGrain : IGrainWithStringKey
{
    private const string ForLargeValues = "01:00:00";

    Task<HubNews> Exchange(OfferParcel offer);

    Task Leave(string silo, string? fault);

    /// <summary>Null if this is no longer the head's run.</summary>
    [ResponseTimeout(ForLargeValues)]
    Task<StudyParcel?> Study(long run);

    /// <summary>A part of one of the study's files, empty at its end. Null if the study has no such file.</summary>
    [ResponseTimeout(ForLargeValues)]
    Task<byte[]?> File(string sha256, int offset);

    Task<(int First, int Last)[]> Missing(CellParcel cell, int first, int last);

    Task<FoldParcel?> Fold(UInt128 key);

    [ResponseTimeout(ForLargeValues)]
    Task<CheckpointParcel?> Checkpoint(UInt128 key);

    [ResponseTimeout(ForLargeValues)]
    Task Commit(ChangeParcel[] changes);

    Task<(int Deaths, bool Deadly)> Begin(string silo, string mark, AttemptParcel work);

    Task Clear(string silo, string[] marks);

    Task Forgive(AttemptParcel work, int keep);

    Task MarkDeadly(int method);
}
