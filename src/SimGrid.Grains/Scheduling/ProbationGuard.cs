using SimGrid.Grains.Contracts;
using SimGrid.Storage.Ledgers;
using SimGrid.Studies.Fitting;

namespace SimGrid.Grains.Scheduling;

/// <summary>
/// Lets a block of cheap fits run on past its methods' probation, which saves every scenario a block. A later fit is kept only
/// if the block has itself seen the method succeed in time. Otherwise the block ends, and the ledger decides about the rest.
/// </summary>
internal sealed class ProbationGuard(Block block)
{
    private readonly HashSet<int> _unproven = [.. block.OnProbation];

    public bool MustStop { get; private set; }

    public bool Keeps(FinishedFit fit)
    {
        var (method, replication) = fit.Order;
        if (_unproven.Count == 0 || !_unproven.Contains(method))
        {
            return true;
        }

        var isInTime = replication <= Probation.Replications;
        if (isInTime && fit.Record.Status == FitStatus.Ok)
        {
            _unproven.Remove(method);
        }
        else if (replication >= Probation.Replications && block.Last > Probation.Replications)
        {
            MustStop = true;
        }

        return isInTime;
    }
}
