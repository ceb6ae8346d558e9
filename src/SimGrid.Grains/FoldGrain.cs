using Orleans.Concurrency;
using SimGrid.Results;
using SimGrid.Studies;

namespace SimGrid.Grains;

[Reentrant]
internal sealed class FoldGrain(OpenStudy study, ComputePool pool) : WorkGrain<FoldOutcome>, IFoldGrain
{
    public Task<FoldOutcome?> Run(FoldOrder order) => Once(async () =>
    {
        var ((scenario, method, replication), task) = (order.Fit, order.ToTask());
        var runner = new FitRunner(study.Plan, scenario, study);
        if (runner.StoredFold(method, replication, task, order.Budget) is { } stored)
        {
            return FoldOutcome.Of(stored);
        }

        try
        {
            var result = await pool.Run(() => runner.RunFold(method, replication, task, order.Budget, study.Interruption));
            var key = study.Plan.FoldKey(scenario, method, replication, task);
            await study.Commit(new LedgerChange { Fold = (key, result), SpentCheckpoints = runner.SpentCheckpoints });
            return FoldOutcome.Of(result);
        }
        catch (OperationCanceledException)
        {
            return FoldOutcome.Of(null);
        }
    });
}
