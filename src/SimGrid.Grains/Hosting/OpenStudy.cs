using System.Collections.Concurrent;
using SimGrid.Grains.Cluster;
using SimGrid.Grains.Contracts;
using SimGrid.Grains.Scheduling;
using SimGrid.Storage.Folders;
using SimGrid.Storage.Ledgers;
using SimGrid.Studies.Fitting;
using SimGrid.Studies.Planning;
using SimGrid.Studies.Tuning;

namespace SimGrid.Grains.Hosting;

/// <summary>What a silo's grains and threads share of one run of a study: its plan, its ledger and its unfinished jobs.</summary>
/// <param name="blockSeconds">The time that a block of cheap fits should take.</param>
internal sealed class OpenStudy(long run, Plan plan, IWorkLedger ledger, ComputePool pool, double blockSeconds)
    : FitStore, IDisposable
{
    private const double ScriptBlockSeconds = 0.25;

    private readonly GroupCommit _commits = new(ledger);
    private readonly CancellationTokenSource _interruption = new();
    private readonly ConcurrentDictionary<string, Job> _jobs = [];
    private readonly ConcurrentDictionary<int, bool> _failedMethods = [];
    private readonly Extent? _extent;

    /// <summary>For a silo that has the whole ledger, and so can coordinate the run.</summary>
    /// <param name="stored">The study as the ledger has it.</param>
    public OpenStudy(long run, Plan plan, StoredStudy stored, ILedger ledger, ComputePool pool, double blockSeconds)
        : this(run, plan, ledger, pool, blockSeconds) =>
        _extent = (stored with { Layout = plan.Layout }).ExtentIn(ledger, new SummaryErrorEstimator(plan, ledger));

    public long Run => run;

    public Plan Plan => plan;

    public ComputePool Pool => pool;

    public ComputePool.Share Share { get; } = new();

    /// <summary>The time that a block of cheap fits should take.</summary>
    public double BlockSeconds => blockSeconds;

    /// <summary>
    /// The same where blocks wake an interpreter, which on a virtual machine costs as much as hundreds of small calls.
    /// </summary>
    public double WorkSeconds => plan.HasScripts ? Math.Max(blockSeconds, ScriptBlockSeconds) : blockSeconds;

    /// <summary>Set on a cluster, where a fit that kills its worker must not kill them all.</summary>
    public CrashIsolation? CrashIsolation { get; set; }

    /// <summary>Set on the silo that coordinates the run.</summary>
    public Dispatcher? Dispatcher { get; set; }

    /// <summary>Told of each checkpoint once it is durable.</summary>
    public Action? Checkpointed { get; set; }

    public CancellationToken Interruption => _interruption.Token;

    public bool IsClosed { get; private set; }

    public string[] JobNames => [.. _jobs.Keys];

    public bool SetsAside => Extent.SetsAside;

    public override bool KeepsCheckpoints => true;

    private Extent Extent => _extent ?? throw new InvalidOperationException("This silo cannot coordinate the run.");

    /// <summary>The job that does this work, which is queued unless this silo has it already.</summary>
    public Job Start(Work work, string? trace)
    {
        var fresh = new Job(this, work, trace);
        var job = _jobs.GetOrAdd(work.Name(), fresh);
        if (job == fresh)
        {
            job.Queue();
        }

        return job;
    }

    public void Remove(Work work) => _jobs.TryRemove(work.Name(), out _);

    /// <summary>Ends running fits at their next step. The task ends when they have, and their results are durable.</summary>
    public Task Interrupt()
    {
        _interruption.Cancel();
        _extent?.Estimator!.Interrupt();
        var running = new List<Task>();
        foreach (var job in _jobs.Values)
        {
            if (!job.Withdraw())
            {
                running.Add(job.Ended);
            }
        }

        return Task.WhenAll(running);
    }

    public List<ReplicationRange> Missing(int scenario, int method, ReplicationRange range) =>
        Missing(plan.Layout.Cell(scenario, method), range);

    public List<ReplicationRange> Missing(Cell cell, ReplicationRange range) => Read(() => ledger.Missing(cell, range));

    public IReadOnlyList<NotedCell> StoredVersions() => Read(() => ((ILedger)ledger).Notes(NoteKind.Version));

    /// <summary>A few stored fits of a method; or, if it has none yet, one that is made here and now.</summary>
    public List<SampleFit> SampleFits(int method) =>
        Read(() => SampleFit.Of(plan.Layout, (ILedger)ledger, method, _ => true, SampleFit.Few)) is [_, ..] stored
            ? stored
            : [new SampleFit(0, method, 1, new FitRunner(plan, 0, new FitStore()).Run(method, 1, Interruption))];

    public int Replications(int scenario) => Read(() => Extent.Replications(scenario));

    public SetAsideDecision DecisionOn(int scenario, int method) =>
        Read(() => Extent.SetAsideRule.Of(plan.Layout.Cell(scenario, method)));

    /// <summary>True the first time that this silo is told of a failure of the method.</summary>
    public bool IsFirstFailure(int method) => _failedMethods.TryAdd(method, true);

    public override FoldResult? FindFold(Key key) => Read(() => ledger.Fold(key));

    public override Checkpoint? FindCheckpoint(Key key) => Read(() => ledger.Checkpoint(key));

    public override void SaveCheckpoint(Key key, Checkpoint checkpoint)
    {
        CommitNow(new LedgerChange { Checkpoint = (key, checkpoint) });
        Checkpointed?.Invoke();
    }

    public void CommitNow(LedgerChange change) => Commit(change).GetAwaiter().GetResult();

    public async Task Commit(LedgerChange change)
    {
        try
        {
            await _commits.Commit(change);
        }
        catch (Exception error)
        {
            throw new FitStoreException(error);
        }
    }

    public void Dispose()
    {
        IsClosed = true;
        Interrupt();
        _extent?.Estimator!.Dispose();
        plan.Dispose();
        _commits.Dispose();
    }

    private static T Read<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error)
        {
            throw new FitStoreException(error);
        }
    }
}
