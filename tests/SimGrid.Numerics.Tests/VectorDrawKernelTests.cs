using MathNet.Numerics.Distributions;
using SimGrid.Numerics.Random;

namespace SimGrid.Numerics.Tests;

public class VectorDrawKernelTests
{
    private readonly VectorStream _random = new(new RandomStream(43));

    [Fact]
    public void Normal_draws_are_Box_Muller_of_the_uniform_ones_and_so_normal_and_independent()
    {
        double[] uniform = new double[200_000], normal = new double[200_000];
        new VectorStream(new RandomStream(43)).FillUniform(uniform);
        _random.FillNormal(normal);
        Near.Equal(
            uniform.Select(
                (_, i) =>
                    Math.Sqrt(-2 * Math.Log(uniform[i & ~4])) * ((i & 4) == 0 ? double.CosPi(Turn(i)) : double.SinPi(Turn(i)))),
            normal,
            1e-13);
        Distribution.AssertFollows(uniform, p => p);
        Distribution.AssertFollows(normal, x => Normal.CDF(0, 1, x));
        Assert.All(new[] { 1, 4, 8 }, lag => Assert.Equal(
            0, normal.Zip(normal.Skip(lag), (a, b) => ((a * a) - 1) * ((b * b) - 1) / 2).Average(),
            3.5 / Math.Sqrt(normal.Length)));

        double Turn(int i) => (2 * uniform[i | 4]) - 1;
    }

    [Theory]
    [InlineData(1, 1)]
    [InlineData(0.2, 3)]
    [InlineData(40, 0.5)]
    [InlineData(1e-9, 2)]
    [InlineData(1e-200, 1e6)]
    [InlineData(0, 2)]
    public void Inverse_Gaussian_draws_follow_their_distribution_down_to_a_residual_of_zero(double inverseMean, double shape)
    {
        double[] means = [.. Enumerable.Repeat(inverseMean, 40_000)], draws = new double[means.Length],
        reciprocals = new double[means.Length];
        _random.FillInverseGaussian(means, shape, draws, reciprocals);
        Near.Equal(means.Select(_ => 1.0), draws.Zip(reciprocals, (x, inverse) => x * inverse), 1e-14);
        Distribution.AssertFollows(draws, x => Normal.CDF(0, 1, Math.Sqrt(shape / x) * ((x * inverseMean) - 1))
            + (Math.Exp(2 * shape * inverseMean) * Normal.CDF(0, 1, -Math.Sqrt(shape / x) * ((x * inverseMean) + 1))));
    }
}
