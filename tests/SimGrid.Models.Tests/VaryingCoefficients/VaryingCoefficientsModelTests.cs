using SimGrid.Core;
using SimGrid.Models.Monotone;
using SimGrid.Models.Monotone.Generators;
using SimGrid.Models.VaryingCoefficients;
using SimGrid.Numerics.Graphs;
using SimGrid.Numerics.Random;

namespace SimGrid.Models.Tests.VaryingCoefficients;

public sealed class VaryingCoefficientsModelTests
{
    private static readonly VaryingCoefficientsModel Model = new();

    [Theory]
    [InlineData(ResponseFamily.Gaussian)]
    [InlineData(ResponseFamily.Binomial)]
    [InlineData(ResponseFamily.Poisson)]
    internal void Restarts_and_prediction_only_change_no_number(ResponseFamily family)
    {
        var data = Lines(family).Data;
        VaryingCoefficientsParameters parameters =
            new() { Family = family, Iterations = 6000, BurnIn = 5000, Thin = 7, Chains = 2 };
        IChain Start() => Model.Start(data, parameters, new FitContext(Fits.Stream(1)));

        var fit = Start().Complete();
        Assert.Equal(fit.Numbers(), Fits.CompleteWithRestarts(Start, 1).Numbers());
        var fold = Model.Start(data, parameters, new FitContext(Fits.Stream(1)) { PredictionOnly = true }).Complete();
        Assert.Equal(fit.Named(Target.Prediction).Values, Assert.Single(fold.Targets).Values);
    }

    [Theory]
    [InlineData(ResponseFamily.Gaussian)]
    [InlineData(ResponseFamily.Binomial)]
    [InlineData(ResponseFamily.Poisson)]
    internal void Lines_are_recovered_and_predictive_intervals_cover(ResponseFamily family)
    {
        var sample = Lines(family);
        var fit = Fit(sample.Data, new() { Family = family, Iterations = 2000, Level = 0.8 });
        var intercept = fit.Named("intercept");
        var slope = fit.Named("slope/x");
        var prediction = fit.Named(Target.Prediction);
        var spaces = CovariateSpaces.Of(sample.Data);
        for (var region = 0; region < 3; region++)
        {
            Assert.Equal(-1 + (0.5 * region), intercept.Values[region], 4 * intercept.Se![region]);
            Assert.Equal(1 - region, slope.Values[region], 4 * slope.Se![region]);
            var line = spaces.Surface(region).Select(point => intercept.Values[region] + (slope.Values[region] * point[0]));
            Near.Equal(line, fit.Named(spaces.SurfaceName(region)).Values, 1e-10);
        }

        var count = prediction.Values.Length;
        Assert.Equal(0.8, prediction.Metric("coverage", sample), 4 * Math.Sqrt(2 * 0.8 * 0.2 / count));
        Assert.Equal(0, prediction.Metric("bias", sample), 4 * prediction.Metric("rmse", sample) * Math.Sqrt(2.0 / count));
        Assert.False(Convergence.IsPoor(fit.Figures));
    }

    [Fact]
    [Trait("Tier", "Slow")]
    public void The_sampler_mixes_on_rare_claims()
    {
        var sample = new MonotoneClaimsGenerator().Generate(new() { Years = 2, HoldoutYears = [] }, Fits.Stream(1));
        var fit = Fit(sample.Data, new() { Family = ResponseFamily.Binomial, Iterations = 10_000, Thin = 20 });
        Assert.False(Convergence.IsPoor(fit.Figures), string.Join(" ", fit.Figures));
    }

    [Fact]
    public void An_island_without_rows_needs_a_proper_prior()
    {
        var data = Lines(ResponseFamily.Gaussian).Data with
        {
            Regions = ["a", "b", "c", "far"],
            Graph = new Graph(4, [new(0, 1), new(1, 2)]),
        };
        Assert.Contains("region 'far', which has no neighbour", Assert.Single(Model.CheckData(data, new())));
        var fit = Fit(data, new() { Iterations = 2000, MeanSd = 5 });
        Assert.Equal(5, fit.Named("intercept").Se![3], 4 * 5 / Math.Sqrt(2 * 1800));
        Assert.Equal(2, fit.Warnings.Count);
    }

    [Theory]
    [InlineData(ResponseFamily.Gaussian, new[] { 2.0, 2, 2, 2 }, new[] { 0.0, 1, 0, 1 }, "constant or collinear")]
    [InlineData(ResponseFamily.Binomial, new[] { 1.0, 2, 3, 4 }, new[] { 0.0, 0, 1, 1 }, "separated")]
    [InlineData(ResponseFamily.Binomial, new[] { 1.0, 2, 2, 4 }, new[] { 0.0, 0, 1, 1 }, "separated")]
    [InlineData(ResponseFamily.Poisson, new[] { 1.0, 2, 3, 4 }, new[] { 0.0, 0, 0, 0 }, "all 0")]
    [InlineData(ResponseFamily.Poisson, new[] { 1.0, 2, 3, 4 }, new[] { 0.0, 1.5, 0, 0 }, "must be a count")]
    internal void Data_without_a_posterior_are_refused(ResponseFamily family, double[] x, double[] y, string cause)
    {
        var rows = new Observations { Labels = new NumberedLabels(4), Response = [.. y], Covariates = [new("x", [.. x])] };
        Assert.Contains(cause, Assert.Single(Model.CheckData(new DataSet { Rows = rows }, new() { Family = family })));
    }

    [Fact]
    public void A_chain_that_keeps_too_little_is_refused()
    {
        Assert.Empty(Model.Check(new VaryingCoefficientsParameters()));
        Assert.Equal("burn_in", Assert.Single(Model.Check(new VaryingCoefficientsParameters { BurnIn = 100_000 })).Parameter);
        Assert.Equal("thin", Assert.Single(Model.Check(new VaryingCoefficientsParameters { Thin = 50_000 })).Parameter);
    }

    private static FitResult Fit(DataSet data, VaryingCoefficientsParameters parameters) =>
        Model.Start(data, parameters, new FitContext(Fits.Stream(2))).Complete();

    // Three regions with lines and noise of their own, and half of the rows held out.
    private static Sample Lines(ResponseFamily family)
    {
        var random = Fits.Stream(5);
        var indices = Enumerable.Range(0, 900).ToList();
        var x = indices.ConvertAll(_ => random.Normal());
        var sizes = indices.ConvertAll(_ => 2000.0 + random.Index(2000));
        var rows = new Observations
        {
            Labels = new NumberedLabels(indices.Count),
            Region = [.. indices.Select(row => row % 3)],
            Covariates = [new("x", [.. x])],
            Trials = [.. sizes],
            Exposure = [.. sizes],
            Response = [.. indices.Select(
                row => family.Draw(-1 + (0.5 * (row % 3)) + ((1 - (row % 3)) * x[row]), sizes[row], 0.1 + (row % 3), random))],
        };
        return Sample.HoldingOut(new DataSet { Rows = rows, Regions = new NumberedLabels(3) }, row => row % 2 == 0);
    }
}
