using SimGrid.Grains.Contracts;
using SimGrid.Grains.Hosting;
using SimGrid.Grains.Scheduling;
using SimGrid.Storage.Ledgers;

namespace SimGrid.Grains;

internal sealed class ScenarioGrain(OpenStudies studies) : PinnedGrain, IScenarioGrain
{
    // On a large cluster blocks grow, so that the coordinator and the ledger stay well under their ceilings.
    private const double MostBlocksPerSecond = 1000;

    // Each block wakes an interpreter several times, which on a virtual machine costs as much as hundreds of small calls.
    private const double ScriptBlockSeconds = 0.25;

    private BlockCutter? _cutter;

    public async Task<Block?> Claim(BlockRequest request)
    {
        var study = studies.Get(Key.Run);
        if (request.Rescan || _cutter is null)
        {
            _cutter = await Calls.Aside(() => Scan(study, request));
        }

        var blockSeconds = study.Plan.HasScripts ? Math.Max(study.BlockSeconds, ScriptBlockSeconds) : study.BlockSeconds;
        var targetSeconds = Math.Max(blockSeconds, study.Dispatcher!.Seats.Threads / MostBlocksPerSecond);
        var block = _cutter.Next(Cost, targetSeconds);
        if (block is null && request.Rescan)
        {
            DeactivateOnIdle();
        }

        return block;

        // A tuned fit goes alone, as an untimed one does, however quick it is.
        double Cost(int method) => study.Plan.IsTuned(method) ? BlockCutter.Untimed : request.Costs[method];
    }

    // Under a stopping rule, each scan that finds the last look complete opens the next.
    private static BlockCutter Scan(OpenStudy study, BlockRequest request)
    {
        var all = new ReplicationRange(1, study.Replications(request.Scenario));
        var lacking = request.Methods.Select(method => (method, study.Missing(request.Scenario, method, all)));

        // With fewer data sets than threads, the methods had better run side by side.
        var plan = study.Plan;
        var dataSets = (long)plan.Layout.Scenarios.Count * plan.Layout.Replications;
        var sharesData = plan.IsScripted && dataSets >= study.Dispatcher!.Seats.Threads;
        return new BlockCutter(request.Scenario, lacking) { StaysTogether = method => sharesData && !plan.IsTuned(method) };
    }
}
