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

    [Fact]
    public void The_warning_and_the_trace_are_of_the_quantity_that_mixed_worst()
    {
        var random = new RandomStream(37);
        var good = new NamedDraws("good", [Sticky(1), Sticky(1)]);
        var slow = new NamedDraws("slow[a,1]", [Sticky(40), Sticky(40)]);
        var result = new FitResult([]).WithDiagnostics([good, slow, good]);
        Assert.Equal($"{Convergence.Warning}. The worst quantity is slow[a,1]", Convergence.WarningOf(result));
        Assert.Same(slow.Chains, result.Trace);
        Assert.Equal([good, slow, good], result.Draws);
        Assert.Null(Convergence.WarningOf(new FitResult([]).WithDiagnostics([good])));

        double[] Sticky(int stay) =>
            [.. Enumerable.Range(0, 1000 / stay).SelectMany(_ => Enumerable.Repeat(random.Normal(), stay))];
    }
}
