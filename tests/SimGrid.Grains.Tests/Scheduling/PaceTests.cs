using SimGrid.Grains.Contracts;
using SimGrid.Grains.Scheduling;

namespace SimGrid.Grains.Tests.Scheduling;

public class PaceTests
{
    [Fact]
    public void Time_left_needs_every_method_timed_and_follows_running_fits()
    {
        var pace = new Pace([3, 2], spreads: false);
        var slow = new Block(0, 1, 1, [1], 0);
        pace.Update(new Block(0, 1, 1, [0], 0), new BlockOutcome([1], [4], 0), null);
        Assert.Null(pace.SecondsLeft(2));

        pace.Update(slow, null, new Forecast(Spent: 10, Total: 100));
        Assert.Equal(((2 * 4) + 90 + 100) / 2.0, pace.SecondsLeft(2));

        pace.Update(slow, new BlockOutcome([1], [80], 0), null);
        pace.Update(new Block(0, 2, 3, [0], 0), new BlockOutcome([2], [8], 1), null);
        Assert.Equal((80.0, 4L, 1L), (pace.SecondsLeft(2), pace.Fits, pace.Failed));
    }
}
