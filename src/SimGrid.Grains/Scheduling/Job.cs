using System.Diagnostics;
using SimGrid.Grains.Contracts;
using SimGrid.Grains.Hosting;
using SimGrid.Grains.Monitoring;
using SimGrid.Storage;
using SimGrid.Studies.Fitting;

namespace SimGrid.Grains.Scheduling;

/// <summary>A piece of work on this silo, from the pool's queue to the ledger. It goes on if its coordinator dies.</summary>
internal sealed class Job
{
    private readonly OpenStudy _study;
    private readonly Work _work;
    private readonly string? _trace;
    private readonly Action _queued;
    private readonly TaskCompletionSource<JobState> _ended = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private volatile WorkRun? _run;

    public Job(OpenStudy study, Work work, string? trace)
    {
        _study = study;
        _work = work;
        _trace = trace;
        _queued = () => Complete().Ignore();
    }

    public Task<JobState> Ended => _ended.Task;

    public JobState Progress => _run is null
        ? new JobState(JobStage.Waiting)
        : new JobState(JobStage.Running, Forecast: _run.Forecast);

    public void Queue() => _study.Pool.Add(_study.Share, _queued);

    /// <summary>False if a thread has begun it.</summary>
    public bool Withdraw()
    {
        if (!_study.Pool.Remove(_study.Share, _queued))
        {
            return false;
        }

        End(JobState.Interrupted);
        return true;
    }

    // On a pool thread up to the first await, which frees the thread while the commit reaches the disk.
    private async Task Complete()
    {
        try
        {
            var started = Stopwatch.GetTimestamp();
            var result = Compute();
            Spans.Job(_trace, _study.Plan.Layout, _work, result.State, Stopwatch.GetElapsedTime(started));
            var last = result.ToCommit is { } change ? _study.Commit(change) : Task.CompletedTask;
            await Task.WhenAll(result.Committing, last);
            End(result.State);
        }
        catch (Exception) when (_study.IsClosed)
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
        var run = new WorkRun(_study, _work);
        _run = run;
        if (_study.Interruption.IsCancellationRequested)
        {
            return new WorkResult(JobState.Interrupted);
        }

        return _study.CrashIsolation is { } isolation ? isolation.Guard(run) : run.Compute();
    }

    private void End(JobState state)
    {
        _study.Remove(_work);
        _ended.TrySetResult(state);
    }
}
