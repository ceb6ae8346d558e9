using Orleans.Concurrency;
using SimGrid.Grains.Cluster;
using SimGrid.Grains.Contracts;
using SimGrid.Grains.Hosting;

namespace SimGrid.Grains.Databases;

[Reentrant]
internal sealed class SubmissionGrain(Worker worker) : PinnedGrain, ISubmissionGrain
{
    private Task<SubmissionReply>? _reply;

    public async Task<SubmissionReply?> Submit(string study)
    {
        if (worker.Hub is not DatabaseHub hub)
        {
            return new SubmissionReply("this worker has joined a head, and runs no other study");
        }

        var run = Key.Run;
        _reply ??= Calls.OnOwnThread(() => hub.Start(study, run));
        return await _reply.EndsWithin(Calls.LongestWait) ? await _reply : null;
    }
}
