using Orleans.Concurrency;
using SimGrid.Grains.Cluster;
using SimGrid.Grains.Contracts;
using SimGrid.Grains.Hosting;

namespace SimGrid.Grains.Databases;

[Reentrant]
internal sealed class SubmissionGrain(Worker worker) : PinnedGrain, ISubmissionGrain
{
    private Task<Verdict>? _verdict;

    public async Task<Verdict?> Submit(string study)
    {
        if (worker.Hub is not DatabaseHub hub)
        {
            return new Verdict("this worker has joined a head, and runs no other study");
        }

        var run = Key.Run;
        _verdict ??= Calls.Aside(() => hub.Start(study, run));
        return await _verdict.EndsWithin(Calls.Patience) ? await _verdict : null;
    }
}
