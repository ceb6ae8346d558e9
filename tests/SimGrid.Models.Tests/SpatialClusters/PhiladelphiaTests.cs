using System.Text.Json.Nodes;
using SimGrid.Models.SpatialClusters;

namespace SimGrid.Models.Tests.SpatialClusters;

public sealed class PhiladelphiaTests
{
    private readonly Philadelphia _city = new(ReferenceData.Require(Philadelphia.CrimeFile));

    private readonly JsonNode _expected =
        JsonNode.Parse(File.ReadAllText(ReferenceData.Require("reference/expected/clustering.json")))!;

    public static TheoryData<string> Priors => [.. Philadelphia.Priors];

    [Fact]
    public void Hyperparameters_are_those_of_the_reference() => Near.Equal(
        new[] { "a1", "a2", "b1", "b2", "nu", "lambda" }.Select(name => (double)_expected[name]!),
        _city.Data.Posterior(Philadelphia.Settings("ep-ep")).Hyperparameters(),
        1e-10);

    [Fact]
    public void Least_squares_predicts_as_in_the_reference() => Assert.Equal(
        (double)_expected["mle_rmse_2018"]!,
        _city.Data.Fit(new() { Search = PartitionSearch.Mle }).Named("prediction").Metric("rmse", _city.HeldOut),
        1e-10);

    [Theory]
    [MemberData(nameof(Priors))]
    public void Published_partitions_score_as_in_the_reference(string priors)
    {
        var posterior = _city.Data.Posterior(Philadelphia.Settings(priors) with { Smoothing = Smoothing.Heuristic });
        var expected = _expected[priors]!;

        var fit = ModelAverage.Fit(posterior, [posterior.FromLabels(_city.Published(priors))]);

        Assert.Equal((double)expected["log_posterior"]!, fit.Figure("log_posterior"), 1e-6);
        Assert.Equal((double)expected["log_marginal_likelihood"]!, fit.Figure("log_marginal_likelihood"), 1e-6);
        Assert.Equal((double)expected["rmse_2018"]!, fit.Named("top_prediction").Metric("rmse", _city.HeldOut), 1e-9);
        Assert.Empty(fit.Warnings);
        string[] figures =
            ["intercept_within", "intercept_between", "slope_within", "slope_between", "noise_freedom", "noise_scale"];
        Assert.Equal(posterior.Hyperparameters(), figures.Select(fit.Figure));
    }

    [Theory]
    [MemberData(nameof(Priors))]
    [Trait("Tier", "Slow")]
    public void Without_kicks_the_search_does_at_least_as_well_as_the_published_one(string priors) => Assert.InRange(
        _city.Data.Fit(Philadelphia.Settings(priors) with { Kicks = 0 }).Figure("log_posterior"),
        (double)_expected[priors]!["log_posterior"]!,
        double.MaxValue);

    [Fact]
    [Trait("Tier", "Slow")]
    public void Kicks_carry_one_start_far_past_the_published_partitions() => Assert.InRange(
        _city.Data.Fit(Philadelphia.Settings("ep-ep") with { Particles = 1, Kicks = 8 }).Figure("log_posterior"),
        3250,
        double.MaxValue);
}
