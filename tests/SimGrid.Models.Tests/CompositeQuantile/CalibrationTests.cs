using SimGrid.Core;
using SimGrid.Models.CompositeQuantile;

namespace SimGrid.Models.Tests.CompositeQuantile;

/// <summary>Chains converge and intervals cover. Fits are of one chain, to save time.</summary>
[Trait("Tier", "Slow")]
public class CalibrationTests
{
    private static readonly SpatiotemporalDesign Small = new() { P = 2, Sparsity = Sparsity.Sparse, PerCell = 40 };
    private static readonly CompositeQuantileParameters OneChain = new() { Iterations = 1300, BurnIn = 300 };

    [Theory]
    [InlineData(true, Unseen.Period)]
    [InlineData(false, Unseen.Period)]
    [InlineData(true, Unseen.Region)]
    [InlineData(false, Unseen.Region)]
    internal void Forecasts_cover_and_converge(bool isMean, Unseen unseen)
    {
        var samples = Samples(Small with { Periods = 6, PerCell = 25, TestPerCell = 20, Forecast = unseen }, 30);
        var fits = samples.ConvertAll(sample => isMean ? FitMean(sample.Data) : Fit(sample.Data, OneChain with { Levels = 3 }));

        // The variances are known from a few differences, and their vague priors make the intervals somewhat too wide.
        var coverages = fits.Zip(samples, (fit, sample) => fit.Named("prediction").Metric("coverage", sample));
        Assert.InRange(coverages.Average(), 0.9, 0.98);
        Assert.InRange(fits.Count(fit => Convergence.IsPoor(fit.Figures)), 0, 2);
    }

    [Fact]
    public void Adjusted_intervals_cover_where_the_papers_posteriors_do_not()
    {
        var samples = Samples(Small with { Sparsity = Sparsity.Dense, Error = ErrorDistribution.T3, PerCell = 100 }, 20);
        AssertCovers(samples.Select(sample => Coverage(sample, Priors.Scaled, IntervalKind.Adjusted)));
        AssertCovers(samples.Select(sample => Coverage(sample, Priors.Paper, IntervalKind.Adjusted)));
        Assert.InRange(samples.Take(5).Average(sample => Coverage(sample, Priors.Paper, IntervalKind.Posterior)), 0.3, 0.8);

        static double Coverage(Sample sample, Priors priors, IntervalKind kind)
        {
            var truth = sample.Truth.Single(each => each.Name == "slope_varying");
            var slopes = Fit(sample.Data, new() { Priors = priors, Intervals = kind, Iterations = 500 }).Named("slope");
            return Scoring.PartOf(slopes, truth).Metric("coverage", truth.Values);
        }
    }

    [Fact]
    public void Under_skewed_noise_the_intervals_cover_the_effects_on_quantiles_and_not_those_on_the_mean()
    {
        var samples = Samples(Small with { Error = ErrorDistribution.Lognormal, PerCell = 200, TestPerCell = 0 }, 12);
        var effects = samples.ConvertAll(sample => Fit(sample.Data, OneChain with { Levels = 3 }).Named("interaction"));
        AssertCovers(effects.Zip(samples, (effect, sample) => effect.Metric("coverage", sample)));
        var onMean = effects.Zip(samples, (effect, sample) => (effect with { Quantiles = null }).Metric("coverage", sample));
        Assert.InRange(onMean.Average(), 0, 0.5);
    }

    [Fact]
    public void The_intercepts_intervals_cover_the_quantiles_of_the_noise()
    {
        var coverages = new List<double>();
        foreach (var sample in Samples(Small with { Regions = 1, Periods = 1, PerCell = 400, TestPerCell = 0 }, 60))
        {
            // One cell has one scale, and so exactly normal noise.
            var random = Fits.Stream(coverages.Count);
            var rows = sample.Data.Rows;
            var response = rows.Covariates[0].Values.Select(x => x + ErrorDistribution.Normal.Draw(random));
            var alpha = Fit(sample.Data with { Rows = rows with { Response = [.. response] } }, OneChain).Named("alpha");
            double[] truth = [.. alpha.Quantiles!.Select(tau => MathNet.Numerics.Distributions.Normal.InvCDF(0, 1, tau))];
            coverages.Add(alpha.Metric("coverage", truth));
        }

        AssertCovers(coverages);
    }

    [Fact]
    public void Every_slope_and_variance_of_the_papers_design_is_watched_and_converges()
    {
        var fit = Fit(Samples(new SpatiotemporalDesign { TestPerCell = 0 }, 1)[0].Data, OneChain);
        Assert.InRange(fit.Figure("rhat"), 1, 1.03);
        Assert.InRange(fit.Figure("ess"), 200, 1000);

        var least = fit.Draws.Min(quantity => Numerics.Chains.ChainDiagnostics.Of(quantity.Chains)!.BulkEss);
        Assert.Equal(least, fit.Figure("ess"));
        string[] some = ["theta[x20,7]", "interaction[7,3]", "scale[0.9]", "variance[theta/x20]", "variance[temporal]"];
        Assert.Subset(fit.Draws.Select(quantity => quantity.Name).ToHashSet(), some.ToHashSet());
    }

    [Theory]
    [InlineData(ErrorDistribution.Normal)]
    [InlineData(ErrorDistribution.T3)]
    [InlineData(ErrorDistribution.Lognormal)]
    [InlineData(ErrorDistribution.ChiSquare)]
    [InlineData(ErrorDistribution.Gamma)]
    internal void The_effects_on_quantiles_minimise_the_loss_of_a_large_sample(ErrorDistribution error)
    {
        const int count = 100_000;
        double[] scales = [0.3, 1, 2.5];
        double[] levels = [0.2, 0.5, 0.9];
        var random = Fits.Stream(3);
        double[][] noise = [.. scales.Select(scale => Array.ConvertAll(new int[count], _ => scale * error.Draw(random)))];
        var solved = new QuantileEffects(error, scales, levels);
        double[] weights = [.. levels.Select((tau, l) => 1 / Cells().Average(cell => Mean(cell, l, r => r * Slope(tau, r))))];

        // Each cell's score, and each level's, is 0 within its Monte Carlo error.
        var tolerance = 4 * 0.5 / Math.Sqrt(count);
        var ofCells = Cells().Select(cell => weights.Select((weight, l) => weight * Score(cell, l)).Sum() / weights.Sum());
        Assert.All(ofCells, score => Assert.Equal(0, score, tolerance));
        Assert.All(Cells(), level => Assert.Equal(0, Cells().Average(cell => Score(cell, level)), tolerance));
        Assert.InRange(solved.Shifts.Max(Math.Abs), 0.01, 10);

        static IEnumerable<int> Cells() => Enumerable.Range(0, 3);

        static double Slope(double tau, double residual) => tau - (residual < 0 ? 1 : 0);

        double Score(int cell, int level) => Mean(cell, level, residual => Slope(levels[level], residual));

        double Mean(int cell, int level, Func<double, double> of) =>
            noise[cell].Average(value => of(value - solved.Shifts[cell] - solved.Intercepts[level]));
    }

    // Three Monte Carlo SEs, which must themselves be too few to admit a coverage far from the level.
    private static void AssertCovers(IEnumerable<double> coverages)
    {
        double[] each = [.. coverages];
        var mean = each.Average();
        var se = Math.Sqrt(each.Sum(coverage => Math.Pow(coverage - mean, 2)) / (each.Length - 1) / each.Length);
        Assert.InRange(se, 0.001, 0.025);
        Assert.Equal(0.95, mean, 3 * se);
    }

    private static List<Sample> Samples(SpatiotemporalDesign design, int count) =>
        [.. Enumerable.Range(500, count).Select(seed => new SpatiotemporalGenerator().Generate(design, Fits.Stream(seed)))];

    private static FitResult Fit(DataSet data, CompositeQuantileParameters settings) =>
        new CompositeQuantileModel().Start(data, settings, new(Fits.Stream(1))).Complete();

    private static FitResult FitMean(DataSet data) =>
        new SpatiotemporalMeanModel().Start(data, new() { Iterations = 1300, BurnIn = 300 }, new(Fits.Stream(1))).Complete();
}
