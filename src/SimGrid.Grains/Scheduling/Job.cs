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

    public bool Withdraw() => _study.Pool.Remove(_study.Share, _queued) && End(new JobState(JobStage.Interrupted));

    // On a pool thread up to the first await, which frees the thread while the commit reaches the disk.
    private async Task Complete()
    {
        try
        {
            var started = Stopwatch.GetTimestamp();
            _run = new WorkRun(_study, _work);
            var (change, state) = _study.Interruption.IsCancellationRequested ? (null, new JobState(JobStage.Interrupted))
                : _study.Quarantine?.Guard(_run) ?? _run.Compute();
            Spans.Job(_trace, _study.Plan.Layout, _work, state, Stopwatch.GetElapsedTime(started));
            await (change is null ? Task.CompletedTask : _study.Commit(change));
            End(state);
        }
        catch (Exception error)
        {
            // A study that is being closed loses its ledger, which is no fault.
            End(_study.IsClosed
                ? new JobState(JobStage.Interrupted)
                : new JobState(
                    JobStage.Done, Fault: error is FitStoreException or StorageException ? error.Message : $"{error}"));
        }
    }

    private bool End(JobState state)
    {
        _study.Remove(_work);
        return _ended.TrySetResult(state);
    }
}
