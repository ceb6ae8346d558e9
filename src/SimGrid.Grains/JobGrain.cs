using Orleans.Concurrency;
using SimGrid.Grains.Contracts;
using SimGrid.Grains.Hosting;
using SimGrid.Grains.Scheduling;

namespace SimGrid.Grains;

/// <summary>Does one piece of work, however often it is asked, and then goes away.</summary>
internal abstract class JobGrain(OpenStudies studies) : PinnedGrain
{
    private Job? _job;

    public async Task<JobState> Run(Work work, string? trace)
    {
        _job ??= studies.Find(Key.Run)?.Start(work, trace);
        if (_job is not null && !await _job.Ended.EndsWithin(Calls.Patience))
        {
            return _job.Progress;
        }

        DeactivateOnIdle();
        return _job?.Ended.Result ?? new JobState(JobStage.Interrupted);
    }

    public Task<bool> Withdraw()
    {
        if (_job?.Withdraw() == false)
        {
            return Task.FromResult(false);
        }

        _job = null;
        DeactivateOnIdle();
        return Task.FromResult(true);
    }
}

[Reentrant]
internal sealed class ReplicationGrain(OpenStudies studies) : JobGrain(studies), IReplicationGrain;

[Reentrant]
internal sealed class FoldGrain(OpenStudies studies) : JobGrain(studies), IFoldGrain;
