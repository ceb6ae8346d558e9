using SimGrid.Core;
using SimGrid.Models.NetworkRegression;
using SimGrid.Numerics.Dense;
using SimGrid.Numerics.Glm;
using SimGrid.Numerics.Random;
using static SimGrid.Models.Tests.NetworkRegression.SmallNetworks;

namespace SimGrid.Models.Tests.NetworkRegression;

public class ModeTests
{
    public static IEnumerable<object[]> Families => Enum.GetValues<ResponseFamily>().Select(family => new object[] { family });

    [Theory]
    [InlineData(ResponseFamily.Gaussian, 1e-9)]
    [InlineData(ResponseFamily.Poisson, 0.02)]
    [InlineData(ResponseFamily.Binomial, 0.02)]
    internal void Loop_is_near_the_error_of_true_refits(ResponseFamily family, double tolerance)
    {
        var data = Lattice(family, zones: false);
        var settings = Paper with { Family = OnNetwork(family), HotZones = false, Ranks = [8, 3] };
        var truth = data.Rows.Response.Select((y, row) =>
        {
            var mean = Fit(Sample.HoldingOut(data, other => other == row).Data, settings).Named(Target.Prediction).Values[0];
            var variance = family switch
            {
                ResponseFamily.Poisson => mean,
                ResponseFamily.Binomial => mean * (1 - (mean / data.Rows.Trials[row])),
                _ => 1,
            };
            return (y - mean) * (y - mean) / variance;
        }).Sum();
        Assert.Equal(1, Fit(data, settings).Figure("loop") / truth, tolerance);
    }

    [Theory]
    [InlineData(0.1, 0.1)]
    [InlineData(10, 0.1)]
    [InlineData(0.1, 10)]
    public void Loop_with_hot_zones_is_near_the_deviance_of_true_refits(double lambda, double lambdaZone)
    {
        var data = Lattice(ResponseFamily.Poisson, zones: true);
        var settings =
            Paper with { Ranks = [5, 1], ZoneRanks = [8, 0], Lambda = lambda, LambdaZone = lambdaZone };
        var truth = data.Rows.Response.Select((y, row) =>
        {
            var problem = new NetworkProblem(Sample.HoldingOut(data, other => other == row).Data, settings);
            var mode = Mode(problem);
            var points = mode.In(problem.MixtureAt(mode, isMixed: true)).Points;
            var hot = points[Mixture.Zone].Mean[row];
            return -2 * Math.Log((hot * Ratio(points[Mixture.Hot])) + ((1 - hot) * Ratio(points[Mixture.Background])));

            double Ratio(GlmPoint point) =>
                Math.Pow(data.Rows.Exposure[row] * point.Mean[row] / Math.Max(y, 1), y)
                    * Math.Exp(y - (data.Rows.Exposure[row] * point.Mean[row]));
        }).Sum();

        // The proxy must find most of what the deviance in sample hides.
        var fit = Fit(data, settings);
        Assert.Equal(truth, fit.Figure("loop"), 0.2 * (truth - fit.Figure("deviance")));
    }

    [Theory]
    [MemberData(nameof(Families))]
    internal void Em_never_falls_and_ends_at_a_mode(ResponseFamily family)
    {
        var settings = Paper with { Family = OnNetwork(family), Ranks = [9, 4], Background = ["x"] };
        var problem = new NetworkProblem(Lattice(family, zones: true), settings);
        var start = new Estimate(problem.Hot.Zeros(), [-0.5, 0], problem.Zone.Zeros(), 1);
        var mixture = problem.MixtureAt(start, isMixed: true);
        var hot = new double[problem.Rows.Count];
        var em = new MixtureEm(mixture, start.In(mixture));
        Assert.All(Enumerable.Range(0, 100), _ => Assert.True(em.Iterate() > -1e-10));

        var mode = start.MovedTo(em.State);
        foreach (var values in mode.Hot.Concat(mode.Zone).Append(mode.Background))
        {
            foreach (var (i, nudge) in values.SelectMany((_, i) => new[] { (i, -1e-3), (i, 1e-3) }).ToArray())
            {
                values[i] += nudge;
                Assert.True(mixture.LogPosterior(mode.In(mixture), hot) < em.Objective);
                values[i] -= nudge;
            }
        }
    }

    [Fact]
    public void Step_halving_rescues_a_start_from_which_newton_overflows()
    {
        var design = new Matrix(2, 1) { [0, 0] = 1, [1, 0] = 1 };
        var glm = new PenalisedGlm(CanonicalLink.Log, design, new Matrix(1, 1), [0, 0]);
        var rows = new GlmRows([900, 1100], [1, 1]);
        Assert.Equal(1000, Irls.Climb(glm, rows, glm.At([-5]), 1e-12).Last().To.Mean[0], 1e-6);
    }

    [Theory]
    [MemberData(nameof(Families))]
    internal void Nested_fits_equal_a_sum_of_separate_ones(ResponseFamily family)
    {
        var problem = new NetworkProblem(Lattice(family, zones: false), Paper with { Family = OnNetwork(family), MaxRank = 6 });
        var glm = problem.Hot.Alone(1, 6);
        var rows = problem.Rows.Fitted;
        double[] coefficients = [2, -1, 0.5, 3, -2, 1], weights = [0.1, 0.2, 0, 0.3, 0.25, 0.15];
        var fits = new NestedFits(glm, rows);
        var gradient = new double[5];
        var hessian = new Matrix(5, 5);
        for (var t = 1; t <= 5; t++)
        {
            var nested = new PenalisedGlm(glm.Link, glm.Design.Leading(154, t), glm.Penalty.Leading(t, t), glm.Offset);
            var point = nested.At(coefficients[..t]);
            var slope = new double[t];
            Assert.Equal(nested.Objective(point, rows), fits.Objectives(coefficients)[t], 1e-9);
            nested.Gradient(point, rows, slope);
            Vectors.AddScaled(gradient.AsSpan(0, t), weights[t], slope);
            var lower = nested.Information(point, rows)!.Lower;
            var information = Products.Times(lower, lower.Transposed());
            for (var i = 0; i < t; i++)
            {
                Vectors.AddScaled(hessian.Row(i)[..t], weights[t], information.Row(i));
            }
        }

        Cholesky.TryFactor(hessian)!.Solve(gradient);
        Near.Equal(gradient, fits.NewtonStep(coefficients, weights), 1e-9);
    }

    [Theory]
    [InlineData(1, 0.99, 68)]
    [InlineData(0.6, 0.5, 3)]
    [InlineData(1, 0.99, 150)]
    public void The_rank_prior_has_the_mean_that_was_asked_for(double inclusion, double expansion, double mean)
    {
        var prior = Array.ConvertAll(RankPrior.LogProbabilities(200, inclusion, expansion, mean), Math.Exp);
        Near.Equal(
            [1, mean, 1 - inclusion, inclusion * (1 - expansion), prior[3] / prior[2]],
            [prior.Sum(), prior.Select((p, rank) => p * rank).Sum(), prior[0], prior[1], prior[9] / prior[8]],
            1e-9);
    }

    [Theory]
    [InlineData(0.2)]
    [InlineData(1)]
    [InlineData(5)]
    public void The_centroid_has_the_greatest_expected_gain(double kappa)
    {
        double[] posterior = [0.1, 0.35, 0.02, 0.2, 0.03, 0.3];
        var best =
            Enumerable.Range(0, 6).MaxBy(r => posterior.Select((p, t) => p * ((kappa * Math.Min(r, t)) - Math.Max(r, t))).Sum());
        Assert.Equal(best, RankPrior.Centroid(posterior, kappa));
    }

    [Theory]
    [MemberData(nameof(Families))]
    internal void Selection_expands_the_effect_that_varies_and_drops_noise(ResponseFamily family)
    {
        var data = Lattice(family, zones: false);
        var noise = Lattice(family, zones: false, seed: 2).Rows.Covariates[0] with { Name = "noise" };
        data = data with { Rows = data.Rows with { Covariates = [.. data.Rows.Covariates, noise] } };
        var fit = Fit(data, Paper with
        {
            Family = OnNetwork(family),
            HotZones = false,
            Lambda = 0.01,
            MaxRank = 30,
            Inclusion = 0.5,
            Expansion = 0.5,
            MeanRank = 3
        });
        Assert.Equal([2, 1, 0], fit.Named("rank").Values);
    }

    [Fact]
    public void A_slope_that_varies_gets_the_rank_that_it_needs()
    {
        // The lattice's third eigenvector is the slowest wave down its rows.
        var data = Lattice(ResponseFamily.Poisson, zones: false);
        var random = Fits.Stream(3);
        double[] slopes = [.. Enumerable.Range(0, 154).Select(v => 0.7 * Math.Cos(Math.PI * ((v / 14) + 0.5) / 11))];
        var counts = data.Rows.Covariates[0].Values.Zip(slopes, (x, slope) => random.Poisson(20 * Math.Exp(x * slope)));
        data = data with { Rows = data.Rows with { Response = [.. counts], Exposure = [] } };
        var fit = Fit(data, Paper with { HotZones = false, Lambda = 0.001, MaxRank = 30 });
        Assert.Equal([1, 3], fit.Named("rank").Values);
        Near.Equal(slopes, fit.Named("effect/x").Values, 0.15);
    }

    [Fact]
    public void Marginal_evidence_is_the_gaussian_marginal_likelihood()
    {
        // The columns are orthonormal, so coefficient k is seen once, with variance 1 without it and 1 + 1 / (λξ) with it.
        var problem = new NetworkProblem(
            Lattice(ResponseFamily.Gaussian, zones: false),
            Paper with { Family = NetworkFamily.Gaussian, MaxRank = 6, Lambda = 5 });
        var glm = problem.Hot.Alone(0, 6);
        var seen = new double[6];
        Products.TransposeTimes(glm.Design, problem.Rows.Fitted.Response, seen);
        var ecm = new RankEcm(glm, problem.Rows.Fitted, 1, [double.NegativeInfinity, 0, 0, 0, 0, 0, 0], RankEvidence.Marginal);
        Assert.NotEmpty(ecm.Run([0]).ToList());
        for (var k = 1; k < 6; k++)
        {
            var variance = 1 + (1 / (5 * problem.Basis.Values[k]));
            var logFactor = ((seen[k] * seen[k] * (1 - (1 / variance))) - Math.Log(variance)) / 2;
            Assert.Equal(logFactor, Math.Log(ecm.Probabilities[k + 1] / ecm.Probabilities[k]), 1e-8);
        }
    }

    private static Estimate Mode(NetworkProblem problem)
    {
        var search = new ModeSearch(problem);
        while (!search.IsDone)
        {
            search.Step();
        }

        return search.Estimate;
    }
}
