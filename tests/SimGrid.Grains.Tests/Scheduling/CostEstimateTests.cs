using SimGrid.Grains.Contracts;
using SimGrid.Grains.Scheduling;

namespace SimGrid.Grains.Tests.Scheduling;

public class CostEstimateTests
{
    [Fact]
    public void Time_left_needs_every_method_timed_and_follows_running_fits()
    {
        var estimates = new CostEstimates([3, 2], spreads: false);
        var slow = new Block(0, 1, 1, [1], 0);
        estimates.Update(new Block(0, 1, 1, [0], 0), new BlockOutcome([1], [4], 0), null);
        Assert.Null(estimates.SecondsLeft(2));

        estimates.Update(slow, null, new Forecast(Spent: 10, Total: 100));
        Assert.Equal(((2 * 4) + 90 + 100) / 2.0, estimates.SecondsLeft(2));

        estimates.Update(slow, new BlockOutcome([1], [80], 0), null);
        estimates.Update(new Block(0, 2, 3, [0], 0), new BlockOutcome([2], [8], 1), null);
        Assert.Equal((80.0, 4L, 1L), (estimates.SecondsLeft(2), estimates.Fits, estimates.Failed));
    }
}
