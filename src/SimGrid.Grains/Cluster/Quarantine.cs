using System.Diagnostics;
using System.Text.Json;
using SimGrid.Grains.Contracts;
using SimGrid.Grains.Hosting;
using SimGrid.Grains.Scheduling;
using SimGrid.Storage.Cluster;
using SimGrid.Storage.Ledgers;
using SimGrid.Studies.Fitting;
using SimGrid.Studies.Tuning;

namespace SimGrid.Grains.Cluster;

/// <summary>
/// Finds the fit that keeps killing workers without blaming its neighbours. Work that two workers have died in runs in a
/// child process, which commits fit by fit, so the first fit that the ledger lacks after the child's death is the one.
/// </summary>
internal sealed class Quarantine(Worker worker, OpenStudy study, string name, string silo)
{
    public const int DeathsToSuspect = 2;

    private const int ChildrenToConvict = 3;

    // For a fit that takes down the whole machine. Progress in a child process resets the count.
    private const int DeathsToConvict = 8;

    private readonly Attempts _attempts = new(worker.Ledgers, study.Run, silo);

    public static Attempt AttemptOf(Work work) => work is Block block
        ? new Attempt($"{block.Scenario}", new ReplicationRange(block.First, block.Last), block.Methods)
        : new Attempt(work.Name(), default, [((FoldOrder)work).Fit.Method]);

    /// <summary>Marks the work as begun here, and runs it: in a child process if it is suspect.</summary>
    public (LedgerChange? Change, JobState State) Guard(WorkRun run)
    {
        var (mark, deaths, deadly) = _attempts.Begin(AttemptOf(run.Work));
        try
        {
            return deadly || deaths >= DeathsToSuspect ? (null, Try(run, deaths)) : run.Compute();
        }
        finally
        {
            _attempts.End(mark);
        }
    }

    public void ClearMarks() => _attempts.Flush(worker.Control);

    // Returns with the results in the ledger, unless it was interrupted.
    private JobState Try(WorkRun run, int deaths)
    {
        var clock = Stopwatch.StartNew();
        var block = run.Work as Block;
        var before = Lacking(run);
        var strikes = 0;
        var lacking = before;
        var cause = deaths >= DeathsToConvict ? $"{deaths} workers died while they were running it" : null;
        while (lacking.Count > 0 && !study.Interruption.IsCancellationRequested)
        {
            var suspect = lacking[0];
            if (cause is not null)
            {
                Convict(run, suspect, cause);
                (cause, strikes, lacking) = (null, 0, Lacking(run));
                continue;
            }

            var death = RunChild(run.Work);
            lacking = Lacking(run);
            strikes = lacking is [var first, ..] && first == suspect ? strikes + 1 : 1;
            cause = strikes >= ChildrenToConvict ? $"it killed its process {strikes} times, the last with {death}" : null;
        }

        var stage = lacking.Count > 0 ? JobStage.Interrupted : JobStage.Done;
        if (block is null)
        {
            return new JobState(stage, Fold: run.Stored((FoldOrder)run.Work) is { } fold ? FoldOutcome.Of(fold) : null);
        }

        int[] fits = [.. block.Methods.Select((_, place) => before.Except(lacking).Count(fit => fit.Place == place))];
        var each = clock.Elapsed.TotalSeconds / Math.Max(1, fits.Sum());
        return new JobState(stage, new BlockOutcome(fits, Array.ConvertAll(fits, count => count * each), 0));
    }

    private static List<(int Replication, int Place)> Lacking(WorkRun run) => run.Work is Block block ? [.. run.Lacking(block)]
        : run.Stored((FoldOrder)run.Work) is null ? [default]
        : [];

    private void Convict(WorkRun run, (int Replication, int Place) fit, string cause)
    {
        var attempt = AttemptOf(run.Work);
        var layout = study.Plan.Layout;
        var method = attempt.Methods[fit.Place];
        var record = new FitRecord(FitStatus.Failed, 0) { Message = cause };
        _attempts.MarkDeadly(method);
        _attempts.Forgive(attempt, keep: 0);
        study.CommitNow(run.Work is Block block
            ? new LedgerChange { Fits = [LedgerEntry.Of(layout.Cell(block.Scenario, method), fit.Replication, record)] }
            : run.Change((FoldOrder)run.Work, new FoldResult(FitStatus.Failed, 0, null, cause)));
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
        start.Environment[ClusterAddress.Variable] = worker.Settings.Cluster.Secret;
        using var child = Process.Start(start)!;
        try
        {
            child.StandardInput.WriteLine(JsonSerializer.Serialize(new TrialOrder(name, study.Run, work)));
        }
        catch (IOException)
        {
            // It has died already, and its exit code says so.
        }

        using var stop = study.Interruption.Register(child.StandardInput.BaseStream.Dispose);
        var words = child.StandardError.ReadLine();
        child.StandardError.BaseStream.CopyTo(Stream.Null);
        child.WaitForExit();
        return $"exit code {child.ExitCode}{(words is null ? "" : $": {words}")}";
    }
}
