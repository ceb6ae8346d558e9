using Orleans.Concurrency;
using SimGrid.Grains.Cluster;
using SimGrid.Grains.Contracts;
using SimGrid.Grains.Hosting;
using SimGrid.Storage.Ledgers;
using SimGrid.Studies.Fitting;
using SimGrid.Studies.Planning;

namespace SimGrid.Grains.Heads;

[Reentrant]
internal sealed class HeadGrain(Head head, OpenStudies studies) : PinnedGrain, IHeadGrain
{
    // Small enough that heartbeats do not queue long behind it.
    private const int PartBytes = 4 << 20;

    private OpenStudy Open => studies.Get(head.Run);

    public Task<HeartbeatReply> Heartbeat(WorkerStatusDto status) => Task.FromResult(head.Heartbeat(status.Unpack(), Open));

    public Task Leave(string silo, string? fault)
    {
        head.Leave(silo, fault);
        return Task.CompletedTask;
    }

    public async Task<StudyDto?> Study(long run) => run == head.Run
        ? await FromLedger(study => head.Study with { Versions = head.Study.Versions.With(study.Plan, study.StoredVersions()) })
        : null;

    public Task<byte[]?> File(string sha256, int offset)
    {
        var content = Open.Plan.Inputs.FirstOrDefault(file => file.Sha256 == sha256)?.Content;
        return Task.FromResult(content?[offset..(int)Math.Min(content.Length, (long)offset + PartBytes)]);
    }

    public Task<SampleFitDto[]> SampleFits(int method) =>
        FromLedger(study => study.SampleFits(method).Select(SampleFitDto.Of).ToArray());

    public Task<(int First, int Last)[]> Missing(CellDto cell, int first, int last) => FromLedger(
        study => study.Missing(cell.Unpack(), new ReplicationRange(first, last)).Select(gap => (gap.First, gap.Last)).ToArray());

    public Task<FoldOutcome?> Fold(UInt128 key) =>
        FromLedger(study => study.FindFold(new Key(key)) is { } fold ? FoldOutcome.Of(fold) : null);

    public Task<CheckpointDto?> Checkpoint(UInt128 key) =>
        FromLedger(study => study.FindCheckpoint(new Key(key)) is { } saved ? CheckpointDto.Of(saved) : null);

    // Results are filed by their keys, so those that a worker computed for an earlier head are as good.
    public async Task Commit(ChangeDto[] changes)
    {
        var study = Open;
        await Explained(study, Task.WhenAll(changes.Select(change => study.Commit(change.Unpack()))));
        head.CountCommit();
    }

    public Task<CrashRecord> Begin(AttemptDto attempt) => Task.FromResult(head.Members.Begin(attempt.Unpack()));

    public Task EndAttempts(long run, string silo, string[] ids)
    {
        head.Members.EndAttempts(run, silo, ids);
        return Task.CompletedTask;
    }

    public Task ForgetCrashes(AttemptDto attempt, int keep)
    {
        head.Members.ForgetCrashes(attempt.Unpack(), keep);
        return Task.CompletedTask;
    }

    public Task AddCrashingMethod(long run, int method)
    {
        head.Members.AddCrashingMethod(run, method);
        return Task.CompletedTask;
    }

    // A head that is closing has no fault. The worker asks its successor.
    private static async Task Explained(OpenStudy study, Task work)
    {
        try
        {
            await work;
        }
        catch (FitStoreException fault)
        {
            throw study.IsClosed ? new OperationCanceledException() : new IOException(fault.Message);
        }
    }

    private async Task<T> FromLedger<T>(Func<OpenStudy, T> read)
    {
        var study = Open;
        var reading = Task.Run(() => read(study));
        await Explained(study, reading);
        return await reading;
    }
}
