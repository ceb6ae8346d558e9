using Orleans.Concurrency;

namespace SimGrid.Grains;

[Reentrant]
internal sealed class ReplicationGrain(OpenStudy study, ComputePool pool) : WorkGrain<BlockOutcome>, IReplicationGrain
{
    public Task<BlockOutcome?> Run(Block block) => Once(async () =>
    {
        if (block.Methods is [var method] && study.Plan.IsTuned(method))
        {
            // The fit below goes through its tuning again, and finds every fold in the ledger.
            var tuning = GrainFactory.GetGrain<ITuningGrain>(this.GetPrimaryKeyString());
            await Calls.Await(() => tuning.Run(new FitAddress(block.Scenario, method, block.First)));
        }

        var (change, outcome) = await pool.Run(() => BlockRunner.Run(study, block));
        await study.Commit(change);
        return outcome;
    });
}
