using System.Diagnostics;
using SimGrid.Grains.Contracts;
using SimGrid.Grains.Hosting;
using SimGrid.Storage.Ledgers;
using SimGrid.Studies.Fitting;
using SimGrid.Studies.Tuning;

namespace SimGrid.Grains.Scheduling;

/// <summary>Computes a block or a fold on the calling thread, leaving out what the ledger has.</summary>
internal sealed class WorkRun(OpenStudy study, Work work)
{
    // A block that was sized too large stops early, so that its fits are committed and other threads get the rest.
    private const double MostOverrun = 5;
    private const long MostBytes = 8 << 20;

    private readonly FitRunner _runner =
        new(study.Plan, work is Block block ? block.Scenario : ((FoldOrder)work).Fit.Scenario, study);

    public Work Work => work;

    /// <summary>Any thread may ask.</summary>
    public Forecast? Forecast => _runner.Progress is var (seconds, share) ? new Forecast(seconds, seconds / share) : null;

    public (LedgerChange? Change, JobState State) Compute() => work is Block block ? Compute(block) : Compute((FoldOrder)work);

    // The ledger is asked again because this may be the second silo to be given the block.
    public IEnumerable<(int Replication, int Place)> Lacking(Block block)
    {
        var missing = Array.ConvertAll(block.Methods, method =>
            new Queue<ReplicationRange>(study.Missing(block.Scenario, method, new ReplicationRange(block.First, block.Last))));
        for (var replication = block.First; replication <= block.Last; replication++)
        {
            for (var place = 0; place < missing.Length; place++)
            {
                if (missing[place].TryPeek(out var range) && range.First <= replication)
                {
                    yield return (replication, place);
                    if (replication == range.Last)
                    {
                        missing[place].Dequeue();
                    }
                }
            }
        }
    }

    public FoldResult? Stored(FoldOrder order) =>
        _runner.StoredFold(order.Fit.Method, order.Fit.Replication, order.ToTask(), order.Budget);

    public LedgerChange Change(FoldOrder order, FoldResult result) => new()
    {
        Fold = (study.Plan.FoldKey(order.Fit.Scenario, order.Fit.Method, order.Fit.Replication, order.ToTask()), result),
        SpentCheckpoints = _runner.SpentCheckpoints,
    };

    private (LedgerChange?, JobState) Compute(Block block)
    {
        var mostSeconds = MostOverrun * Math.Max(study.BlockSeconds, block.ExpectedSeconds);
        var entries = new List<LedgerEntry>();
        var fits = new int[block.Methods.Length];
        var seconds = new double[block.Methods.Length];
        var failed = 0;
        var bytes = 0L;
        var clock = Stopwatch.StartNew();
        var before = 0.0;
        var stage = JobStage.Done;
        try
        {
            foreach (var (replication, place) in Lacking(block)
                .TakeWhile(_ => entries.Count == 0 || (before < mostSeconds && bytes < MostBytes)))
            {
                var record = _runner.Run(block.Methods[place], replication, study.Interruption);
                entries.Add(LedgerEntry.Of(study.Plan.Layout.Cell(block.Scenario, block.Methods[place]), replication, record));
                var now = clock.Elapsed.TotalSeconds;
                fits[place]++;
                seconds[place] += Math.Max(now - before, record.Seconds);
                failed += record.Status == FitStatus.Ok ? 0 : 1;
                bytes = bytes + entries[^1].Result.Length;
                before = now;
            }
        }
        catch (OperationCanceledException)
        {
            // The fits that did finish are still committed.
            stage = JobStage.Interrupted;
        }

        return (entries.Count == 0 ? null : new LedgerChange { Fits = entries, SpentCheckpoints = _runner.SpentCheckpoints },
            new JobState(stage, new BlockOutcome(fits, seconds, failed)));
    }

    private (LedgerChange?, JobState) Compute(FoldOrder order)
    {
        try
        {
            var stored = Stored(order);
            var result = stored
                ?? _runner.RunFold(order.Fit.Method, order.Fit.Replication, order.ToTask(), order.Budget, study.Interruption);
            return (stored is null ? Change(order, result) : null, new JobState(JobStage.Done, Fold: FoldOutcome.Of(result)));
        }
        catch (OperationCanceledException)
        {
            return (null, new JobState(JobStage.Interrupted));
        }
    }
}
