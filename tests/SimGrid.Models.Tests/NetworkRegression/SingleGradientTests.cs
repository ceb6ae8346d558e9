using SimGrid.Core;
using SimGrid.Models.NetworkRegression;
using SimGrid.Numerics.Graphs;
using SimGrid.Numerics.Random;

namespace SimGrid.Models.Tests.NetworkRegression;

public class SingleGradientTests
{
    public static MatrixTheoryData<string, bool> Mixtures => new(Enum.GetNames<NetworkFamily>(), [true, false]);

    [Theory]
    [MemberData(nameof(Mixtures))]
    public void It_is_the_densitys_gradient_to_single_precision(string family, bool isMixed)
    {
        var (mixture, density) = Posterior(Enum.Parse<NetworkFamily>(family), isMixed);
        var rough = new SingleGradient(mixture, density);
        var random = Fits.Stream(5);
        for (var trial = 0; trial < 20; trial++)
        {
            double[] position = [.. Enumerable.Range(0, density.Dimension).Select(_ => random.Normal())];
            AssertClose(density, rough, position);
        }
    }

    [Fact]
    public void A_component_whose_mean_overflows_single_precision_leaves_its_rows_to_the_other()
    {
        var (mixture, density) = Posterior(NetworkFamily.Poisson, isMixed: true);
        var position = new double[density.Dimension];
        position[density.Starts[Mixture.Background]] = 200;
        AssertClose(density, new SingleGradient(mixture, density), position);
    }

    [Theory]
    [InlineData(NetworkFamily.Gaussian)]
    [InlineData(NetworkFamily.Poisson)]
    internal void Chains_mix_on_data_with_more_digits_than_it_has(NetworkFamily family)
    {
        var random = Fits.Stream(3);
        double[] x = [.. Enumerable.Range(0, 100).Select(_ => random.Normal())];
        var response = Array.ConvertAll(x, at => family == NetworkFamily.Gaussian ? AlmostExact(at) : HugeCount(at));
        var settings = SmallNetworks.Paper with
        {
            Family = family,
            HotZones = false,
            Rank = 1,
            Inference = NetworkInference.Gibbs,
            Iterations = 1000,
        };
        var fit = SmallNetworks.Fit(SmallNetworks.Of(Graph.Lattice(10, 10), response, new Covariate("x", [.. x])), settings);
        Assert.InRange(fit.Figure("rhat"), 0.99, 1.02);
        Assert.InRange(fit.Figure("ess"), 1000, 20_000);

        double AlmostExact(double at) => at + (1e-8 * random.Normal());

        double HugeCount(double at) => Math.Round(Math.Exp(24 + at) + (Math.Exp((24 + at) / 2) * random.Normal()));
    }

    private static (Mixture Mixture, MarginalDensity Density) Posterior(NetworkFamily family, bool isMixed)
    {
        var settings = SmallNetworks.Paper with { Family = family, Ranks = [9, 2], Background = ["x"] };
        var data = Sample.HoldingOut(SmallNetworks.Lattice(settings.Response, zones: true), row => row % 9 == 0).Data;
        var problem = new NetworkProblem(data, settings);
        var shape = new Estimate(problem.Hot.Zeros(), [0, 0], problem.Zone.Zeros(), family == NetworkFamily.Gaussian ? 0.7 : 1);
        var mixture = problem.MixtureAt(shape, isMixed);
        return (mixture, new MarginalDensity(mixture) { Dispersion = shape.Dispersion });
    }

    private static void AssertClose(MarginalDensity density, SingleGradient rough, double[] position)
    {
        var exact = new double[position.Length];
        var found = new double[position.Length];
        density.Evaluate(position, exact);
        rough.Evaluate(position, found);
        Assert.All(exact.Zip(found), pair => Assert.Equal(pair.First, pair.Second, 2e-5 * exact.Max(Math.Abs)));
    }
}
