using SimGrid.Core;
using SimGrid.Models.CompositeQuantile;
using SimGrid.Numerics.Chains;
using SimGrid.Numerics.Graphs;
using SimGrid.Numerics.Random;

namespace SimGrid.Models.Tests.CompositeQuantile;

/// <summary>Small cells, far responses and data with no regions, at the default priors.</summary>
public class DefaultFitTests
{
    private const double Slope = 2;

    private static readonly CompositeQuantileParameters Short = new() { Iterations = 800, BurnIn = 200 };

    [Fact]
    [Trait("Tier", "Slow")]
    public void With_one_row_a_cell_predictions_cover_and_are_as_good_as_the_mean_models()
    {
        var samples = Enumerable.Range(1, 16).Select(seed => Panel(regions: 10, periods: 5, perCell: 1, seed)).ToList();
        var ours = samples.ConvertAll(sample => Fit(sample.Data, Short));
        var ofMean = samples.ConvertAll(
            sample => new SpatiotemporalMeanModel().Start(sample.Data, new(), new(Fits.Stream(1))).Complete());
        Assert.InRange(Average(ours, "coverage"), 0.92, 0.98);
        Assert.InRange(Average(ofMean, "coverage"), 0.92, 0.98);
        Assert.InRange(Average(ours, "rmse") / Average(ofMean, "rmse"), 0.9, 1.1);

        double Average(List<FitResult> fits, string metric) =>
            fits.Zip(samples, (fit, sample) => fit.Named("prediction").Metric(metric, sample)).Average();
    }

    [Fact]
    [Trait("Tier", "Slow")]
    public void Four_chains_run_until_they_converge_and_seeds_agree_on_the_SE()
    {
        var data = Panel(regions: 6, periods: 3, perCell: 2, seed: 31).Data;
        var fits = Enumerable.Range(1, 5).Select(seed => Fit(data, new(), seed)).ToList();
        double[] errors = [.. fits.Select(fit => fit.Named("beta").Se![0])];
        Assert.InRange(errors.Max() / errors.Min(), 1, 1.1);
        Assert.All(fits, fit => Assert.False(Convergence.IsPoor(fit.Figures)));
        Assert.All(fits, fit => Assert.Equal(4, fit.Trace.Count));
        Assert.All(fits, fit => Assert.True(fit.Trace[0].Length is 1000 or 2000 or 4000));
    }

    [Fact]
    public void Restarts_between_looks_change_no_bit()
    {
        var data = WithResponse(Panel(regions: 3, periods: 2, perCell: 10, seed: 32).Data, row: 3, 1e6);
        IChain Start() => new CompositeQuantileModel().Start(data, new() { Levels = 3 }, new(Fits.Stream(1)));
        var unbroken = Start().Complete();
        Assert.True(unbroken.Trace[0].Length > 500);
        Assert.Equal(unbroken.Numbers(), Fits.CompleteWithRestarts(Start, 1).Numbers());
    }

    [Theory]
    [InlineData(1, 1)]
    [InlineData(9, -1)]
    public void A_fit_is_indifferent_to_how_far_out_one_response_lies(int levels, int side)
    {
        var data = Panel(regions: 6, periods: 3, perCell: 8, seed: 33).Data;
        FitResult With(double response) => Fit(WithResponse(data, row: 5, response), Short with { Levels = levels });
        var far = With(side * 1e3) with { Figures = [] };
        Assert.Equal(far.Numbers(), (With(side * 1e200) with { Figures = [] }).Numbers());

        var clean = Fit(data, Short with { Levels = levels }).Named("beta");
        Assert.Equal(clean.Values[0], far.Named("beta").Values[0], clean.Se![0]);
    }

    [Fact]
    public void A_huge_effect_on_a_few_rows_is_not_taken_for_outliers()
    {
        var random = Fits.Stream(34);
        double[] x = [.. Enumerable.Range(0, 300).Select(row => row < 6 ? 1.0 : 0)];
        var rows = new Observations
        {
            Labels = new NumberedLabels(x.Length),
            Covariates = [new("x", [.. x])],
            Response = [.. x.Select(value => (1e5 * value) + random.Normal())],
        };
        Assert.Equal(1e5, Fit(new DataSet { Rows = rows }, Short).Named("beta").Values[0], 4 / Math.Sqrt(6));
    }

    [Fact]
    public void A_region_whose_rows_are_taken_for_outliers_is_named()
    {
        var data = Panel(regions: 60, periods: 1, perCell: 3, seed: 35).Data;
        data = Enumerable.Range(3, 3).Aggregate(data, (changed, row) => WithResponse(changed, row, 1e6));
        var fit = Fit(data, Short with { VaryingSlopes = false });
        Assert.Contains("most rows of region '2'", Assert.Single(fit.Warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void Quantiles_need_no_regions_graph_or_time()
    {
        var sample = Panel(regions: 1, periods: 1, perCell: 400, seed: 36);
        var data = new DataSet { Rows = Bare(sample.Data.Rows), Holdout = Bare(sample.Data.Holdout!) };
        Assert.Equal(DataRoles.None, new CompositeQuantileModel().Needs(Short));
        Assert.Empty(new CompositeQuantileModel().CheckData(data, Short));
        var fit = Fit(data, Short);
        Assert.Equal(Fit(sample.Data, Short).Numbers(), fit.Numbers());

        // Nine levels are about as efficient as least squares.
        Assert.Equal(Slope, fit.Named("beta").Values[0], 4 / Math.Sqrt(400));
        Assert.InRange(fit.Named("beta").Se![0] * Math.Sqrt(400), 0.85, 1.25);

        static Observations Bare(Observations rows) => rows with { Region = [], Time = [] };
    }

    [Fact]
    public void Regions_with_no_graph_still_have_their_effects()
    {
        var sample = Panel(regions: 8, periods: 1, perCell: 30, seed: 37);
        var fit = Fit(sample.Data with { Graph = null }, Short);
        Assert.Empty(fit.Warnings);
        Assert.InRange(fit.Named("prediction").Metric("rmse", sample), 0.8, 1.2);
    }

    [Fact]
    public void The_exact_sandwich_agrees_with_many_sign_flips()
    {
        const int flips = 4000;
        var data = Panel(regions: 4, periods: 2, perCell: 20, seed: 38).Data;
        var layout = CellLayout.For(data, Short);
        var basis = new EffectBasis(layout, varying: true);
        var random = Fits.Stream(1);
        var sampler = new SpatiotemporalSampler(layout, Short, basis, random, new NoiseShape(layout, Short.Probabilities));
        var draws = new List<double[]>();
        for (var sweep = 0; sweep < 100; sweep++)
        {
            sampler.Sweep();
            draws.Add(sampler.Draw());
        }

        var fit = new PosteriorMean(layout, Short, draws[50..]);
        var exact = Variances(new ExactSandwich(layout, Short, basis, fit, draws[50..]), ExactSandwich.Steps(basis));
        var flipped = Variances(new FlippedSandwich(layout, Short, fit, draws[50..]), flips);
        var tolerance = 4 * Math.Sqrt(2.0 / flips);
        Assert.All(exact.Zip(flipped), pair => Assert.Equal(1, pair.First.Assumed / pair.Second.Assumed, tolerance));
        Assert.All(exact.Zip(flipped), pair => Assert.Equal(1, pair.First.Actual / pair.Second.Actual, tolerance));

        List<SandwichVariances> Variances(Sandwich sandwich, int steps)
        {
            var sums = new SandwichSums(new Quantities(layout, Short).AdjustedCount);
            for (var step = 0; step < steps; step++)
            {
                sandwich.AddStep(step, random, sums);
            }

            return [.. sums.Actual.Select((_, quantity) => sums.Mean(quantity, steps))];
        }
    }

    [Fact]
    public void Order_statistics_are_those_of_a_sort()
    {
        var random = Fits.Stream(39);
        for (var length = 1; length <= 256; length++)
        {
            var distinct = 1 + random.Index(2 * length);
            var values = Array.ConvertAll(new int[length], _ => (double)random.Index(distinct));
            double[] sorted = [.. values.Order()];
            int[] ranks = [.. Enumerable.Range(0, 5).Select(_ => random.Index(values.Length)).Order()];
            OrderStatistics.Place(values, ranks);
            Assert.Equal(ranks.Select(rank => sorted[rank]), ranks.Select(rank => values[rank]));
        }
    }

    // Regions in a row, with effects of regions and periods, no interaction and standard normal noise.
    private static Sample Panel(int regions, int periods, int perCell, int seed)
    {
        var random = Fits.Stream(seed);
        var ofRegion = Array.ConvertAll(new int[regions], _ => 2 * random.Normal());
        var ofPeriod = Array.ConvertAll(new int[periods], _ => random.Normal());
        Observations fitted = Rows(perCell), held = Rows(20);
        var data = new DataSet
        {
            Rows = fitted,
            Holdout = held.WithoutResponse(),
            Regions = new NumberedLabels(regions),
            Graph = new Graph(regions, [.. Enumerable.Range(1, regions - 1).Select(region => new Edge(region - 1, region))]),
        };
        return new Sample(data, [Target.Vector(Target.Prediction, held.Labels, [.. held.Response])]);

        Observations Rows(int each)
        {
            int[] cells = [.. Enumerable.Range(0, regions * periods * each).Select(row => row / each)];
            var x = Array.ConvertAll(cells, _ => 3 + random.Normal());
            var signals = cells.Zip(x, (cell, value) => (Slope * value) + ofRegion[cell / periods] + ofPeriod[cell % periods]);
            return new Observations
            {
                Labels = new NumberedLabels(cells.Length),
                Region = [.. cells.Select(cell => cell / periods)],
                Time = [.. cells.Select(cell => (double)(cell % periods))],
                Covariates = [new("x", [.. x])],
                Response = [.. signals.Select(signal => signal + random.Normal())],
            };
        }
    }

    private static DataSet WithResponse(DataSet data, int row, double response) =>
        data with { Rows = data.Rows with { Response = data.Rows.Response.SetItem(row, response) } };

    private static FitResult Fit(DataSet data, CompositeQuantileParameters settings, int seed = 1) =>
        new CompositeQuantileModel().Start(data, settings, new(Fits.Stream(seed))).Complete();
}
