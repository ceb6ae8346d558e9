using SimGrid.Core;
using SimGrid.Models.NetworkRegression;
using SimGrid.Numerics.Graphs;
using SimGrid.Numerics.Random;
using static SimGrid.Models.Tests.NetworkRegression.SmallNetworks;

namespace SimGrid.Models.Tests.NetworkRegression;

/// <summary>The oracle is the same data in other units and another order.</summary>
public class InvarianceTests
{
    [Theory]
    [InlineData(NetworkFamily.Gaussian, 0, 1)]
    [InlineData(NetworkFamily.Gaussian, 6, 2)]
    [InlineData(NetworkFamily.Poisson, 0, 3)]
    [InlineData(NetworkFamily.Poisson, 2.5, 4)]
    [InlineData(NetworkFamily.NegativeBinomial, 2.5, 5)]
    [InlineData(NetworkFamily.Binomial, 0, 6)]
    [InlineData(NetworkFamily.Binomial, 3, 7)]
    internal void Units_origins_and_order_change_a_default_fit_only_accordingly(NetworkFamily family, double step, int seed)
    {
        var isGaussian = family == NetworkFamily.Gaussian;
        var map = new SimulatedMap(family, Side: 10)
        {
            Slope = 0.4,
            SlopeWave = step > 0 ? 0 : 0.8,
            Field = 0.2,
            Step = step,
            Size = isGaussian ? 1 : 8,
        };
        var random = Fits.Stream(100 + seed);
        var data = map.Draw(seed).Data;
        var x = Change.Draw(random);
        var y = isGaussian ? Change.Draw(random) with { Scale = Math.Exp(5 * random.Normal()) } : new Change(1, 0);
        var exposure = map.Defaults.Response == ResponseFamily.Poisson ? Math.Exp(5 * random.Normal()) : 1;
        var place = Shuffled(100, random);
        var rows = data.Rows with
        {
            Response = [.. data.Rows.Response.Select(y.Of)],
            Covariates = [new Covariate("x", [.. data.Rows.Covariates[0].Values.Select(x.Of)])],
            Exposure = [.. data.Rows.Exposure.Select(value => exposure * value)],
            Region = [.. place],
        };
        var graph = new Graph(100, [.. data.Graph!.Edges().Select(edge => new Edge(place[edge.From], place[edge.To]))]);

        // The 41st eigenvalue of this lattice is repeated.
        var settings = map.Defaults with { MaxRank = 41 };
        var before = Fit(data, settings);
        var after = Fit(data with { Rows = rows.Take(Shuffled(100, random)), Graph = graph }, settings);

        Assert.Equal(step > 0, before.Named("hot_zone").Values.Sum() > 0);
        Assert.Equal(before.Named("rank").Values, after.Named("rank").Values);
        Same("hot_probability", target => target.Values, value => value);
        Same("mean", target => target.Values, y.Undo);
        Same("mean", target => target.Lower!, y.Undo);
        Same("mean", target => target.Upper!, y.Undo);
        Same("effect/x", target => target.Values, slope => slope * x.Scale / y.Scale);
        Same("effect/x", target => target.Se!, se => se * Math.Abs(x.Scale) / y.Scale);
        var intercepts = after.Named("effect/intercept").Values
            .Zip(after.Named("effect/x").Values, (intercept, slope) => y.Undo(intercept + (slope * x.Of(0))) + Math.Log(exposure))
            .ToArray();
        Near.Equal(before.Named("effect/intercept").Values, place.Select(region => intercepts[region]), 1e-4);

        void Same(string name, Func<Target, double[]> part, Func<double, double> undo) =>
            Near.Equal(part(before.Named(name)), place.Select(region => undo(part(after.Named(name))[region])), 1e-4);
    }

    [Theory]
    [InlineData(NetworkKernel.Laplacian)]
    [InlineData(NetworkKernel.Diffusion)]
    internal void A_given_penalty_is_the_papers_in_the_units_of_the_data(NetworkKernel kernel)
    {
        // The diffusion kernel penalises the intercept by itself, so its covariate must have no mean to share with that.
        var data = Lattice(ResponseFamily.Poisson, zones: false);
        var values = data.Rows.Covariates[0].Values;
        var change = new Change(7, kernel == NetworkKernel.Laplacian ? 3 : -values.Average());
        data = data with { Rows = data.Rows with { Covariates = [new Covariate("x", [.. values.Select(change.Of)])] } };
        var paper = Paper with { HotZones = false, Ranks = [8, 3], Lambda = 2, Kernel = kernel, Overdispersion = false };
        var expected = Fit(data, paper);
        var scaled = Fit(data, paper with { Priors = Priors.Scaled });
        foreach (var name in new[] { "mean", "effect/intercept", "effect/x" })
        {
            Near.Equal(expected.Named(name).Values, scaled.Named(name).Values, 1e-4);
        }
    }

    [Fact]
    public void A_given_mean_sd_is_the_papers_in_the_units_of_the_data()
    {
        var data = new SimulatedMap(NetworkFamily.Poisson, Side: 10) { Slope = 0.4, Step = 3, Size = 5 }.Draw(1).Data;
        var change = new Change(7, 3);
        var x = new Covariate("x", [.. data.Rows.Covariates[0].Values.Select(change.Of)]);
        data = data with { Rows = data.Rows with { Covariates = [x] } };
        var paper = Paper with { Rank = 1, Lambda = 0, LambdaZone = 0, MeanSd = 0.3, Background = ["x"], Overdispersion = false };
        var expected = Fit(data, paper);
        var scaled = Fit(data, paper with { Priors = Priors.Scaled });
        foreach (var name in new[] { "background", "effect/intercept", "effect/x", "zone_effect/intercept", "zone_effect/x" })
        {
            Near.Equal(expected.Named(name).Values, scaled.Named(name).Values, 1e-4);
        }
    }

    private static int[] Shuffled(int count, RandomStream random) =>
        [.. Enumerable.Range(0, count).OrderBy(_ => random.Uniform())];

    private sealed record Change(double Scale, double Shift)
    {
        public static Change Draw(RandomStream random) =>
            new(Math.CopySign(Math.Exp(5 * random.Normal()), random.Normal()), 1000 * random.Normal());

        public double Of(double value) => Scale * (value + Shift);

        public double Undo(double value) => (value / Scale) - Shift;
    }
}
