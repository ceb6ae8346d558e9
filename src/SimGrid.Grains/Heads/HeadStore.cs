using SimGrid.Grains.Cluster;
using SimGrid.Grains.Hosting;
using SimGrid.Grains.Scheduling;
using SimGrid.Inputs;
using SimGrid.Storage;
using SimGrid.Storage.Cluster;
using SimGrid.Storage.Ledgers;
using SimGrid.Studies.Fitting;
using SimGrid.Studies.Planning;
using SimGrid.Studies.Tuning;

namespace SimGrid.Grains.Heads;

/// <summary>A head's study and ledger, as a worker has them. It needs no shared disk.</summary>
internal sealed class HeadStore(HeadLink link, Catalog catalog) : IStudyStore, IWorkLedger, IAttempts
{
    private const int MostBytesInMessage = 16 << 20;

    public IAttempts Attempts => this;

    public OpenStudy Open(RunningStudy running, ComputePool pool)
    {
        var dto = link.Retry(head => head.Study(running.Run)) ?? throw new OperationCanceledException();
        var stored = dto.Unpack();
        var plan = stored.Restore(catalog, name => Fetch(name, stored.Inputs[name]));
        try
        {
            dto.Packages.Check(plan);
            dto.Versions.Check(plan, method => link.Retry(head => head.SampleFits(method)).Select(fit => fit.Unpack(method)));
        }
        catch
        {
            plan.Dispose();
            throw;
        }

        return new OpenStudy(running.Run, plan, this, pool, Supervisor.BlockSeconds);
    }

    public CrashRecord Begin(Attempt attempt) => link.Retry(head => head.Begin(AttemptDto.Of(attempt)));

    public void ForgetCrashes(Attempt attempt, int keep) => link.Retry(head => head.ForgetCrashes(AttemptDto.Of(attempt), keep));

    public void AddCrashingMethod(long run, int method) => link.Retry(head => head.AddCrashingMethod(run, method));

    public List<ReplicationRange> Missing(Cell cell, ReplicationRange range)
    {
        var gaps = link.Retry(head => head.Missing(CellDto.Of(cell), range.First, range.Last));
        return [.. gaps.Select(gap => new ReplicationRange(gap.First, gap.Last))];
    }

    public FoldResult? Fold(Key key) => link.Retry(head => head.Fold(key.Value))?.ToResult();

    public Checkpoint? Checkpoint(Key key) => link.Retry(head => head.Checkpoint(key.Value))?.Unpack();

    public void Commit(IReadOnlyList<LedgerChange> changes)
    {
        foreach (var batch in LedgerPages.InBatches(changes, change => change.Bytes, MostBytesInMessage))
        {
            ChangeDto[] dtos = [.. batch.Select(ChangeDto.Of)];
            link.Retry(head => head.Commit(dtos));
        }
    }

    private byte[] Fetch(string name, string sha256)
    {
        using var content = new MemoryStream();
        byte[] part;
        do
        {
            part = link.Retry(head => head.File(sha256, (int)content.Length)) ?? throw new OperationCanceledException();
            content.Write(part);
        }
        while (part.Length > 0);

        var file = new InputFile(name, content.ToArray());
        return file.Sha256 == sha256 ? file.Content : throw new StorageException($"the head's copy of {name} has been altered");
    }
}
