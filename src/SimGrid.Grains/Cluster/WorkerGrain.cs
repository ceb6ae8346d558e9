using Orleans.Concurrency;
using SimGrid.Grains.Contracts;
using SimGrid.Grains.Hosting;
using SimGrid.Inputs.Messages;
using SimGrid.Storage;
using SimGrid.Storage.Cluster;

namespace SimGrid.Grains.Cluster;

[Reentrant]
internal sealed class WorkerGrain(Worker worker, OpenStudies open) : PinnedGrain, IWorkerGrain
{
    private Task<Verdict>? _verdict;

    public async Task<Verdict?> Submit(string study)
    {
        var run = Key.Run;
        _verdict ??= Calls.Aside(() => Judge(study, run));
        return await _verdict.EndsWithin(Calls.Patience) ? await _verdict : null;
    }

    public Task<string[]> Jobs() => Task.FromResult(open.Find(Key.Run)?.JobNames ?? []);

    private Verdict Judge(string name, long run)
    {
        try
        {
            var studies = new ClusterStudies(worker.Ledgers);
            studies.Restore(studies.Stored(studies.Get(name)), worker.Settings.Catalog).Dispose();
            studies.Start(run);
            worker.Wake.Set();
            return new Verdict(null);
        }
        catch (Exception error) when (error is InputException or StorageException)
        {
            return new Verdict(error.Message);
        }
    }
}
