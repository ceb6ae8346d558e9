using Orleans.Concurrency;
using SimGrid.Results;

namespace SimGrid.Grains;

[Reentrant]
internal sealed class ScenarioGrain(OpenStudy study) : Grain, IScenarioGrain
{
    private readonly Dictionary<int, double> _costs = [];
    private BlockCutter? _cutter;

    public async Task<Block?> Claim(BlockRequest request)
    {
        if (request.Rescan || _cutter is null)
        {
            var all = new ReplicationRange(1, study.Plan.Layout.Replications);
            _cutter = await Task.Run(() =>
                new BlockCutter(
                    request.Scenario, request.Methods.Select(method => (method, study.Missing(request.Scenario, method, all)))))
                .Portable();
        }

        // A tuned fit goes alone, as an untimed one does, however quick it is.
        var block = _cutter.Next(
            method => study.Plan.IsTuned(method) ? 0 : _costs.GetValueOrDefault(method, request.Costs[method]));
        if (block is null && request.Rescan)
        {
            DeactivateOnIdle();
        }

        return block;
    }

    public async Task<BlockState> Run(Block block)
    {
        var key = $"{this.GetPrimaryKeyString()}/{block.First}-{block.Last}/{string.Join(',', block.Methods)}";
        var state = await GrainFactory.GetGrain<IReplicationGrain>(key).Run(block);
        var outcome = state.Outcome;
        foreach (var (place, method) in block.Methods.Index().Where(each => outcome?.Fits[each.Index] > 0))
        {
            _costs[method] = outcome!.Seconds[place] / outcome.Fits[place];
        }

        return state;
    }
}
