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
        if (_job is not { } job)
        {
            // This silo has closed the study.
            DeactivateOnIdle();
            return JobState.Interrupted;
        }

        if (!await job.Ended.EndsWithin(Calls.LongestWait))
        {
            return job.Progress;
        }

        DeactivateOnIdle();
        return await job.Ended;
    }

    public Task<bool> Withdraw()
    {
        if (_job is not null && !_job.Withdraw())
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
