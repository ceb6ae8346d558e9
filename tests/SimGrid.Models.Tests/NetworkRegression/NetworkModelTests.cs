using SimGrid.Core;
using SimGrid.Models.NetworkRegression;
using SimGrid.Models.NetworkRegression.Generators;
using SimGrid.Numerics.Graphs;
using SimGrid.Numerics.Random;
using static SimGrid.Models.Tests.NetworkRegression.SmallNetworks;

namespace SimGrid.Models.Tests.NetworkRegression;

public class NetworkModelTests
{
    private static readonly NetworkRegressionParameters _plain = Paper with { HotZones = false, Rank = 1, Lambda = 0 };
    private static readonly Graph _path = Graph.Lattice(1, 6);
    private static readonly Covariate _group = new("group", [0, 0, 0, 1, 1, 1]);

    [Theory]
    [InlineData(NetworkFamily.Poisson, NetworkInference.Em, RankRows.All, null)]
    [InlineData(NetworkFamily.NegativeBinomial, NetworkInference.Em, RankRows.All, null)]
    [InlineData(NetworkFamily.NegativeBinomial, NetworkInference.Gibbs, RankRows.Hot, null)]
    [InlineData(NetworkFamily.Gaussian, NetworkInference.Gibbs, RankRows.Hot, null)]
    [InlineData(NetworkFamily.Gaussian, NetworkInference.Gibbs, RankRows.Hot, LangevinMetric.Fixed)]
    [InlineData(NetworkFamily.Binomial, NetworkInference.Gibbs, RankRows.Hot, LangevinMetric.Position)]
    internal void A_restored_fit_gives_the_same_bits(
        NetworkFamily family, NetworkInference inference, RankRows rows, LangevinMetric? metric)
    {
        var response = (Paper with { Family = family }).Response;
        var data = Sample.HoldingOut(Lattice(response, zones: true), row => row % 10 == 0).Data;
        var settings = Paper with
        {
            Family = family,
            Inference = inference,
            RankRows = rows,
            Metric = metric,
            MaxRank = 12,
            Chains = 2,
            Iterations = 500,
            Thin = 1,
        };
        var whole = Fit(data, settings);
        Assert.Equal(whole.Numbers(), Fits.CompleteWithRestarts(() => Start(data, settings), 1).Numbers());
        var brief = new NetworkRegressionModel().Start(data, settings, new(Fits.Stream(1)) { PredictionOnly = true }).Complete();
        Assert.Equal(whole.Named(Target.Prediction).Values, brief.Targets.Single().Values);
    }

    [Theory]
    [MemberData(nameof(ModeTests.Families), MemberType = typeof(ModeTests))]
    internal void Hot_zones_are_found_better_than_by_the_responses_alone(ResponseFamily family)
    {
        var data = Lattice(family, zones: true);
        var fit = Fit(data, Paper with { Family = OnNetwork(family), MaxRank = 30 });
        var rate = data.Rows.Response.Sum() / data.Rows.Trials.Sum();
        var above =
            Target.Selection("above", data.Regions, data.Rows.Response.Zip(data.Rows.Trials, (y, size) => y > rate * size));
        double[] truth = [.. Enumerable.Range(0, 154).Select(v => v < 70 ? 1.0 : 0)];
        Assert.InRange(fit.Named("hot_zone").Metric("f1", truth), above.Metric("f1", truth), 1);
        Assert.Empty(fit.Warnings);
    }

    [Fact]
    [Trait("Tier", "Slow")]
    public void A_constant_mean_mostly_gives_rank_1()
    {
        var fits = Enumerable.Range(1, 5).Select(seed => Fit(
            new StreetNetworkGenerator().Generate(new() { Design = StreetDesign.Constant }, Fits.Stream(seed)).Data, Paper));
        Assert.InRange(
            fits.Count(fit => fit.Named("rank").Values.Concat(fit.Named("zone_rank").Values).All(rank => rank == 1)), 3, 5);
    }

    [Fact]
    public void Rank_1_without_a_penalty_is_a_plain_regression()
    {
        var fit = Fit(Of(_path, [1, 2, 3, 4, 6, 8], _group), _plain);
        Near.Equal([2, 2, 2, 6, 6, 6], fit.Named("mean").Values, 1e-8);
        Near.Equal([3, 2, 3, 10, 6, 10], fit.Named("ppl").Values, 1e-7);
        Near.Equal(
            [Math.Log(2), Math.Log(3)], [fit.Named("effect/intercept").Values[4], fit.Named("effect/group").Values[0]], 1e-8);
        Assert.Equal(2, fit.Figure("effective_df"), 1e-8);
        var residuals = fit.Named("residual").Values;
        Near.Equal([-1 / Math.Sqrt(2), 2 / Math.Sqrt(6)], [residuals[0], residuals[5]], 1e-7);

        var gaussian = Fit(Of(_path, [1, 2, 3, 4, 6, 8], _group), _plain with { Family = NetworkFamily.Gaussian });
        Assert.Equal(10.0 / 6, gaussian.Named("dispersion").Values[0], 1e-8);
    }

    [Fact]
    public void The_residuals_of_a_true_mixture_are_standardised_and_have_no_trend()
    {
        const int count = 3000;
        var random = Fits.Stream(4);
        double[] x = [.. Enumerable.Range(0, count).Select(_ => random.Uniform())];
        var counts = Array.ConvertAll(x, value => random.Poisson(random.Uniform() < 0.3 ? Math.Exp(1 + value) : 0.2));
        var data = Of(Graph.Lattice(1, count), counts, new Covariate("x", [.. x]));
        var residual = Fit(data, Paper with { Rank = 1 }).Named("residual");
        var halves = residual.Fitted!.Zip(residual.Values).OrderBy(pair => pair.First).Chunk(count / 2);
        Assert.All(halves, half => Assert.Equal(0, half.Average(pair => pair.Second), 3 / Math.Sqrt(count / 2)));
        Assert.Equal(1, residual.Values.Average(value => value * value), 0.1);
    }

    [Fact]
    public void The_background_and_the_ranks_posterior_are_reported()
    {
        var data = Lattice(ResponseFamily.Gaussian, zones: true);
        var fit = Fit(data, Paper with { Family = NetworkFamily.Gaussian, Background = ["x"], MaxRank = 30 });
        Assert.Equal(["intercept", "x"], fit.Named("background").Elements);
        Near.Equal([-2, 0], fit.Named("background").Values, 3 * 0.5 / Math.Sqrt(84));
        foreach (var level in new[] { "", "zone_" })
        {
            var probabilities = fit.Named($"{level}rank_probability/intercept").Values;
            var chosen = (int)fit.Named($"{level}rank").Values[0];
            Assert.Equal(1, probabilities.Sum(), 1e-9);
            Assert.InRange(0.5, probabilities[..chosen].Sum(), probabilities[..(chosen + 1)].Sum());
        }
    }

    [Fact]
    public void Settings_of_the_papers_sampler_choose_it_and_contradictions_are_named()
    {
        var sampling = Paper with { Inference = NetworkInference.Gibbs };
        Assert.False(sampling.UsesPaperSampler);
        Assert.True((sampling with { StepSize = 0.1 }).UsesPaperSampler);
        Assert.Empty(NetworkChecks.Problems(sampling with { BurnIn = 5000 }));
        Assert.Single(NetworkChecks.Problems(sampling with { Sampler = NetworkAlgorithm.Hamiltonian, StepSize = 0.1 }));
        Assert.Single(NetworkChecks.Problems(sampling with { Family = NetworkFamily.NegativeBinomial, StepSize = 0.1 }));
    }

    [Fact]
    public void The_diffusion_kernel_shrinks_each_eigenvector_by_its_own_factor()
    {
        var settings = _plain with { Family = NetworkFamily.Gaussian, Kernel = NetworkKernel.Diffusion, Rank = 4, Lambda = 0.7 };
        var shrunk = Enumerable.Range(1, 3).Sum(k => 1 / (1 + Math.Exp(0.7 * (2 - (2 * Math.Cos(Math.PI * k / 6))))));
        Assert.Equal(1 + shrunk, Fit(Of(_path, [1, 2, 3, 4, 6, 8]), settings).Figure("effective_df"), 1e-8);
    }

    [Fact]
    public void Scalar_ranks_hold_at_both_levels()
    {
        var settings = Paper with { Ranks = [2, 2], InterceptRank = 7, SlopeRank = 0 };
        var fit = Fit(Lattice(ResponseFamily.Poisson, zones: true), settings);
        Assert.Equal([7, 0, 7, 0], [.. fit.Named("rank").Values, .. fit.Named("zone_rank").Values]);
        Assert.All(fit.Named("effect/x").Values, value => Assert.Equal(0, value));
    }

    [Fact]
    public void A_gaussian_fit_does_not_depend_on_the_units_of_the_response()
    {
        var data = Lattice(ResponseFamily.Gaussian, zones: true);
        var settings = Paper with { Family = NetworkFamily.Gaussian, MaxRank = 20 };
        var scaled = data with { Rows = data.Rows with { Response = [.. data.Rows.Response.Select(y => 1e7 + (1000 * y))] } };
        Near.Equal(Fit(data, settings).Named("mean").Values,
            Fit(scaled, settings).Named("mean").Values.Select(y => (y - 1e7) / 1000), 1e-3);
    }

    [Fact]
    public void A_rank_that_a_sparse_covariate_cannot_support_gives_a_fit_and_a_warning()
    {
        var fit = Fit(Of(_path, [1, 2, 3, 4, 6, 8], _group), _plain with { Rank = null, Ranks = [1, 5], Lambda = 1 });
        Assert.Contains("'group' is 0 in all but 3 regions", Assert.Single(fit.Warnings), StringComparison.Ordinal);
        Assert.Equal(4,
            Fit(Of(_path, [1, 2, 3, 4, 6, 8], _group), _plain with { Rank = null, Ranks = [1, 5] }).Figure("effective_df"), 1e-5);
    }

    [Theory]
    [InlineData(ResponseFamily.Poisson)]
    [InlineData(ResponseFamily.Binomial)]
    internal void Separation_is_named_and_a_penalty_cures_it(ResponseFamily family)
    {
        var data = Of(_path, [0, 0, 0, 1, 1, 1], _group);
        Refused("separation", data, _plain with { Family = OnNetwork(family) });
        var penalised = Fit(data, _plain with { Family = OnNetwork(family), Lambda = 1 });
        Assert.All(penalised.Numbers(), value => Assert.InRange(value, -100, 100));
    }

    [Fact]
    public void Bad_data_are_refused_with_their_cause()
    {
        double[] counts = [1, 0, 2, 0, 3, 1];
        var data = Of(_path, counts, _group);
        Refused("disconnected: it has 2 parts, and '5'", Of(new Graph(6, [new(0, 1), new(1, 2), new(2, 3), new(4, 5)]), counts),
            Paper);
        Refused("'c' is constant", Of(_path, counts, new Covariate("c", [2, 2, 2, 2, 2, 2])), Paper);
        Refused("'d' is a linear combination", Of(_path, counts, _group, new Covariate("d", [3, 3, 3, 1, 1, 1])), Paper);
        Refused("every count is 0", Of(_path, new double[6]), Paper);
        Refused("every trial is a success", Of(_path, [1, 1, 1, 1, 1, 1]), Paper with { Family = NetworkFamily.Binomial });
        Refused("must be a count", Of(_path, [1, 0.5, 1, 1, 1, 1]), Paper);
        Refused("'1' has 2", data with { Rows = data.Rows with { Region = [0, 0, 2, 3, 4, 5] } }, Paper);
        Refused("ranks lists 1, but needs 2", data, Paper with { Ranks = [3] });
        Refused("more than the network's 6 regions", data, Paper with { Rank = 7 });
        Refused("cannot be chosen when lambda is 0", data, Paper with { Lambda = 0 });
        Refused("background names 'z'", data, Paper with { Background = ["z"] });
    }

    private static void Refused(string cause, DataSet data, NetworkRegressionParameters settings) =>
        Assert.Contains(cause, Assert.Throws<FitException>(() => Fit(data, settings)).Message, StringComparison.Ordinal);
}
