using Orleans.Concurrency;
using SimGrid.Studies;

namespace SimGrid.Grains;

[Reentrant]
internal sealed class ReplicationGrain(OpenStudy study, ComputePool pool) : WorkGrain<BlockOutcome>, IReplicationGrain
{
    private FitRunner? _runner;
    private TuningState _tuning = new(IsOver: false, new Forecast(0, 0));

    public async Task<BlockState> Run(Block block)
    {
        var outcome = await Once(() => Compute(block));
        var (seconds, share) = _runner?.Progress ?? (0, 1);
        var forecast = new Forecast(_tuning.Forecast.Spent + seconds, _tuning.Forecast.Total + (seconds / share));
        return new BlockState(outcome, block.Methods.Length == 1 && forecast.Total > 0 ? forecast : null);
    }

    private async Task<BlockOutcome> Compute(Block block)
    {
        // The fit below goes through its tuning again, and finds every fold in the ledger.
        while (block.Methods is [var method] && study.Plan.IsTuned(method) && !_tuning.IsOver)
        {
            var tuning = GrainFactory.GetGrain<ITuningGrain>(this.GetPrimaryKeyString());
            _tuning = await Calls.Persist(() => tuning.Run(new FitAddress(block.Scenario, method, block.First)));
        }

        var runner = _runner = new FitRunner(study.Plan, block.Scenario, study);
        var (change, outcome) = await pool.Run(() => BlockRunner.Run(study, runner, block));
        await study.Commit(change);
        return outcome;
    }
}
