using SimGrid.Grains.Contracts;
using SimGrid.Grains.Scheduling;
using SimGrid.Numerics.Random;
using SimGrid.Storage.Ledgers;

namespace SimGrid.Grains.Tests.Scheduling;

public class BlockCutterTests
{
    private const double Target = 0.04;

    [Fact]
    public void Every_missing_fit_is_in_exactly_one_block_whatever_the_costs()
    {
        var random = new RandomStream(17);
        for (var trial = 0; trial < 300; trial++)
        {
            var missing = Enumerable.Range(0, 1 + random.Index(4)).Select(method => (method, Ranges: Ranges(random))).ToList();
            var blocks = Cut(new BlockCutter(0, missing), _ => random.Index(4) == 0 ? 0 : Math.Pow(10, -random.Index(7)));
            Assert.Equal(
                missing.SelectMany(each => each.Ranges.SelectMany(range => Fits(each.method, range.First, range.Last))).Order(),
                blocks.SelectMany(block => block.Methods.SelectMany(method => Fits(method, block.First, block.Last))).Order());
        }
    }

    [Fact]
    public void Cheap_methods_share_long_blocks_and_slow_or_untimed_fits_go_alone()
    {
        Assert.Equal([(1, 1000, 2), (1001, 1500, 2)], Shapes(Target / 2000.5, 1500));
        Assert.Equal([(1, 1, 1), (1, 1, 1), (2, 2, 1), (2, 2, 1)], Shapes(10, 2));
        Assert.Equal([(1, 1, 1), (1, 1, 1)], Shapes(0, 1));

        static IEnumerable<(int, int, int)> Shapes(double cost, int replications) =>
            Cut(new BlockCutter(0, [(0, [new(1, replications)]), (1, [new(1, replications)])]), _ => cost)
                .Select(block => (block.First, block.Last, block.Methods.Length));
    }

    private static IEnumerable<(int, int)> Fits(int method, int first, int last) =>
        Enumerable.Range(first, last - first + 1).Select(replication => (method, replication));

    private static List<Block> Cut(BlockCutter cutter, Func<int, double> cost)
    {
        var blocks = new List<Block>();
        while (cutter.Next(cost, Target) is { } block)
        {
            blocks.Add(block);
        }

        return blocks;
    }

    private static List<ReplicationRange> Ranges(RandomStream random)
    {
        var ranges = new List<ReplicationRange>();
        for (var first = 1 + random.Index(3); random.Index(5) > 0; first = ranges[^1].Last + 2 + random.Index(9))
        {
            ranges.Add(new ReplicationRange(first, first + random.Index(30)));
        }

        return ranges;
    }
}
