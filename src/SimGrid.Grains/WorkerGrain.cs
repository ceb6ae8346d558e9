using SimGrid.Grains.Contracts;
using SimGrid.Grains.Hosting;

namespace SimGrid.Grains;

internal sealed class WorkerGrain(OpenStudies open) : PinnedGrain, IWorkerGrain
{
    public Task<string[]> Jobs() => Task.FromResult(open.Find(Key.Run)?.JobNames ?? []);
}
