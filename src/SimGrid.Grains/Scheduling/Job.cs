using System.Diagnostics;
using SimGrid.Grains.Contracts;
using SimGrid.Grains.Hosting;
using SimGrid.Grains.Monitoring;
using SimGrid.Storage;
using SimGrid.Studies.Fitting;

namespace SimGrid.Grains.Scheduling;

/// <summary>A piece of work on this silo, from the pool's queue to the ledger. It goes on if its coordinator dies.</summary>
internal sealed class Job(OpenStudy study, Work work, string? trace)
{
    private readonly TaskCompletionSource<JobState> _ended = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private volatile WorkRun? _run;

    public Task<JobState> Ended => _ended.Task;

    public JobState Progress => _run is null
        ? new JobState(JobStage.Waiting)
        : new JobState(JobStage.Running, Forecast: _run.Forecast);

    public void Queue() => study.Pool.Add(study.Share, Begin);

    /// <summary>False if a thread has begun it.</summary>
    public bool Withdraw()
    {
        if (!study.Pool.Remove(study.Share, Begin))
        {
            return false;
        }

        End(JobState.Interrupted);
        return true;
    }

    private void Begin() => Complete().Ignore();

    // On a pool thread up to the first await, which frees the thread while the commit reaches the disk.
    private async Task Complete()
    {
        try
        {
            var started = Stopwatch.GetTimestamp();
            var result = Compute();
            Spans.Job(trace, study.Plan.Layout, work, result.State, Stopwatch.GetElapsedTime(started));
            var last = result.ToCommit is { } change ? study.Commit(change) : Task.CompletedTask;
            await Task.WhenAll(result.Committing, last);
            End(result.State);
        }
        catch (Exception) when (study.IsClosed)
        {
            // A study that is being closed loses its ledger, which is no fault.
            End(JobState.Interrupted);
        }
        catch (Exception error)
        {
            var isExplained = error is FitStoreException or StorageException;
            End(new JobState(JobStage.Done, Fault: isExplained ? error.Message : $"{error}"));
        }
    }

    private WorkResult Compute()
    {
        var run = new WorkRun(study, work);
        _run = run;
        if (study.Interruption.IsCancellationRequested)
        {
            return new WorkResult(JobState.Interrupted);
        }

        return study.CrashIsolation is { } isolation ? isolation.Guard(run) : run.Compute();
    }

    private void End(JobState state)
    {
        study.Remove(work);
        _ended.TrySetResult(state);
    }
}
