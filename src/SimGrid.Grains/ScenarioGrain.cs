using SimGrid.Grains.Contracts;
using SimGrid.Grains.Hosting;
using SimGrid.Grains.Scheduling;
using SimGrid.Storage.Ledgers;

namespace SimGrid.Grains;

internal sealed class ScenarioGrain(OpenStudies studies) : PinnedGrain, IScenarioGrain
{
    // On a large cluster blocks grow, so that the coordinator and the ledger stay well under their ceilings.
    private const double MostBlocksPerSecond = 1000;

    // They grow further while each thread still has several to come, so that none is left idle at the end.
    private const double EasyBlocksPerSecond = 200;
    private const int BlocksToCome = 8;

    private BlockCutter? _cutter;
    private int[] _undecided = [];

    // The other methods wait too, so that they go on sharing their data sets with it.
    private bool IsHeld => _undecided.Length > 0 && _cutter?.NextReplication > SetAsideRule.Replications;

    public async Task<Grant> Claim(BlockRequest request)
    {
        var study = studies.Get(Key.Run);
        int[] setAside = [];
        if (request.Rescan || _cutter is null)
        {
            setAside = await Calls.OnOwnThread(() => Scan(study, request));
        }
        else if (IsHeld)
        {
            setAside = await Calls.OnOwnThread(() => Review(study, request.Scenario, _undecided));
        }

        var block = IsHeld ? null : Cut(study, request);
        if (block is null && request.Rescan && !IsHeld)
        {
            DeactivateOnIdle();
        }

        return new Grant(block, IsHeld: block is null && IsHeld, setAside);
    }

    private static double TargetSeconds(OpenStudy study, double secondsLeft)
    {
        var threads = study.Dispatcher!.Slots.Threads;
        var forCluster = Math.Clamp(secondsLeft / BlocksToCome, threads / MostBlocksPerSecond, threads / EasyBlocksPerSecond);
        return Math.Max(study.WorkSeconds, forCluster);
    }

    private Block? Cut(OpenStudy study, BlockRequest request)
    {
        var block = _cutter!.Next(Cost, TargetSeconds(study, request.SecondsLeft));
        return block is null ? null : block with { Undecided = _undecided };

        // A tuned fit goes alone, as an untimed one does, however quick it is.
        double Cost(int method) => study.Plan.IsTuned(method) ? BlockCutter.Untimed : request.Costs[method];
    }

    // Under a stopping rule, each scan that finds the last look complete opens the next.
    private int[] Scan(OpenStudy study, BlockRequest request)
    {
        var all = new ReplicationRange(1, study.Replications(request.Scenario));
        var lacking = Array.ConvertAll(request.Methods, method => (method, gaps: study.Missing(request.Scenario, method, all)));

        // With fewer data sets than threads, the methods had better run side by side.
        var plan = study.Plan;
        var dataSets = (long)plan.Layout.Scenarios.Count * plan.Layout.Replications;
        var sharesData = plan.IsScripted && dataSets >= study.Dispatcher!.Slots.Threads;
        _cutter = new BlockCutter(request.Scenario, lacking) { StaysTogether = method => sharesData && !plan.IsTuned(method) };

        if (!study.SetsAside || all.Last <= SetAsideRule.Replications)
        {
            return [];
        }

        // Most scenarios are new, and the ledger need not be asked about those again.
        if (Array.TrueForAll(lacking, each => each.gaps is [var gap] && gap == all))
        {
            _undecided = request.Methods;
            return [];
        }

        return Review(study, request.Scenario, [.. _cutter.Methods]);
    }

    // Returns the methods that have just been set aside.
    private int[] Review(OpenStudy study, int scenario, int[] methods)
    {
        var decisions = methods.ToLookup(method => study.DecisionOn(scenario, method));
        foreach (var method in decisions[SetAsideDecision.SetAside])
        {
            _cutter!.Drop(method);
        }

        int[] setAside = [.. decisions[SetAsideDecision.SetAside].Intersect(_undecided)];
        _undecided = [.. decisions[SetAsideDecision.Undecided]];
        return setAside;
    }
}
