using MathNet.Numerics.Distributions;
using SimGrid.Core;
using SimGrid.Models.SpatialClusters;
using SimGrid.Numerics;
using SimGrid.Numerics.Random;

namespace SimGrid.Models.Tests.SpatialClusters;

public sealed class ModelAverageTests
{
    [Theory]
    [InlineData(false, false)]
    [InlineData(true, false)]
    [InlineData(true, true)]
    public void Estimates_and_intervals_are_those_of_the_dense_mixture(bool trend, bool coupled)
    {
        var random = Fits.Stream(1);
        for (var trial = 0; trial < 5; trial++)
        {
            var settings = SmallMaps.RandomSettings(trend, PartitionPrior.Uniform, random) with { Level = 0.9 };
            var data = coupled ? SmallMaps.UnbalancedPanel(10, random) : SmallMaps.IrregularPanel(10, trend, random);
            var posterior = data.Posterior(settings with { Priors = trial == 0 ? Priors.Paper : Priors.Scaled });
            var search = new ParticleSearch(posterior, random);
            var fit = search.Complete();
            Particle[] particles = [.. search.Particles.OrderByDescending(Height)];
            var final = WithinVariances.Refit(posterior, particles[0]);
            DensePosterior[] dense = [.. particles.Select(particle => new DensePosterior(final, particle.Labels()))];
            var heights = Array.ConvertAll(particles, Height);
            double[] weights = [.. heights.Select(height => 1 / heights.Sum(other => Math.Exp(other - height)))];

            Assert.Equal(10, dense.Length);
            Near.Equal(heights, fit.Named("particle_log_posterior").Values, 1e-8);
            Near.Equal(weights, fit.Named("particle_weight").Values, 1e-8);
            AssertListed(fit, "intercept", particles, dense, coefficient: 0);
            AssertMixture(fit.Named("intercept"), weights, dense, (each, region) => each.Coefficient(0, region));
            AssertMixture(fit.Named("prediction"), weights, dense, (each, region) => each.Response(region, 2012));
            AssertMixture(fit.Named("top_prediction"), [1], dense[..1], (each, region) => each.Response(region, 2012));
            Assert.Equal(Target.Prediction, fit.Named("top_prediction").TruthName);
            Assert.Equal(trend, fit.Targets.Any(target => target.Name == "slope_partition"));
            if (trend)
            {
                AssertListed(fit, "slope", particles, dense, coefficient: 1);
                AssertMixture(fit.Named("slope"), weights, dense, (each, region) => each.Coefficient(1, region));
            }

            double Height(Particle particle) => new DensePosterior(posterior, particle.Labels()).LogPosterior;
        }
    }

    [Theory]
    [InlineData(3, 0.5)]
    [InlineData(40, 0.95)]
    [InlineData(5000, 0.999)]
    public void A_mixture_of_distant_components_has_exact_tails(double freedom, double level)
    {
        (double Weight, double Centre, double Scale)[] parts = [(0.9, 0, 1), (0.07, 40, 0.01), (0.03, -300, 5), (0, 1e4, 1)];

        var (lower, upper) = new StudentMixture(parts, freedom).Interval(level);

        Assert.Equal((1 - level) / 2, Below(lower), 1e-9);
        Assert.Equal((1 + level) / 2, Below(upper), 1e-9);

        double Below(double x) => parts.Sum(part => part.Weight * StudentT.CDF(part.Centre, part.Scale, freedom, x));
    }

    [Fact]
    public void Intervals_cover_at_their_level_when_the_data_come_from_the_prior()
    {
        const int replications = 4000;
        var random = Fits.Stream(2);
        var settings = new SpatialClustersParameters
        {
            Search = PartitionSearch.One,
            Trend = false,
            Level = 0.8,
            Rho = 0.5,
            InterceptWithin = 0.6,
            InterceptBetween = 2,
            NoiseFreedom = 3,
            NoiseScale = 4,
        };
        double coefficients = 0, responses = 0;
        for (var replication = 0; replication < replications; replication++)
        {
            // On one edge, the sum and the difference of the two intercepts are independent, with precisions 1 - ρ and 1 + ρ.
            var sigma = Math.Sqrt(3 * 4 / random.ChiSquare(3));
            double common = Draw(2) + Draw(0.6 / 0.5 / 2), apart = Draw(0.6 / 1.5 / 2);
            var data = SmallMaps.Data(new(2, [new(0, 1)]), [(0, 1, common + apart + Draw(1)), (0, 2, common + apart + Draw(1))]);
            var fit = data.Fit(settings);
            coefficients += Covers(fit.Named("intercept"), common - apart);
            responses += Covers(fit.Named("prediction"), common - apart + Draw(1));

            double Draw(double variance) => sigma * Math.Sqrt(variance) * random.Normal();
        }

        var se = Math.Sqrt(0.8 * 0.2 / replications);
        Assert.Equal(0.8, coefficients / replications, 3 * se);
        Assert.Equal(0.8, responses / replications, 3 * se);

        static int Covers(Target target, double truth) => target.Lower![1] <= truth && truth <= target.Upper![1] ? 1 : 0;
    }

    private static void AssertListed(FitResult fit, string name, Particle[] particles, DensePosterior[] dense, int coefficient)
    {
        var means = fit.Named($"particles/{name}");
        var clusters = fit.Named($"particles/{name}_partition");
        var regions = fit.Named(name).Elements!;
        Assert.Equal(particles.Length * regions.Count, means.Values.Length);
        Assert.Equal(fit.Named($"{name}_partition").Values, clusters.Values[..regions.Count]);
        for (var i = 0; i < means.Values.Length; i++)
        {
            var (particle, region) = Math.DivRem(i, regions.Count);
            Assert.Equal($"{particle + 1}/{regions[region]}", means.Elements![i]);
            Assert.Equal(dense[particle].Coefficient(coefficient, region).Centre, means.Values[i], 1e-8);
            Assert.Equal(particles[particle].Partitions[coefficient].Labels[region] + 1, clusters.Values[i]);
        }
    }

    private static void AssertMixture(
        Target target, double[] weights, DensePosterior[] dense, Func<DensePosterior, int, (double Centre, double Scale)> given)
    {
        for (var region = 0; region < target.Values.Length; region++)
        {
            StudentT[] parts =
                [.. dense.Select(each => given(each, region)).Select(t => new StudentT(t.Centre, t.Scale, dense[0].Freedom))];
            var mean = Average(part => part.Mean);
            Assert.Equal(mean, target.Values[region], 1e-8);
            Assert.Equal(Math.Sqrt(Average(part => part.Variance + Math.Pow(part.Mean - mean, 2))), target.Se![region], 1e-8);
            Assert.Equal(0.05, Average(part => part.CumulativeDistribution(target.Lower![region])), 1e-8);
            Assert.Equal(0.95, Average(part => part.CumulativeDistribution(target.Upper![region])), 1e-8);

            double Average(Func<StudentT, double> of) => weights.Zip(parts, (weight, part) => weight * of(part)).Sum();
        }
    }
}
