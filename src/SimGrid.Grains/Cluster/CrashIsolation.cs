using System.Collections.Concurrent;
using System.Diagnostics;
using System.Text.Json;
using SimGrid.Grains.Contracts;
using SimGrid.Grains.Hosting;
using SimGrid.Grains.Scheduling;
using SimGrid.Storage.Cluster;
using SimGrid.Storage.Ledgers;
using SimGrid.Studies.Fitting;
using SimGrid.Studies.Planning;
using SimGrid.Studies.Tuning;

namespace SimGrid.Grains.Cluster;

/// <summary>
/// Finds the fit that keeps crashing workers, so that only it is recorded as failed. Work that two workers have died in runs in
/// a child process, which commits fit by fit. The first fit that the ledger lacks after the child's crash is the cause.
/// </summary>
internal sealed class CrashIsolation(Worker worker, OpenStudy study, string name, string silo, IHub hub)
{
    public const int CrashesToIsolate = 2;

    private const int ChildCrashesToFail = 3;

    // For a fit that takes down the whole machine. Progress in a child process resets the count.
    private const int WorkerCrashesToFail = 8;

    // These can wait for the next heartbeat. If the worker dies first, they count only against work that is done.
    private readonly ConcurrentQueue<string> _endedAttempts = new();

    public static Attempt AttemptOf(long run, string silo, Work work)
    {
        var id = $"{Guid.CreateVersion7():N}";
        return work is Block block
            ? new Attempt(run, silo, id, $"{block.Scenario}", block.First, block.Last, block.Methods)
            : new Attempt(run, silo, id, work.Name(), First: 0, Last: 0, [((FoldOrder)work).Fit.Method]);
    }

    /// <summary>Records the attempt and runs the work, in a child process if it may crash.</summary>
    public WorkResult Guard(WorkRun run)
    {
        var attempt = AttemptOf(study.Run, silo, run.Work);
        var crashes = hub.Store.Attempts.Begin(attempt);
        try
        {
            var mayCrash = crashes.HasCrashingMethod || crashes.Workers >= CrashesToIsolate;
            return mayCrash ? new WorkResult(RunIsolated(run.BeforeSettingAside(), crashes.Workers)) : run.Compute();
        }
        finally
        {
            _endedAttempts.Enqueue(attempt.Id);
        }
    }

    public void ReportEndedAttempts()
    {
        var ids = _endedAttempts.ToArray();
        if (ids.Length == 0)
        {
            return;
        }

        hub.EndAttempts(study.Run, silo, ids);
        for (var i = 0; i < ids.Length; i++)
        {
            _endedAttempts.TryDequeue(out _);
        }
    }

    // Folds count as the replications of one method, by their places.
    private static List<BlockFit> Lacking(WorkRun run)
    {
        if (run.Work is Block block)
        {
            return [.. run.Lacking(block)];
        }

        var stored = run.Stored((FoldOrder)run.Work);
        return [.. stored.Index().Where(fold => fold.Item is null).Select(fold => new BlockFit(fold.Index, Place: 0))];
    }

    private static BlockOutcome OutcomeOf(Block block, List<BlockFit> finished, double seconds)
    {
        int[] fits = [.. block.Methods.Select((_, place) => finished.Count(fit => fit.Place == place))];
        var secondsEach = seconds / Math.Max(1, finished.Count);
        return new BlockOutcome(fits, Array.ConvertAll(fits, count => count * secondsEach), Failed: 0);
    }

    // Returns with the results in the ledger, unless it was interrupted.
    private JobState RunIsolated(WorkRun run, int workerCrashes)
    {
        var clock = Stopwatch.StartNew();
        var before = Lacking(run);
        if (workerCrashes >= WorkerCrashesToFail && IsToGoOn(before))
        {
            RecordFailure(run, before[0], $"{workerCrashes} workers died while they were running it");
        }

        var lacking = RunChildren(run);
        var stage = lacking.Count > 0 ? JobStage.Interrupted : JobStage.Done;
        if (run.Work is Block block)
        {
            return new JobState(stage, OutcomeOf(block, [.. before.Except(lacking)], clock.Elapsed.TotalSeconds));
        }

        return new JobState(stage, Folds: [.. run.Stored((FoldOrder)run.Work).OfType<FoldResult>().Select(FoldOutcome.Of)]);
    }

    // Returns the fits that an interruption left undone.
    private List<BlockFit> RunChildren(WorkRun run)
    {
        var lacking = Lacking(run);
        var crashesInFit = 0;
        while (IsToGoOn(lacking))
        {
            var suspect = lacking[0];
            var exit = RunChild(run.Work);
            lacking = Lacking(run);
            var diedInSameFit = lacking.Count > 0 && lacking[0] == suspect;
            crashesInFit = diedInSameFit ? crashesInFit + 1 : 1;
            if (crashesInFit >= ChildCrashesToFail && IsToGoOn(lacking))
            {
                RecordFailure(run, suspect, $"it killed its process {crashesInFit} times, the last with {exit}");
                lacking = Lacking(run);
                crashesInFit = 0;
            }
        }

        return lacking;
    }

    private bool IsToGoOn(List<BlockFit> lacking) => lacking.Count > 0 && !study.Interruption.IsCancellationRequested;

    private void RecordFailure(WorkRun run, BlockFit fit, string cause)
    {
        var attempt = AttemptOf(study.Run, silo, run.Work);
        var layout = study.Plan.Layout;
        var method = attempt.Methods[fit.Place];
        hub.Store.Attempts.AddCrashingMethod(study.Run, method);
        hub.Store.Attempts.ForgetCrashes(attempt, keep: 0);
        if (run.Work is Block block)
        {
            var record = new FitRecord(FitStatus.Failed, 0) { Message = cause };
            var entry = LedgerEntry.Of(layout.Cell(block.Scenario, method), fit.Replication, record);
            study.CommitNow(new LedgerChange { Fits = [entry] });
        }
        else
        {
            var key = Key.Parse(((FoldOrder)run.Work).Folds[fit.Replication].Key);
            study.CommitNow(new LedgerChange { Folds = [(key, new FoldResult(FitStatus.Failed, 0, Score: null, cause))] });
        }

        worker.Log($"A fit of {layout.Methods[method].Label} in {name} is recorded as failed: {cause}");
    }

    // Returns how the child ended. It stops when its input closes, which also happens if this process is killed.
    private string RunChild(Work work)
    {
        var start = new ProcessStartInfo(worker.Settings.Program[0], worker.Settings.Program.Skip(1))
        {
            RedirectStandardInput = true,
            RedirectStandardError = true,
        };
        start.Environment[ClusterAddress.Variable] = worker.Settings.Cluster?.Secret;
        using var child = Process.Start(start)!;
        try
        {
            var request = new IsolatedJobRequest(new RunningStudy(study.Run, name), work);
            child.StandardInput.WriteLine(JsonSerializer.Serialize(request));
        }
        catch (IOException)
        {
            // It has died already, and its exit code says so.
        }

        using var stop = study.Interruption.Register(child.StandardInput.BaseStream.Dispose);
        var firstError = child.StandardError.ReadLine();
        child.StandardError.BaseStream.CopyTo(Stream.Null);
        child.WaitForExit();
        return $"exit code {child.ExitCode}{(firstError is null ? "" : $": {firstError}")}";
    }
}
