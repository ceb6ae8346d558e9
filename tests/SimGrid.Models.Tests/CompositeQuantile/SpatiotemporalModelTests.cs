using System.Diagnostics;
using System.Globalization;
using SimGrid.Core;
using SimGrid.Models.CompositeQuantile;
using SimGrid.Numerics.Graphs;

namespace SimGrid.Models.Tests.CompositeQuantile;

public class SpatiotemporalModelTests
{
    private static readonly SpatiotemporalDesign Small = new() { P = 4, Sparsity = Sparsity.Sparse, PerCell = 100 };
    private static readonly CompositeQuantileParameters Short = new() { Iterations = 500, SandwichDraws = 100 };

    [Fact]
    [Trait("Tier", "Slow")]
    public void At_nine_levels_the_posterior_agrees_with_the_NumPy_reference()
    {
        const int draws = 1000;
        var script = ReferenceData.Require("reference/quantile.py");
        var folder = Directory.CreateTempSubdirectory("simgrid-test-").FullName;
        Assert.SkipUnless(
            File.Exists("/usr/bin/python3") && Python("-c", "import scipy"), "Needs the system's Python with SciPy.");
        Assert.True(Python(script, "9", "normal", "--sweeps", $"{2 * draws}", "--save", folder));
        double[][] table = Read("data.csv"), edges = Read("graph.csv"), theirs = Read("posterior.csv");
        Directory.Delete(folder, recursive: true);
        var data = new DataSet
        {
            Regions = new NumberedLabels(7),
            Graph = new Graph(7, [.. edges.Select(edge => new Edge((int)edge[0], (int)edge[1]))]),
            Rows = new()
            {
                Labels = new NumberedLabels(table.Length),
                Region = [.. table.Select(row => (int)row[0])],
                Time = [.. table.Select(row => row[1])],
                Response = [.. table.Select(row => row[2])],
                Covariates =
                    [.. Enumerable.Range(1, 20).Select(h => new Covariate($"x{h}", [.. table.Select(row => row[2 + h])]))],
            },
        };

        // Four chains as long as the reference's. Their spread gives the Monte Carlo error of one, pooled over the slopes.
        var joint = new CompositeQuantileParameters { Priors = Priors.Paper, Intervals = IntervalKind.Posterior };
        var paper = joint with { Sampler = SpatiotemporalAlgorithm.Paper, Iterations = 2 * draws };
        var fits = Enumerable.Range(1, 4).Select(seed => Fit(data, paper, seed).Named("beta")).ToList();
        AssertAgrees((fit, h) => fit.Values[h] / theirs[h][2], h => theirs[h][1] / theirs[h][2]);
        AssertAgrees((fit, h) => Math.Log(fit.Se![h]), h => Math.Log(theirs[h][2]));

        // The default sampler has less error than one such chain.
        var byDefault = Fit(data, joint).Named("beta");
        AssertAgrees((fit, h) => fit.Values[h] / theirs[h][2], h => byDefault.Values[h] / theirs[h][2]);
        AssertAgrees((fit, h) => Math.Log(fit.Se![h]), h => Math.Log(byDefault.Se![h]));

        void AssertAgrees(Func<Target, int, double> ours, Func<int, double> reference)
        {
            double[] means = [.. theirs.Select((_, h) => fits.Average(fit => ours(fit, h)))];
            var se = Math.Sqrt(1.25 * means.Select((mean, h) => fits.Sum(fit => Math.Pow(ours(fit, h) - mean, 2)) / 3).Average());
            double[] z = [.. means.Select((mean, h) => (mean - reference(h)) / se)];
            TestContext.Current.TestOutputHelper!.WriteLine(
                $"se {se:F3}, largest z {z.Max(Math.Abs):F2}, mean z {z.Average():F2}");
            Assert.InRange(z.Max(Math.Abs), 0, 4);
            Assert.InRange(z.Average() * Math.Sqrt(z.Length), -3.5, 3.5);
        }

        double[][] Read(string name) => [.. File.ReadLines(Path.Combine(folder, name)).Skip(1)
            .Select(line => Array.ConvertAll(line.Split(','), cell => double.Parse(cell, CultureInfo.InvariantCulture)))];
    }

    [Fact]
    [Trait("Tier", "Slow")]
    public void Under_Cauchy_noise_only_the_mean_model_breaks_down_and_fixed_slopes_miss_the_varying_ones()
    {
        // One Cauchy sample can be mild, so the claims are about the middle one of five.
        var samples = Enumerable.Range(1, 5)
            .Select(seed => Draw(Small with { Error = ErrorDistribution.Cauchy, Example = 3, PerCell = 300 }, seed)).ToList();
        var composite = Errors(data => Fit(data, Short));
        var mean = Errors(
            data => new SpatiotemporalMeanModel().Start(data, new() { Iterations = 500 }, new(Fits.Stream(1))).Complete());
        var neelon = Errors(data => Fit(data, Short with { Levels = 1, VaryingSlopes = false, Shrinkage = Shrinkage.Normal }));
        Assert.InRange(composite.Varying, 0, 0.02);
        Assert.InRange(mean.Constant, 0.05, double.MaxValue);
        Assert.InRange(neelon.Constant, 0, 0.02);
        Assert.InRange(neelon.Varying, 0.9, 1.2);

        (double Varying, double Constant) Errors(Func<DataSet, FitResult> fit)
        {
            var slopes = samples.ConvertAll(sample => fit(sample.Data).Named("slope"));
            return (Middle("slope_varying"), Middle("slope_constant"));

            double Middle(string name) => samples.Select(sample => sample.Truth.Single(each => each.Name == name))
                .Zip(slopes, (truth, slope) => Scoring.PartOf(slope, truth).Metric("mse", truth.Values)).Order().ElementAt(2);
        }
    }

    [Theory]
    [InlineData(7, 3)]
    [InlineData(7, 1)]
    [InlineData(1, 4)]
    [InlineData(1, 1)]
    [InlineData(30, 2)]
    public void Every_shape_of_panel_recovers_its_effects(int regions, int periods)
    {
        var perCell = Math.Max(200, 2000 / (regions * periods));
        var sample = Draw(Small with { Regions = regions, Periods = periods, PerCell = perCell, TestPerCell = perCell / 2 }, 2);
        var fit = Fit(sample.Data, Short with { Levels = 3 });
        Assert.All(new[] { "beta", "theta", "spatial", "temporal", "interaction" },
            name => Assert.InRange(fit.Named(name).Metric("rmse", sample), 0, 0.15));
        Assert.Equal(1, fit.Named("beta_selected").Metric("recall", sample));

        // The held-out rows' share has a binomial error, and so have the fitted rows' quantiles, from twice as many.
        var held = sample.Data.Holdout!.Count;
        var se = Math.Sqrt(0.95 * 0.05 * 1.5 / held);
        Assert.InRange(3 * se, 0, 0.04);
        Assert.Equal(0.95, fit.Named("prediction").Metric("coverage", sample), 3 * se);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Empty_regions_and_periods_are_predicted_with_wider_intervals(bool isMean)
    {
        var whole = Draw(Small with { Periods = 4 }, 3).Data;
        var data = Sample.HoldingOut(whole, row => whole.Rows.Region[row] == 0 || whole.Rows.Time[row] == 4 || row % 9 == 0).Data;
        var fit = isMean
            ? new SpatiotemporalMeanModel().Start(data, new(), new(Fits.Stream(1))).Complete()
            : Fit(data, new() { Iterations = 1300, BurnIn = 300 });
        var held = data.Holdout!;
        var widths = fit.Named("prediction").Upper!.Zip(fit.Named("prediction").Lower!, (upper, lower) => upper - lower).Index();
        var ofSeen = widths.Where(row => held.Region[row.Index] > 0 && held.Time[row.Index] < 4).Max(row => row.Item);
        Assert.True(widths.Where(row => held.Region[row.Index] == 0).Min(row => row.Item) > ofSeen);
        Assert.True(widths.Where(row => held.Time[row.Index] == 4).Min(row => row.Item) > ofSeen);
    }

    [Fact]
    public void Gaps_leave_finite_effects_under_their_constraints_and_an_island_has_none()
    {
        var whole = Draw(Small with { Periods = 4 }, 3).Data;
        var cut = whole with { Graph = new Graph(7, [.. whole.Graph!.Edges().Where(edge => edge.To < 6)]) };
        var data = Sample.HoldingOut(cut,
            row => cut.Rows.Region[row] == 0 || cut.Rows.Time[row] == 4 || row % 7 < cut.Rows.Region[row] - 1).Data;
        var fit = Fit(data, Short);
        Assert.All(fit.Numbers(), number => Assert.True(double.IsFinite(number)));
        Assert.True(fit.Named("theta").Se![0] > 2 * fit.Named("theta").Se![1]);
        Assert.Equal((0, 0), (fit.Named("spatial").Values[6], fit.Named("spatial").Se![6]));
        Assert.All(fit.Named("interaction").Values.Chunk(4), region => Assert.Equal(0, region.Sum(), 1e-10));
        Assert.Contains("the graph has 2 parts", Assert.Single(fit.Warnings), StringComparison.Ordinal);
    }

    [Fact]
    [Trait("Tier", "Slow")]
    public void Three_thousand_regions_and_ten_periods_fit()
    {
        var sample = Draw(new() { Regions = 3000, Periods = 10, PerCell = 2, TestPerCell = 0, P = 2 }, 4);
        var fit = Fit(sample.Data, new() { Levels = 3, Iterations = 80, Intervals = IntervalKind.Posterior });
        var estimate = fit.Named("spatial").Values;
        var truth = Scoring.TruthOf(fit.Named("spatial"), sample.Truth)!;
        Assert.InRange(MathNet.Numerics.Statistics.Correlation.Pearson(estimate, truth), 0.9, 1);
        Assert.InRange(fit.Named("beta").Metric("rmse", sample), 0, 0.05);
    }

    [Theory]
    [InlineData(Priors.Scaled)]
    [InlineData(Priors.Paper)]
    internal void Restarts_change_no_bit_and_a_fold_predicts_the_same(Priors priors)
    {
        var data = Draw(Small with { PerCell = 500, Periods = 4, Forecast = Unseen.Period }, 5).Data;
        var settings = Short with
        {
            Priors = priors,
            Iterations = 130,
            BurnIn = 110,
            Chains = 2,
            SandwichDraws = 25,
        };
        var unbroken = Fit(data, settings);
        IChain Start(bool fold) => new CompositeQuantileModel().Start(data, settings, new(Fits.Stream(1))
        {
            PredictionOnly = fold,
        });
        Assert.Equal(unbroken.Numbers(), Fits.CompleteWithRestarts(() => Start(false), 1).Numbers());
        Assert.Equal(unbroken.Named("prediction").Values, Assert.Single(Start(true).Complete().Targets).Values);
    }

    [Fact]
    public void A_sweep_allocates_nothing()
    {
        var layout = new CellLayout(Draw(Small with { Forecast = Unseen.Region }, 6).Data);
        var shape = new NoiseShape(layout, Short.Probabilities);
        var sampler = new SpatiotemporalSampler(layout, Short, new EffectBasis(layout, varying: true), Fits.Stream(1), shape);
        for (var sweep = 1; sweep <= 101; sweep++)
        {
            sampler.Sweep(new WarmUp(sweep, 100));
        }

        var before = GC.GetAllocatedBytesForCurrentThread();
        sampler.Sweep();
        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
    }

    [Fact]
    public void Data_and_settings_that_cannot_be_fitted_are_named()
    {
        var model = new CompositeQuantileModel();
        var data = Draw(Small, 7).Data;
        var ones = System.Collections.Immutable.ImmutableArray.CreateRange(data.Rows.Response.Select(_ => 1.0));
        Assert.Contains("constant", Fault(data.Rows with { Response = ones }), StringComparison.Ordinal);
        Assert.Contains("'k' is constant", Fault(data.Rows with { Covariates = [new("k", ones)] }), StringComparison.Ordinal);
        Assert.Contains("each distinct time", Fault(data.Rows with { Time = data.Rows.Response }), StringComparison.Ordinal);
        CompositeQuantileParameters[] bad =
            [new() { Iterations = 9, BurnIn = 9 }, new() { Levels = 3, Quantiles = [0.5] }, new() { Quantiles = [0.5, 0.5] }];
        Assert.All(bad, settings => Assert.Single(model.Check(settings)));

        string Fault(Observations rows) => Assert.Single(model.CheckData(data with { Rows = rows }, Short));
    }

    [Theory]
    [InlineData(ErrorDistribution.Normal, 0.490)]
    [InlineData(ErrorDistribution.T3, 0.571)]
    [InlineData(ErrorDistribution.Cauchy, 0.788)]
    internal void The_generators_noise_has_the_known_floor(ErrorDistribution error, double floor)
    {
        var (data, truth) = Draw(new() { Regions = 2500, Periods = 4, PerCell = 4, TestPerCell = 0, P = 1, Error = error }, 8);
        double[] Of(string name) => truth.Single(each => each.Name == name).Values;
        var rows = data.Rows;
        var slopes = Of("slope_varying");
        var spatial = Of("spatial");
        var temporal = Of("temporal");
        var interaction = Of("interaction");
        var noise = rows.Response.Select((y, row) => Math.Abs(y - (rows.Covariates[0].Values[row] * slopes[rows.Region[row]])
            - spatial[rows.Region[row]] - temporal[(int)rows.Time[row] - 1] - interaction[row / 4]));
        Assert.Equal(0.5, noise.Average(size => size < floor ? 1.0 : 0), 3 * 0.5 / Math.Sqrt(10_000));
    }

    private static Sample Draw(SpatiotemporalDesign design, int seed) =>
        new SpatiotemporalGenerator().Generate(design, Fits.Stream(100 + seed));

    private static FitResult Fit(DataSet data, CompositeQuantileParameters settings, int seed = 1) =>
        new CompositeQuantileModel().Start(data, settings, new(Fits.Stream(seed))).Complete();

    private static bool Python(params string[] arguments)
    {
        var start = new ProcessStartInfo("/usr/bin/python3", arguments)
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        start.Environment["OPENBLAS_NUM_THREADS"] = "1";
        using var process = Process.Start(start)!;
        process.StandardError.ReadToEnd();
        process.WaitForExit();
        return process.ExitCode == 0;
    }
}
