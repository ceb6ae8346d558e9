using Orleans.Concurrency;

namespace SimGrid.Grains;

[Reentrant]
internal sealed class ReplicationGrain(OpenStudy study, ComputePool pool) : Grain, IReplicationGrain
{
    private Task<BlockOutcome>? _work;

    public async Task<BlockOutcome?> Run(Block block)
    {
        _work ??= Compute(block);
        if (!await _work.EndsWithin(Calls.Patience))
        {
            return null;
        }

        DeactivateOnIdle();
        return await _work;
    }

    private async Task<BlockOutcome> Compute(Block block)
    {
        var (entries, outcome) = await pool.Run(() => BlockRunner.Run(study, block));
        await study.Commit(entries);
        return outcome;
    }
}
