using SimGrid.Core;
using SimGrid.Models.Monotone;
using SimGrid.Numerics.Graphs;

namespace SimGrid.Models.Tests.Monotone;

public class MonotoneModelTests
{
    private static readonly MonotoneModel Model = new();
    private static readonly MonotoneParameters Short = new() { Iterations = 20_000, BurnIn = 10_000, Thin = 100 };

    // The authors' errors in the small region, from single chains. The SDs are of their algorithm, over twelve seeds here.
    [Theory]
    [InlineData(0, new[] { 0.101, 0.049, 0.070, 0.066, 0.062 }, new[] { 0.0069, 0.0034, 0.0045, 0.0057, 0.0067 })]
    [InlineData(1000, new[] { 0.071, 0.028, 0.059, 0.050, 0.488 }, new[] { 0.0049, 0.0045, 0.0041, 0.0033, 0.0018 })]
    [Trait("Tier", "Slow")]
    public void Surfaces_are_as_accurate_as_the_authors(double omega, double[] authorsMads, double[] authorsSds)
    {
        // The SD of the small region's error over seeds of this fit, and the mean and SD of the large region's average.
        const double smallSd = 0.003, largeMad = 0.0307, largeSd = 0.0004;
        var settings = ReferencePairs.Settings(omega) with { Iterations = 100_000, BurnIn = 50_000 };
        var shapes = ReferencePairs.Shapes;
        var fits = shapes.Select(shape => Fit(ReferencePairs.Read(ReferenceData.Require(ReferencePairs.PathOf(shape))), settings))
            .ToList();
        double[] Errors(int region) => [.. fits.Zip(shapes, (fit, shape) => ReferencePairs.Mad(fit, shape, region))];

        Assert.All(Errors(1), (mad, shape) => new Estimate(mad, smallSd).AssertNear(authorsMads[shape], authorsSds[shape]));
        Assert.All([0, 1], region => Assert.True(Errors(region).Average() < 1.1 * ReferencePairs.AuthorsMad(omega, region)));

        // Their chains had not converged in the large region, so its error is held to our own.
        new Estimate(Errors(0).Average(), largeSd).AssertNear(largeMad);
    }

    [Fact]
    public void The_papers_sampler_gives_the_numbers_of_version_1()
    {
        var parameters = Short with { Sampler = MonotoneAlgorithm.Paper, Omega = 50, Baseline = RegionBaseline.Car };
        var fit = Fit(MonotoneData.Simulate([600, 60], 2, (_, x) => x.Sum()), parameters with { Priors = Priors.Paper });
        Near.Equal([25.38, 9.13], fit.Named("points").Values, 1e-9);
        Assert.Equal(0.9963366589970528, fit.Named("surface/1").Values.Average(), 1e-9);
        Assert.Equal(1.010244116675984, fit.Named("surface/2").Values.Average(), 1e-9);
        Assert.Equal(0.19955, fit.Figure("acceptance"), 1e-9);
    }

    [Theory]
    [InlineData(3_000_000, null, 500_000, 1000)]
    [InlineData(50_000, 25_000, 25_000, 100)]
    [InlineData(6000, null, 1000, 20)]
    [InlineData(1, null, 0, 1)]
    public void Burn_in_and_thinning_follow_from_the_iterations(int iterations, int? burnIn, int discarded, int spacing)
    {
        var length = MonotoneLength.Of(new() { Iterations = iterations, BurnIn = burnIn });
        Assert.Equal((discarded, spacing), (length.BurnIn, length.Thin));
    }

    [Theory]
    [InlineData(ResponseFamily.Gaussian, MonotoneAlgorithm.Multiscale)]
    [InlineData(ResponseFamily.Poisson, MonotoneAlgorithm.Multiscale)]
    [InlineData(ResponseFamily.Gaussian, MonotoneAlgorithm.Paper)]
    internal void Restarts_step_sizes_and_folds_give_the_same_bits(ResponseFamily family, MonotoneAlgorithm sampler)
    {
        var data = Sample.HoldingOut(MonotoneData.Simulate([60, 30], 2, (_, x) => x.Sum(), family, 5), row => row % 9 == 0).Data;
        var parameters = new MonotoneParameters { Family = family, Iterations = 3000, Chains = 2, Omega = 9, P = -1 }
            with
        { Baseline = RegionBaseline.Car, Sampler = sampler };
        IChain Start(int step, bool fold = false) =>
            new MonotoneChain(new(data, parameters), new(Fits.Stream(1)) { PredictionOnly = fold }) { Step = step };
        var whole = Fit(data, parameters);
        Assert.Equal(whole.Numbers(), Fits.CompleteWithRestarts(() => Start(77), 3).Numbers());
        Assert.Equal(whole.Named(Target.Prediction).Values, Fits.CompleteWithRestarts(() => Start(333, fold: true), 2).Numbers());
    }

    [Theory]
    [InlineData(ResponseFamily.Gaussian, RegionBaseline.Car)]
    [InlineData(ResponseFamily.Binomial, RegionBaseline.None)]
    [InlineData(ResponseFamily.Poisson, RegionBaseline.Car)]
    internal void Predictions_are_mean_responses_with_intervals_that_cover(ResponseFamily family, RegionBaseline baseline)
    {
        static double Truth(int region, double[] x) => region - 0.5 + (x[0] > 0.5 ? 1 : 0);
        var all = MonotoneData.Simulate([600, 600], 1, Truth, family, size: 200);
        var sample = Sample.HoldingOut(all, row => row % 2 == 0);
        var parameters = Short with { Family = family, Baseline = baseline, Thin = 10 };
        var held = sample.Data.Holdout!;
        var prediction = Fit(sample.Data, parameters).Named(Target.Prediction);
        var errors = family.Sizes(held).Select((size, row) => Math.Abs(
            (prediction.Values[row] / (size * family.Mean(Truth(held.Region[row], CovariateSpaces.Point(held, row))))) - 1));
        Assert.InRange(errors.Order().ElementAt(300), 0, 0.03);
        Assert.InRange(prediction.Metric("coverage", sample), 0.92, 0.985);
    }

    [Fact]
    public void A_threshold_and_a_redundant_covariate_are_found_in_the_users_units()
    {
        var unit = MonotoneData.Simulate([500], 2, (_, x) => x[0] > 0.4 ? 4 : 3).Rows;
        var stretched = unit.Covariates[0] with { Values = [.. unit.Covariates[0].Values.Select(x => 100 + (50 * x))] };
        var data = new DataSet { Rows = unit with { Region = [], Covariates = [stretched, unit.Covariates[1]] } };
        var fit = Fit(data, Short with { Iterations = 100_000, Bounds = [3, 5], CovariateRange = [100, 150, 0, 1], Eta = 2 });
        Near.Equal([1], fit.Named("threshold_rate/all").Values, 0.05);
        Near.Equal([120, 0], fit.Named("threshold_location/all").Values, 0.3);
        Near.Equal([4], fit.Named("threshold_level/all").Values, 0.05);
        Near.Equal([1], fit.Named("threshold_jump/all").Values, 0.05);
        Near.Equal([0, 1], fit.Named("redundant/all").Values, 0.2);
        Near.Equal([0.1], fit.Named("noise_sd").Values, 0.01);
    }

    [Fact]
    public void A_union_extrapolates_from_a_neighbour()
    {
        static double Truth(double x) => x > 0.7 ? 2 : x > 0.2 ? 1 : 0;
        var all = MonotoneData.Simulate([300, 300], 1, (_, x) => Truth(x[0]));
        var data = Sample.HoldingOut(all, row => row >= 300 && all.Rows.Covariates[0].Values[row] > 0.5).Data
            with
        { Holdout = null, CovariateSpaces = [new([0], [1]), new([0], [0.5])] };
        var fit = Fit(data, Short with { Omega = 200, Domain = DiscrepancyDomain.Union, Bounds = [0, 3] });
        var (elements, points) = CovariateSpaces.Of(data).Extrapolation(1);
        Assert.Equal(elements, fit.Named("extrapolation/2").Elements);
        Assert.InRange(fit.Named("extrapolation/2").Metric("mad", [.. points.Select(x => Truth(x[0]))]), 0, 0.1);
        Assert.DoesNotContain(fit.Targets, target => target.Name == "extrapolation/1");
    }

    [Fact]
    public void Rows_at_the_low_end_of_the_datas_range_can_be_fitted()
    {
        var rows = Enumerable.Range(0, 80).Select(row => (0, new double[] { row % 2 }, 5 + (row % 2) + (0.01 * Math.Sin(row))));
        var data = Sample.HoldingOut(MonotoneData.Of(1, 1, rows), row => row < 2).Data;
        var fit = Fit(data, Short with { Bounds = [0, 10] });
        Near.Equal([5, 6], fit.Named(Target.Prediction).Values, 0.02);
        Assert.Empty(fit.Warnings);
        Assert.Contains("(39) are held at the lower bound", Fit(data, Short with { CovariateRange = [0, 1] }).Warnings[0]);
    }

    [Fact]
    public void Empty_regions_islands_and_distant_rows_give_results_and_warnings()
    {
        var all = MonotoneData.Simulate([100, 0, 1, 0], 1, (_, x) => x[0]);
        var far = MonotoneData.Of(4, 1, [(0, [-3], 0), (0, [0], 0), (0, [1], 0), (0, [9], 0)]).Rows;
        var data = all with { Graph = new Graph(4, [new Edge(0, 1)]), Holdout = far };
        var parameters = Short with { Omega = 500, Baseline = RegionBaseline.Car };
        Assert.All(Fit(data, parameters).Numbers(), number => Assert.True(double.IsFinite(number)));

        var fit = Fit(data, parameters with { CovariateRange = [0, 1] });
        Assert.Equal(
            [
                "region 2 has no rows to fit, so its estimates come from its neighbours and the prior alone",
                "region 4 has no rows to fit, so its estimates come from the prior alone",
                "held-out rows outside their region's covariate space (2) are predicted at its nearest edge",
            ],
            fit.Warnings);
        var predicted = fit.Named(Target.Prediction).Values;
        Assert.Equal((predicted[1], predicted[2]), (predicted[0], predicted[3]));
        Assert.InRange(fit.Named("surface/2").Metric("mad", fit.Named("surface/1").Values), 0, 0.1);
    }

    [Fact]
    public void Bad_data_are_named()
    {
        void Refuses(string cause, DataSet data, MonotoneParameters parameters) =>
            Assert.Contains(cause, Assert.Single(Model.CheckData(data, parameters)));
        var good = MonotoneData.Of(1, 1, [(0, [1], 0.5), (0, [2], 3)]);
        Refuses("one to five covariates", MonotoneData.Simulate([3], 6, (_, _) => 0), Short);
        Refuses("no rows", MonotoneData.Of(1, 1, []), Short);
        Refuses("'x1' is 1 in every row", MonotoneData.Of(1, 1, [(0, [1], 0), (0, [1], 3)]), Short);
        Refuses("set bounds", MonotoneData.Of(1, 1, [(0, [1], 3), (0, [2], 3)]), Short);
        Refuses("is 2 in row 2, outside covariate_range", good, Short with { CovariateRange = [0, 1] });
        Refuses("has 2 pairs", good, Short with { CovariateRange = [0, 5, 0, 5] });
        Refuses("must be a count", good, Short with { Family = ResponseFamily.Poisson });
        Refuses("overflows", good, Short with { Omega = 1, P = 1000 });
    }

    [Fact]
    public void Parameters_that_cannot_go_together_are_named()
    {
        MonotoneParameters[] bad =
        [
            new() { Bounds = [2, 1] }, new() { CovariateRange = [0, 1, 2] }, new() { Iterations = 5, BurnIn = 5 },
            new() { Iterations = 5, Thin = 6 }, new() { BirthProbability = 0.8 },
        ];
        Assert.Equal(
            ["bounds", "covariate_range", "burn_in", "thin", "birth_probability"],
            bad.Select(parameters => Assert.Single(Model.Check(parameters)).Parameter));
        Assert.Empty(Model.Check(new MonotoneParameters()));
    }

    private static FitResult Fit(DataSet data, MonotoneParameters parameters) =>
        Model.Start(data, parameters, new FitContext(Fits.Stream(1))).Complete();
}
