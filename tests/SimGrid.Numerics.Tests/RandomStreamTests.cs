using MathNet.Numerics.Distributions;
using SimGrid.Numerics.Random;

namespace SimGrid.Numerics.Tests;

public class RandomStreamTests
{
    private readonly RandomStream _random = new(1);

    [Fact]
    public void Bits_match_an_independent_implementation_of_xoshiro()
    {
        var random = new RandomStream(new UInt128(7, 42));
        Assert.Equal(
            [0x1B2A7EAE8D722AACUL, 0x3F3FFF0C689F1ABFUL, 0x8E50A4A90E122621UL, 0xBD44F5092E65411EUL],
            Enumerable.Range(0, 4).Select(_ => random.NextBits()));
    }

    [Fact]
    public void Neighbouring_seeds_start_independently() =>
        Distribution.AssertFollows(Enumerable.Range(0, 50_000).Select(seed => new RandomStream((uint)seed).Uniform()), p => p);

    [Fact]
    public void A_restored_stream_continues_where_the_saved_one_did()
    {
        using var state = new MemoryStream();
        _random.Normal();
        _random.Save(new BinaryWriter(state));
        state.Position = 0;
        var restored = new RandomStream(2);
        restored.Restore(new BinaryReader(state));
        Assert.Equal(Draw(_random.Normal, 100), Draw(restored.Normal, 100));
    }

    [Fact]
    public void Indices_are_uniform()
    {
        var counts = Draw(() => _random.Index(7), 70_000).CountBy(index => index).ToList();
        Assert.Equal(7, counts.Count);
        Assert.InRange(counts.Sum(count => Math.Pow(count.Value - 10_000, 2) / 10_000), 0, ChiSquared.InvCDF(6, 0.999));
    }

    [Fact]
    public void Normal_draws_are_normal_in_the_body_and_in_the_tail()
    {
        var draws = Draw(_random.Normal, 4_000_000);
        Distribution.AssertFollows(draws[..500_000], x => Normal.CDF(0, 1, x));

        var beyond = 2 * Normal.CDF(0, 1, -3.5);
        var tail = draws.Select(Math.Abs).Where(x => x > 3.5).ToList();
        Assert.InRange((tail.Count - (beyond * draws.Length)) / Math.Sqrt(beyond * draws.Length), -3.3, 3.3);
        Distribution.AssertFollows(tail, x => 1 - (2 * Normal.CDF(0, 1, -x) / beyond));
    }

    [Fact]
    public void The_distribution_test_sees_a_scale_that_is_three_percent_off() =>
        Assert.True(Distribution.Distance(Draw(() => 1.03 * _random.Normal(), 500_000), x => Normal.CDF(0, 1, x)) > 1.95);

    [Theory]
    [InlineData(0.2)]
    [InlineData(1)]
    [InlineData(2.5)]
    [InlineData(400)]
    public void Gamma_draws_follow_their_distribution(double shape) =>
        Distribution.AssertFollows(Draw(() => _random.Gamma(shape), 50_000), x => Gamma.CDF(shape, 1, x));

    [Fact]
    public void Exponential_and_t_draws_follow_their_distributions()
    {
        Distribution.AssertFollows(Draw(_random.Exponential, 50_000), x => 1 - Math.Exp(-x));
        Distribution.AssertFollows(Draw(() => _random.StudentT(3), 50_000), x => StudentT.CDF(0, 1, 3, x));
    }

    private static double[] Draw(Func<double> draw, int count) => [.. Enumerable.Range(0, count).Select(_ => draw())];
}
