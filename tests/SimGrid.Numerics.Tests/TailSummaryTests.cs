using SimGrid.Numerics.Chains;
using SimGrid.Numerics.Random;

namespace SimGrid.Numerics.Tests;

public class TailSummaryTests
{
    [Theory]
    [InlineData(12, 0.95)]
    [InlineData(1000, 0.95)]
    [InlineData(1001, 0.5)]
    [InlineData(500, 0.05)]
    public void Selecting_in_the_tails_matches_sorting_everything(int count, double level)
    {
        var random = new RandomStream(3);
        var tails = new TailSummary(count, level);
        Func<double>[] sources = [random.Normal, random.Exponential, random.Uniform, () => random.Poisson(3), () => 1];
        foreach (var source in Enumerable.Repeat(sources, 20).SelectMany(each => each))
        {
            double[] draws = [.. Enumerable.Range(0, count).Select(_ => source())];
            var slow = DrawSummary.Of(draws.ToArray(), level);
            var fast = tails.Of(draws);
            Near.Equal([slow.Mean, slow.Sd, slow.Lower, slow.Upper], [fast.Mean, fast.Sd, fast.Lower, fast.Upper], 1e-12);
        }
    }
}
