using SimGrid.Numerics.Random;

namespace SimGrid.Core.Tests;

public class ConvergenceTests
{
    [Fact]
    public void A_report_is_poor_for_stuck_short_or_unequally_spread_chains_and_not_for_good_ones()
    {
        var random = new RandomStream(31);
        Assert.False(IsPoor([Draws(1), Draws(1)], [new double[1000], new double[1000]]));
        Assert.True(IsPoor([Draws(1), Draws(1)], [Draws(1), Draws(3)]));
        Assert.True(IsPoor([new double[1000], [.. Enumerable.Repeat(1.0, 1000)]]));
        Assert.True(IsPoor([new double[1000]]));
        Assert.True(IsPoor([Draws(1)[..5]]));

        double[] Draws(double sd) => [.. Enumerable.Range(0, 1000).Select(_ => sd * random.Normal())];

        static bool IsPoor(params double[][][] quantities) =>
            Convergence.IsPoor(new FitResult([]).WithConvergence(quantities).Figures);
    }
}
