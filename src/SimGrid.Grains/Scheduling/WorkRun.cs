using SimGrid.Grains.Contracts;
using SimGrid.Grains.Hosting;
using SimGrid.Storage.Ledgers;
using SimGrid.Studies.Fitting;
using SimGrid.Studies.Planning;
using SimGrid.Studies.Tuning;

namespace SimGrid.Grains.Scheduling;

/// <summary>How a piece of work ended, and what the ledger must be given before that is told to anyone.</summary>
internal sealed record WorkResult(JobState State, LedgerChange? ToCommit = null)
{
    /// <summary>The commit of its earlier fits, which may still be on its way.</summary>
    public Task Committing { get; init; } = Task.CompletedTask;
}

/// <summary>One fit of a block.</summary>
/// <param name="Place">Its method's place among the block's.</param>
internal readonly record struct BlockFit(int Replication, int Place);

/// <summary>Computes a block or some folds on the calling thread, leaving out what the ledger has.</summary>
internal sealed class WorkRun(OpenStudy study, Work work)
{
    // A block that was sized too large stops early, so that other threads get the rest.
    private const double MostOverrun = 5;

    // Slow methods share a block where they share a script's data, and must not wait for each other to be durable.
    private const double MostSecondsAtRisk = 1;
    private const long MostBytes = 8 << 20;

    // An interpreter holds the data sets of a batch all at once, so large ones, which are slow, go one by one.
    private const double BatchSeconds = 0.08;
    private const int MostHeldDataSets = 1024;

    private readonly FitRunner _runner = new(study.Plan, work.ScenarioIndex(), study);

    public Work Work => work;

    /// <summary>Any thread may ask.</summary>
    public Forecast? Forecast =>
        _runner.Progress is { } progress ? new Forecast(progress.Seconds, progress.Seconds / progress.Share) : null;

    public WorkResult Compute() => work is Block block ? Compute(block) : Compute((FoldOrder)work);

    /// <summary>The part of the work that is to be done whatever its first fits show.</summary>
    public WorkRun BeforeSettingAside() => work is Block { Undecided.Length: > 0, Last: > SetAsideRule.Replications } block
        ? new WorkRun(study, block with { Last = SetAsideRule.Replications })
        : this;

    // The ledger is asked again because this may be the second silo to be given the block.
    public IEnumerable<BlockFit> Lacking(Block block)
    {
        var replications = new ReplicationRange(block.First, block.Last);
        var gaps = Array.ConvertAll(
            block.Methods, method => new Queue<ReplicationRange>(study.Missing(block.Scenario, method, replications)));
        for (var replication = block.First; replication <= block.Last; replication++)
        {
            for (var place = 0; place < gaps.Length; place++)
            {
                if (gaps[place].TryPeek(out var gap) && gap.First <= replication)
                {
                    yield return new BlockFit(replication, place);
                    if (replication == gap.Last)
                    {
                        gaps[place].Dequeue();
                    }
                }
            }
        }
    }

    /// <summary>The result of each fold; null where the ledger lacks it.</summary>
    public FoldResult?[] Stored(FoldOrder order) =>
        Array.ConvertAll(order.Folds, fold => _runner.StoredFold(Key.Parse(fold.Key), order.Budget));

    private WorkResult Compute(Block block)
    {
        var mostSeconds = MostOverrun * Math.Max(study.BlockSeconds, block.ExpectedSeconds);
        var finished = new FinishedFits(study.Plan.Layout, block);
        var lacking = Lacking(block)
            .Select(fit => new FitOrder(block.Methods[fit.Place], fit.Replication, block.Tuned?.ToOutcome()));
        var undecided = block.Undecided.ToHashSet();
        var stage = JobStage.Done;
        var committing = Task.CompletedTask;
        try
        {
            foreach (var fit in _runner.Run(lacking.TakeWhile(MayRun), BatchSize, HasHadEnough, study.Interruption))
            {
                finished.Add(fit);
                if (undecided.Count > 0 && fit.Record.Status == FitStatus.Ok)
                {
                    undecided.Remove(fit.Order.Method);
                }

                // The user is told of it from the ledger, and the next fit may take hours.
                var isNews = fit.Record.Status != FitStatus.Ok && study.IsFirstFailure(fit.Order.Method);
                if (isNews || finished.UncommittedSeconds >= MostSecondsAtRisk || finished.UncommittedBytes >= MostBytes)
                {
                    // The thread goes on while one commit is on its way, but not two.
                    committing.GetAwaiter().GetResult();
                    committing = study.Commit(finished.TakeChange(_runner)!);
                }
            }
        }
        catch (OperationCanceledException)
        {
            // The fits that did finish are still committed.
            stage = JobStage.Interrupted;
        }

        return new WorkResult(new JobState(stage, finished.Outcome), finished.TakeChange(_runner)) { Committing = committing };

        bool HasHadEnough() => finished.Seconds >= mostSeconds;

        // The block's clock sizes its batches, since the estimate that it was cut by may be of a scenario with smaller data.
        int BatchSize(int done) => (int)Math.Clamp(done * BatchSeconds / finished.Seconds, 1, MostHeldDataSets);

        // Where a method may yet be set aside, the block ends and the ledger decides about the rest.
        bool MayRun(FitOrder fit) => undecided.Count == 0 || fit.Replication <= SetAsideRule.Replications;
    }

    private WorkResult Compute(FoldOrder order)
    {
        var (scenario, method, replication) = order.Fit;
        var results = Stored(order);
        List<int> lacking = [.. Enumerable.Range(0, results.Length).Where(place => results[place] is null)];
        List<(Key Key, FoldResult Result)> uncommitted = [];
        var committing = Task.CompletedTask;
        var tasks = lacking.ConvertAll(place => order.Folds[place].ToTask());
        try
        {
            var running = tasks.Count == 0 ? [] : _runner.RunFolds(method, replication, tasks, order.Budget, study.Interruption);
            foreach (var (index, result) in running.Index())
            {
                results[lacking[index]] = result;
                uncommitted.Add((Key.Parse(order.Folds[lacking[index]].Key), result));
                if (index < tasks.Count - 1 && uncommitted.Sum(fold => fold.Result.Seconds) >= MostSecondsAtRisk)
                {
                    committing.GetAwaiter().GetResult();
                    committing = study.Commit(TakeChange()!);
                }
            }
        }
        catch (OperationCanceledException)
        {
            return new WorkResult(JobState.Interrupted, TakeChange()) { Committing = committing };
        }

        var done = new JobState(JobStage.Done, Folds: Array.ConvertAll(results, result => FoldOutcome.Of(result!)));
        return new WorkResult(done, TakeChange()) { Committing = committing };

        LedgerChange? TakeChange()
        {
            var change = new LedgerChange
            {
                Folds = uncommitted,
                Notes = [.. _runner.Findings.Select(each => new NotedCell(study.Plan.Layout.Cell(scenario, method), each.Note))],
                SpentCheckpoints = [.. _runner.SpentCheckpoints],
            };
            uncommitted = [];
            return change.Folds.Count > 0 ? change : null;
        }
    }
}
