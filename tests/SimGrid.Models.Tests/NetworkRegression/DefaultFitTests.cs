using SimGrid.Core;
using SimGrid.Models.NetworkRegression;
using SimGrid.Numerics.Graphs;
using static SimGrid.Models.Tests.NetworkRegression.SmallNetworks;

namespace SimGrid.Models.Tests.NetworkRegression;

/// <summary>The scaled priors, against known truths and exact answers.</summary>
public class DefaultFitTests
{
    private static readonly SimulatedMap _zoned = new(NetworkFamily.Poisson, Side: 10) { Level = 1, Slope = 0.3, Step = 2 };

    [Theory]
    [InlineData(NetworkFamily.Gaussian)]
    [InlineData(NetworkFamily.Poisson)]
    [InlineData(NetworkFamily.Binomial)]
    internal void A_constant_slope_is_that_of_the_unpenalised_regression(NetworkFamily family)
    {
        var map = new SimulatedMap(family, Side: 14) { Level = -0.5, Slope = 0.5 };
        var plain = Paper with { Family = family, HotZones = false, Rank = 1, Lambda = 0 };
        var differences = Samples(map, 10).Select(sample =>
            Fit(sample.Data, map.Defaults with { MaxRank = 40 }).Named("effect/x").Values.Average()
                - Fit(sample.Data, plain).Named("effect/x").Values[0]);
        Assert.Equal(0, differences.Average(), map.Slope / 20);
    }

    [Fact]
    public void A_varying_slope_is_followed()
    {
        var map = new SimulatedMap(NetworkFamily.Gaussian, Side: 12) { Slope = 1, SlopeWave = 1.5 };
        var slopes = Fit(map.Draw(1).Data, map.Defaults with { MaxRank = 40 }).Named("effect/x");
        Assert.InRange(slopes.Metric("rmse", map.Slopes), 0, map.SlopeWave / 4);
    }

    [Theory]
    [Trait("Tier", "Slow")]
    [InlineData(NetworkInference.Em, 200, 50)]
    [InlineData(NetworkInference.Em, 30, 50)]
    [InlineData(NetworkInference.Gibbs, 30, 50)]
    internal void Intervals_cover_a_disease_map_however_few_the_eigenvectors(NetworkInference inference, int maxRank, int count)
    {
        var map = new SimulatedMap(NetworkFamily.Poisson, Side: 10) { Level = 2.5, Field = 0.6 };
        var settings = map.Defaults with { Inference = inference, MaxRank = maxRank, Chains = 2 };
        var coverage = Samples(map, count).Average(each => Fit(each.Data, settings).Named("mean").Metric("coverage", each.Means));
        Assert.InRange(coverage, 0.9, 0.98);
    }

    [Theory]
    [InlineData(NetworkFamily.Poisson, 0, 1)]
    [InlineData(NetworkFamily.Poisson, 0.5, 1)]
    [InlineData(NetworkFamily.Binomial, 0.2, 20)]
    internal void Overdispersion_is_estimated_and_makes_no_zones(NetworkFamily family, double overdispersion, double size)
    {
        var map = new SimulatedMap(family, Side: 14) { Level = 1, Overdispersion = overdispersion, Size = size };
        var fits = Samples(map, 8).Select(sample => Fit(sample.Data, map.Defaults with { MaxRank = 40 })).ToArray();
        Assert.All(fits, fit => Assert.Equal(0, fit.Named("hot_probability").Values.Sum()));
        Assert.Equal(overdispersion, fits.Average(fit => fit.Named("dispersion").Values[0]), 0.02 + (overdispersion / 8));
    }

    [Fact]
    public void Zones_are_found_and_the_rate_may_vary_outside_them()
    {
        var map = _zoned with { Level = 3, Field = 0.2 };
        var (data, means) = map.Draw(1);
        var fit = Fit(data, map.Defaults);
        Assert.Equal(map.Zone, fit.Named("hot_zone").Values);
        Assert.Equal(["intercept", "x"], fit.Named("background").Elements);
        Assert.InRange(fit.Named("mean").Metric("coverage", means), 0.85, 1);
    }

    [Fact]
    public void A_step_far_above_gaussian_noise_does_not_pass_for_that_noise()
    {
        var map = new SimulatedMap(NetworkFamily.Gaussian, Side: 10) { Step = 10 };
        var (data, means) = map.Draw(1);
        Assert.InRange(Fit(data, map.Defaults with { HotZones = false }).Named("mean").Metric("coverage", means), 0.85, 1);
        Assert.Equal(map.Zone, Fit(data, map.Defaults).Named("hot_zone").Values);
    }

    [Fact]
    public void Intervals_of_a_plain_gaussian_regression_are_those_of_least_squares()
    {
        // Two groups of three with a pooled variance of 2.5, and Student's t with 4 degrees of freedom.
        var data = Of(Graph.Lattice(1, 6), [1, 2, 3, 4, 6, 8], new Covariate("group", [0, 0, 0, 1, 1, 1]));
        var fit = Fit(data, new() { Family = NetworkFamily.Gaussian, HotZones = false, Rank = 1, Lambda = 0 });
        Assert.Equal(Math.Sqrt(2.5 / 3), fit.Named("effect/intercept").Se![0], 1e-6);
        Assert.Equal(4 + (2.776445 * Math.Sqrt(5.0 / 3)), fit.Named("effect/group").Upper![0], 1e-5);
        Assert.Equal(6 - (2.776445 * Math.Sqrt(2.5 / 3)), fit.Named("mean").Lower![5], 1e-5);
    }

    [Fact]
    public void The_leave_one_out_figure_is_that_of_refitting_a_gaussian_mean()
    {
        double[] y = [1, 2, 3, 4, 6, 8];
        var data = Of(Graph.Lattice(1, 6), y);
        var fit = Fit(data, new() { Family = NetworkFamily.Gaussian, HotZones = false, Rank = 1, Lambda = 0 });
        var variance = fit.Named("dispersion").Values[0] * (1 + (1.0 / 5));
        var expected = y.Sum(value => Math.Log(2 * Math.PI * variance) + (Math.Pow(value - ((24 - value) / 5), 2) / variance));
        Assert.Equal(expected, fit.Figure("loop"), 1e-6);
    }

    [Theory]
    [InlineData(NetworkInference.Em, 2)]
    [InlineData(NetworkInference.Gibbs, 0)]
    internal void A_restored_fit_gives_the_same_bits(NetworkInference inference, double step)
    {
        var map = _zoned with { Step = step, Field = 0.3, Overdispersion = 0.1 };
        var data = Sample.HoldingOut(map.Draw(2).Data, row => row % 10 == 0).Data;
        var settings = map.Defaults with { Inference = inference, MaxRank = 15, Chains = 2 };
        var whole = Fit(data, settings);
        Assert.Equal(whole.Numbers(), Fits.CompleteWithRestarts(() => Start(data, settings), 1).Numbers());
        var brief = new NetworkRegressionModel().Start(data, settings, new(Fits.Stream(1)) { PredictionOnly = true }).Complete();
        Assert.Equal(whole.Named(Target.Prediction).Values, brief.Targets.Single().Values);
    }

    [Fact]
    [Trait("Tier", "Slow")]
    public void Chains_that_have_not_converged_go_on_from_where_they_were()
    {
        // Zones that a wide prior leaves vague mix slowly, the more so with no burn-in to adapt in.
        var map = new SimulatedMap(NetworkFamily.Gaussian, Side: 10) { Step = 4 };
        var data = map.Draw(1).Data;
        var settings = map.Defaults with { Inference = NetworkInference.Gibbs, Chains = 2, BurnIn = 0, MaxRank = 15 };
        settings = settings with { LambdaZone = 1e-4 };
        var fit = Fit(data, settings);
        var length = (int)fit.Figure("iterations");
        Assert.InRange(length, 1000, NetworkRegressionParameters.KeptAtLooks.Cap);
        Assert.True(length == NetworkRegressionParameters.KeptAtLooks.Cap || !Convergence.IsPoor(fit.Figures));

        var first = Fit(data, settings with { Iterations = 500 }).Draws.First().Chains;
        Assert.Equal(first, fit.Draws.First().Chains.Select(chain => chain[..500]));
        Assert.Equal(fit.Numbers(), Fits.CompleteWithRestarts(() => Start(data, settings), 7).Numbers());
    }

    [Fact]
    public void A_diagnostic_that_overflows_is_missing_and_the_estimates_stay()
    {
        // The square of the background mean overflows, as it can in a chain where every region is hot.
        var data = Of(Graph.Lattice(1, 4), [1, 2, 3, 4]);
        var settings = Paper with { Rank = 1 };
        var problem = new NetworkProblem(data, settings);
        var estimate = new Estimate([[0]], [400], [[0]], 1);
        var mode = new NetworkMode(problem.MixtureAt(estimate, isMixed: true), estimate, problem.Basis, [0]);
        var summaries = new RegionSummaries(mode, KeptDraws.Of(mode), settings, new FitContext(Fits.Stream(1)));
        summaries.Step();
        var fit = new NetworkReport(data, settings, mode, summaries).Result();
        Near.Equal([2.5, 2.5, 2.5, 2.5], fit.Named("mean").Values, 1e-9);
        Assert.Equal(15, fit.Figure("ppl"), 1e-9);

        summaries.Losses[0] = double.NaN;
        fit = new NetworkReport(data, settings, mode, summaries).Result();
        Assert.Null(fit.Figures.Single(figure => figure.Name == "ppl").Value);
        Assert.DoesNotContain(fit.Targets, target => target.Name == "ppl");
    }

    [Fact]
    public void Settings_that_scaled_priors_would_ignore_are_refused()
    {
        var defaults = new NetworkRegressionParameters();
        NetworkRegressionParameters[] ofPaper =
        [
            defaults with { Inclusion = 0.5 },
            defaults with { Kernel = NetworkKernel.Diffusion },
            defaults with { Inference = NetworkInference.Gibbs, Sampler = NetworkAlgorithm.Paper },
        ];
        Assert.Empty(NetworkChecks.Problems(defaults));
        Assert.All(ofPaper, settings => Assert.Single(NetworkChecks.Problems(settings)));
        Assert.All(ofPaper, settings => Assert.Empty(NetworkChecks.Problems(settings with { Priors = Priors.Paper })));
    }

    private static IEnumerable<(DataSet Data, double[] Means)> Samples(SimulatedMap map, int count) =>
        Enumerable.Range(1, count).Select(map.Draw);
}
