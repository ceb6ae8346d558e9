using MathNet.Numerics.Distributions;
using SimGrid.Numerics.Random;

namespace SimGrid.Numerics.Tests;

public class CountDrawsTests
{
    private readonly RandomStream _random = new(29);

    [Theory]
    [InlineData(1, 0.3)]
    [InlineData(17, 0.5)]
    [InlineData(100, 0.95)]
    [InlineData(200_000, 0.0001)]
    public void Binomial_draws_follow_their_distribution(int trials, double probability) =>
        AssertFollows(() => _random.Binomial(trials, probability), count => Binomial.CDF(probability, trials, count));

    [Theory]
    [InlineData(0.05)]
    [InlineData(16.5)]
    [InlineData(3000)]
    public void Poisson_draws_follow_their_distribution(double mean) =>
        AssertFollows(() => _random.Poisson(mean), count => count < 0 ? 0 : Poisson.CDF(mean, count));

    [Fact]
    public void Certain_outcomes_are_certain() =>
        Assert.Equal([0, 500, 0], [_random.Binomial(500, 0), _random.Binomial(500, 1), _random.Poisson(0)]);

    // Spreading a count evenly over its step of the distribution function makes it uniform.
    private void AssertFollows(Func<double> draw, Func<double, double> cdf) => Distribution.AssertFollows(
        Enumerable.Range(0, 30_000).Select(_ => draw())
            .Select(count => double.Lerp(cdf(count - 1), cdf(count), _random.Uniform())),
        p => p);
}
