using SimGrid.Core;
using SimGrid.Models.NetworkRegression;
using SimGrid.Models.NetworkRegression.Generators;
using SimGrid.Numerics.Graphs;
using SimGrid.Numerics.Random;

namespace SimGrid.Models.Tests.NetworkRegression;

/// <summary>On a path of 8 regions, whose second eigenvector and eigenvalue are known in closed form.</summary>
public class NetworkSamplerTests
{
    private const int Size = 8, Runs = 20;
    private const double Lambda = 3, Trials = 7;

    private static readonly double[] _counts = [6, 3, 0, 5, 0, 1, 0, 2];
    private static readonly double[] _exposures = [2, 1, 1, 0.5, 1, 3, 1, 1];
    private static readonly double[] _wave = [.. _counts.Select((_, v) => Math.Cos(Math.PI * (v + 0.5) / Size) / 2)];
    private static readonly double _wavePrecision = Lambda * (2 - (2 * Math.Cos(Math.PI / Size)));

    private static readonly NetworkRegressionParameters _settings = SmallNetworks.Paper with
    {
        Ranks = [2],
        ZoneRanks = [1],
        Lambda = Lambda,
        MeanSd = 0.8,
        Inference = NetworkInference.Gibbs,
        Chains = 2,
        Iterations = 5000,
        BurnIn = 500,
        Thin = 3,
    };

    [Theory]
    [InlineData(ResponseFamily.Poisson)]
    [InlineData(ResponseFamily.Binomial)]
    [Trait("Tier", "Slow")]
    internal void Every_sampler_matches_quadrature(ResponseFamily family)
    {
        var data = SmallNetworks.Of(Graph.Lattice(1, Size), _counts);
        data = data with { Rows = data.Rows with { Trials = [.. _counts.Select(_ => Trials)] } };
        var exact = Quadrature(family);
        foreach (var metric in new LangevinMetric?[] { null, LangevinMetric.Fixed, LangevinMetric.Position })
        {
            var found = Repeat(
                data,
                With(metric) with { Family = SmallNetworks.OnNetwork(family) },
                fit => [fit.Named("effect/intercept").Values[0], fit.Named("effect/intercept").Se![0],
                    fit.Named("zone_effect/intercept").Values[0],
                    fit.Named("hot_probability").Values[2], fit.Named("mean").Values[3], fit.Named("ppl").Values[3]]);
            Assert.All(exact.Zip(found), pair => Assert.Equal(pair.First, pair.Second.Mean, 4 * pair.Second.Se));
        }
    }

    [Fact]
    [Trait("Tier", "Slow")]
    public void A_negative_binomial_mixture_matches_quadrature()
    {
        var data = SmallNetworks.Of(Graph.Lattice(1, Size), _counts);
        data = data with { Rows = data.Rows with { Exposure = [.. _exposures] } };
        var found = Repeat(
            data,
            With(null) with { Family = NetworkFamily.NegativeBinomial, Ranks = [1] },
            fit => [Draws(fit, "dispersion").Average(Math.Log),
                Draws(fit, "background[intercept]").Average(draw => draw * draw),
                fit.Named("hot_probability").Values[2], fit.Named("mean").Values[0]]);
        Assert.All(
            NegativeBinomialQuadrature().Zip(found), pair => Assert.Equal(pair.First, pair.Second.Mean, 4 * pair.Second.Se));

        static IEnumerable<double> Draws(FitResult fit, string name) =>
            fit.Draws.Single(each => each.Name == name).Chains.SelectMany(chain => chain);
    }

    [Theory]
    [InlineData(NetworkFamily.Gaussian)]
    [InlineData(NetworkFamily.Binomial)]
    [InlineData(NetworkFamily.Poisson)]
    [InlineData(NetworkFamily.NegativeBinomial)]
    internal void The_marginal_density_is_the_objective_of_EM_and_has_its_gradient(NetworkFamily family)
    {
        var settings = SmallNetworks.Paper with { Family = family, Ranks = [4, 2], Background = ["x"] };
        var data = Sample.HoldingOut(SmallNetworks.Lattice(settings.Response, zones: true), row => row % 9 == 0).Data;
        var problem = new NetworkProblem(data, settings);
        var shape = new Estimate(problem.Hot.Zeros(), [0, 0], problem.Zone.Zeros(), family == NetworkFamily.Gaussian ? 0.7 : 1);
        var mixture = problem.MixtureAt(shape, isMixed: true);
        var density = new MarginalDensity(mixture) { Dispersion = shape.Dispersion };
        var random = Fits.Stream(5);
        var gradient = new double[density.Dimension];
        var position = Array.ConvertAll(gradient, _ => random.Uniform() - 0.5);
        density.Evaluate(position, gradient);
        for (var i = 0; i < position.Length; i++)
        {
            var above = Moved(i, 1e-5);
            var below = Moved(i, -1e-5);
            var rise = Objective(above) - Objective(below);
            Assert.Equal(rise / 2e-5, gradient[i], 1e-5);
            Assert.Equal(rise, density.Evaluate(above, [.. gradient]) - density.Evaluate(below, [.. gradient]), 1e-9);
        }

        double[] Moved(int coordinate, double by) => [.. position.Select((value, i) => i == coordinate ? value + by : value)];

        double Objective(double[] at)
        {
            problem.Rows.SetOverdispersion(at[^1]);
            var points = mixture.Blocks.Select((glm, block) => glm.At(at[density.Starts[block]..density.Starts[block + 1]]));
            return mixture.LogPosterior(new MixtureState([.. points], shape.Dispersion), new double[problem.Rows.Count]);
        }
    }

    [Fact]
    [Trait("Tier", "Slow")]
    public void The_chains_converge_at_a_high_zone_rank()
    {
        var data = new StreetNetworkGenerator().Generate(new() { Segments = 500 }, Fits.Stream(21)).Data;
        var settings = SmallNetworks.Paper with { Inference = NetworkInference.Gibbs, MaxRank = 60, ZoneRanks = [60, 1, 1, 1] };
        var fit = SmallNetworks.Fit(data, settings);
        Assert.InRange(fit.Figure("rhat"), 1, 1.02);
        Assert.InRange(fit.Figure("ess"), 400, double.MaxValue);
    }

    [Fact]
    public void The_negative_binomials_mode_finds_the_dispersion()
    {
        const int count = 3000;
        var random = Fits.Stream(9);
        double[] exposures = [.. Enumerable.Range(0, count).Select(_ => 0.5 + random.Uniform())];
        var counts = Array.ConvertAll(exposures, exposure => random.Poisson(exposure * 4 * random.Gamma(2) / 2));
        var data = SmallNetworks.Of(Graph.Lattice(1, count), counts);
        data = data with { Rows = data.Rows with { Exposure = [.. exposures] } };
        var settings = SmallNetworks.Paper with { Family = NetworkFamily.NegativeBinomial, HotZones = false, Rank = 1 };
        var fit = SmallNetworks.Fit(data, settings);
        var rate = Math.Exp(fit.Named("effect/intercept").Values[0]);
        var dispersion = fit.Named("dispersion").Values[0];
        Assert.Equal(0.5, dispersion, 0.07);
        var peak = LogPosterior(rate, dispersion);
        Assert.All([0.999, 1.001], factor => Assert.True(peak > LogPosterior(rate * factor, dispersion)));
        Assert.All([0.999, 1.001], factor => Assert.True(peak > LogPosterior(rate, dispersion * factor)));

        // Leaving a row out costs about what one more parameter would.
        Assert.Equal((-2 * LogLikelihood(rate, dispersion)) + 2, fit.Figure("loop"), 0.5);

        double LogPosterior(double at, double d) => LogLikelihood(at, d) - (Math.Pow(Math.Log(d), 2) / 8);

        double LogLikelihood(double at, double d) => counts.Zip(exposures, (y, size) => Math.Log(Mass(y, at * size, d))).Sum();
    }

    [Theory]
    [InlineData(null)]
    [InlineData(LangevinMetric.Fixed)]
    [Trait("Tier", "Slow")]
    internal void A_gaussian_effect_has_its_student_posterior(LangevinMetric? metric)
    {
        var along = _counts.Zip(_wave, (y, x) => y * x).Sum();
        var squares = _counts.Sum(y => Math.Pow(y - _counts.Average(), 2)) - (along * along / (1 + _wavePrecision));
        var mean = _counts.Average() + (_wave[0] * along / (1 + _wavePrecision));
        var scale = Math.Sqrt(squares / (Size - 1) * ((1.0 / Size) + (_wave[0] * _wave[0] / (1 + _wavePrecision))));
        var found = Repeat(
            SmallNetworks.Of(Graph.Lattice(1, Size), _counts),
            With(metric) with { Family = NetworkFamily.Gaussian, HotZones = false },
            fit => [fit.Named("mean").Values[0], fit.Named("effect/intercept").Upper![0]]);
        Assert.Equal(mean, found[0].Mean, 4 * found[0].Se);
        Assert.Equal(mean + (2.364624 * scale), found[1].Mean, 4 * found[1].Se);
    }

    // The paper's sampler with a metric, and otherwise Hamiltonian Monte Carlo, which needs no thinning.
    private static NetworkRegressionParameters With(LangevinMetric? metric) =>
        metric is null ? _settings with { Iterations = 2000, Thin = 1 } : _settings with { Metric = metric };

    private static double Mass(double count, double mean, double dispersion) =>
        MathNet.Numerics.Distributions.NegativeBinomial.PMF(1 / dispersion, 1 / (1 + (dispersion * mean)), (int)count);

    // Over the hot level, the background level, log d and the log odds, each to 5 prior SDs.
    private static double[] NegativeBinomialQuadrature()
    {
        var rate = _counts.Sum() / _exposures.Sum();
        double[] grid = [.. Enumerable.Range(-15, 31).Select(i => i / 3.0)];
        var sums = new double[4];
        var total = 0.0;
        foreach (var (a, b, c) in from a in grid from b in grid from c in grid select (a, b, c))
        {
            var hot = rate * Math.Exp(_settings.PaperConstantSd * a);
            var background = rate * Math.Exp(_settings.PaperConstantSd * b);
            double[] ifHot = [.. _counts.Zip(_exposures, (y, size) => Mass(y, size * hot, Math.Exp(2 * c)) + 1e-300)];
            double[] ifNot = [.. _counts.Zip(_exposures, (y, size) => Mass(y, size * background, Math.Exp(2 * c)) + 1e-300)];
            foreach (var d in grid)
            {
                var prior = 1 / (1 + Math.Exp(-_settings.PaperConstantSd * d));
                double[] masses = [.. ifHot.Zip(ifNot, (first, second) => (prior * first) + ((1 - prior) * second))];
                var weight = masses.Aggregate(Math.Exp(-((a * a) + (b * b) + (c * c) + (d * d)) / 2), (x, y) => x * y);
                var share = prior * ifHot[0] / masses[0];
                total += weight;
                sums[0] += weight * 2 * c;
                sums[1] += weight * Math.Pow(Math.Log(background), 2);
                sums[2] += weight * prior * ifHot[2] / masses[2];
                sums[3] += weight * _exposures[0] * ((share * hot) + ((1 - share) * background));
            }
        }

        return Array.ConvertAll(sums, sum => sum / total);
    }

    private static (double Mean, double Se)[] Repeat(
        DataSet data, NetworkRegressionParameters settings, Func<FitResult, double[]> read)
    {
        var runs = Enumerable.Range(100 * (int)(settings.Metric ?? 0), Runs).Select(seed =>
            read(SmallNetworks.Fit(data, settings, seed))).ToArray();
        return
        [
            .. runs[0].Select((_, i) => runs.Average(run => run[i]))
                .Select((mean, i) => (mean, Math.Sqrt(runs.Sum(run => Math.Pow(run[i] - mean, 2)) / (Runs - 1) / Runs))),
        ];
    }

    // Over the hot level, its wave, the background level and the log odds, each to 5 prior SDs.
    private static double[] Quadrature(ResponseFamily family)
    {
        var (size, rate) = family == ResponseFamily.Binomial ? (Trials, _counts.Average() / Trials) : (1, _counts.Average());
        var centre = Math.Log(family == ResponseFamily.Binomial ? rate / (1 - rate) : rate);
        double[] grid = [.. Enumerable.Range(-20, 41).Select(i => i / 4.0)];
        var sums = new double[6];
        var total = 0.0;
        foreach (var (a, b, c) in from a in grid from b in grid from c in grid select (a, b, c))
        {
            double[] hot =
                [.. _wave.Select(x => centre + (_settings.PaperConstantSd * a) + (x * b / Math.Sqrt(_wavePrecision)))];
            var background = centre + (_settings.PaperConstantSd * c);
            var ifHot = _counts.Zip(hot, Likelihood).ToArray();
            var ifNot = _counts.Select(y => Likelihood(y, background)).ToArray();
            foreach (var d in grid)
            {
                var prior = 1 / (1 + Math.Exp(-_settings.PaperConstantSd * d));
                var weight = Math.Exp(-((a * a) + (b * b) + (c * c) + (d * d)) / 2);
                for (var v = 0; v < Size; v++)
                {
                    weight *= (prior * ifHot[v]) + ((1 - prior) * ifNot[v]);
                }

                ReadOnlySpan<double> values =
                [
                    hot[0], hot[0] * hot[0], _settings.PaperConstantSd * d, Hot(2),
                    size * ((Hot(3) * family.Mean(hot[3])) + ((1 - Hot(3)) * family.Mean(background))),
                    (Hot(3) * Loss(hot[3])) + ((1 - Hot(3)) * Loss(background)),
                ];
                total += weight;
                for (var i = 0; i < sums.Length; i++)
                {
                    sums[i] += weight * values[i];
                }

                double Hot(int v) => prior * ifHot[v] / ((prior * ifHot[v]) + ((1 - prior) * ifNot[v]));
            }
        }

        var moments = Array.ConvertAll(sums, sum => sum / total);
        moments[1] = Math.Sqrt(moments[1] - (moments[0] * moments[0]));
        return moments;

        double Likelihood(double y, double predictor) => Math.Exp((y * predictor) - (size * family.Cumulant(predictor))) + 1e-300;

        double Loss(double predictor) => Math.Pow(_counts[3] - (size * family.Mean(predictor)), 2)
            + (size * family.Mean(predictor) * (family == ResponseFamily.Binomial ? 1 - family.Mean(predictor) : 1));
    }
}
