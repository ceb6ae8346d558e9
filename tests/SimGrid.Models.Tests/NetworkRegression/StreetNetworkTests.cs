using System.Text.Json.Nodes;
using SimGrid.Core;
using SimGrid.Models.NetworkRegression.Generators;
using SimGrid.Numerics.Dense;
using SimGrid.Numerics.Graphs;

namespace SimGrid.Models.Tests.NetworkRegression;

public class StreetNetworkTests
{
    [Fact]
    [Trait("Tier", "Slow")]
    public void The_islands_eigenvalues_are_those_of_the_reference()
    {
        var expected = JsonNode.Parse(File.ReadAllText(ReferenceData.Require("reference/expected/network.json")))!["island"]!;
        var network = Montreal.Island(ReferenceData.Require(Montreal.IslandFile));
        var values = Eigenbasis.Smallest(network, 200).Values;
        Assert.Equal((int)expected["segments"]!, network.NodeCount);
        Assert.All(new[] { 2, 10, 100, 200 }, k => Assert.Equal(1, values[k - 1] / (double)expected[$"eigenvalue_{k}"]!, 1e-6));
    }

    [Fact]
    public void The_town_is_connected_irregular_and_the_same_in_every_replication()
    {
        DataSet first = Draw(new(), 1).Data, second = Draw(new(), 2).Data;
        var graph = first.Network!.Whole;
        Assert.Equal((1278, 1510), (first.Rows.Count, graph.NodeCount));
        Assert.Single(ConnectedParts.Of(graph));
        Assert.True(Enumerable.Range(0, graph.NodeCount).Select(graph.Degree).Distinct().Count() >= 6);
        Assert.Equal(first.Network.Fingerprint, second.Network!.Fingerprint);
        Assert.NotEqual(first.Network.Fingerprint, Draw(new() { Plan = 2 }, 1).Data.Network!.Fingerprint);
        Assert.Equal<double>(first.Rows.Covariates[0].Values, second.Rows.Covariates[0].Values);
        Assert.NotEqual<double>(first.Rows.Response, second.Rows.Response);

        var tax = first.Rows.Covariates[0].Values;
        Assert.InRange(
            graph.Edges().Where(edge => edge.To < tax.Length).Average(edge => tax[edge.From] * tax[edge.To]), 0.5, 0.95);
    }

    [Fact]
    public void The_plan_repeats_no_street_and_has_no_more_than_a_planar_graph_can()
    {
        var streets = StreetPlan.Grow(2000, Fits.Stream(1));
        var junctions = streets.SelectMany(street => new[] { street.Start, street.End }).Distinct().Count();
        Assert.Distinct(streets.Select(street => (Math.Min(street.Start, street.End), Math.Max(street.Start, street.End))));
        Assert.InRange(streets.Length, junctions, (3 * junctions) - 6);
    }

    [Fact]
    public void Hot_zones_hold_a_tenth_of_the_segments_in_at_most_three_pieces()
    {
        for (var seed = 0; seed < 10; seed++)
        {
            var (data, truth) = Draw(new(), seed);
            var hot = truth.Single(each => each.Name == "hot_zone").Values;
            var means = truth.Single(each => each.Name == "mean").Values;
            int[] inside = [.. Enumerable.Range(0, hot.Length).Where(row => hot[row] == 1)];
            Assert.Equal(128, inside.Length);
            Assert.InRange(new ConnectedParts(data.Graph!).Split(inside).Length, 1, 3);
            Assert.Equal(inside.Select(row => means[row]), truth.Single(each => each.Name == "mean/hot").Values);
            Assert.All(truth.Single(each => each.Name == "mean/background").Values, mean => Assert.Equal(Math.Exp(-2.5), mean));
        }
    }

    [Theory]
    [InlineData(StreetDesign.Constant, 0)]
    [InlineData(StreetDesign.HotZones, 1)]
    internal void Counts_have_the_stated_mean_and_variance(StreetDesign design, double dispersion)
    {
        var residuals = Enumerable.Range(0, 40).Select(seed => Draw(new() { Design = design, Population = true }, seed))
            .SelectMany(sample => sample.Data.Rows.Response.Zip(sample.Truth[0].Values,
                (y, mu) => (y - mu) / Math.Sqrt(mu + (dispersion * mu * mu)))).ToList();
        Assert.Equal(0, residuals.Average(), 3.5 / Math.Sqrt(residuals.Count));
        Assert.Equal(
            1, residuals.Average(r => r * r), 3.5 * Math.Sqrt((residuals.Average(r => r * r * r * r) - 1) / residuals.Count));
    }

    [Fact]
    public void Effects_have_the_roughness_of_their_prior()
    {
        // λ η'Lη is chi-square, with one degree of freedom for each coefficient but the constant.
        var town = Town.Of(300, 50, 1);
        var random = Fits.Stream(2);
        var roughness = Enumerable.Range(0, 400).Select(_ =>
        {
            var effects = EffectPrior.Of(town, 4).Draw(2.5, random);
            var predictor = new Matrix(300, 1);
            for (var row = 0; row < 300; row++)
            {
                predictor[row, 0] = effects[0][row] + town.Covariates.Select((x, j) => x.Values[row] * effects[j + 1][row]).Sum();
            }

            return 2.5 * Vectors.Dot(predictor.Values, town.Network.Times(predictor).Values);
        });
        Distribution.AssertFollows(roughness, x => MathNet.Numerics.Distributions.ChiSquared.CDF((3 * 4) + 1 - 1, x));
    }

    private static Sample Draw(StreetNetworkParameters parameters, int seed) =>
        new StreetNetworkGenerator().Generate(parameters, Fits.Stream(seed));
}
