using SimGrid.Core;
using SimGrid.Models;
using SimGrid.Models.CompositeQuantile;
using SimGrid.Models.NetworkRegression;
using SimGrid.Models.NetworkRegression.Generators;

namespace SimGrid.Benchmarks;

/// <summary>The least ESS for each CPU second of a whole fit at the defaults, beside the paper's sampler.</summary>
internal static class MixingBenchmark
{
    private const int DataSets = 3;

    public static void Quantiles(TextWriter output)
    {
        var samples = Samples(seed => new SpatiotemporalGenerator().Generate(new() { TestPerCell = 0 }, Fits.Stream(seed)));
        foreach (var levels in new[] { 9, 1 })
        {
            var settings = new CompositeQuantileParameters { Levels = levels };
            var paper = settings with { Priors = Priors.Paper, Sampler = SpatiotemporalAlgorithm.Paper };
            Compare(output, $"levels: {levels}", new CompositeQuantileModel(), samples, settings, paper);
        }

        var mean = new SpatiotemporalParameters();
        var meanOfPaper = mean with { Priors = Priors.Paper, Sampler = SpatiotemporalAlgorithm.Paper };
        Compare(output, "the mean", new SpatiotemporalMeanModel(), samples, mean, meanOfPaper);
    }

    public static void Network(TextWriter output)
    {
        var samples = Samples(seed => new StreetNetworkGenerator().Generate(new(), Fits.Stream(seed)));
        foreach (var lambda in new[] { 0.1, 0.01 })
        {
            var settings = new NetworkRegressionParameters
            {
                Priors = Priors.Paper,
                Inference = NetworkInference.Gibbs,
                MaxRank = 100,
                ZoneRanks = [100, 1, 1, 1],
                LambdaZone = lambda,
            };
            var paper = settings with { Sampler = NetworkAlgorithm.Paper };
            Compare(output, $"zone rank 100, lambda_zone: {lambda}", new NetworkRegressionModel(), samples, settings, paper);
        }
    }

    private static List<Sample> Samples(Func<int, Sample> draw) => [.. Enumerable.Range(101, DataSets).Select(draw)];

    private static void Compare(TextWriter output, string name, IModel model, List<Sample> samples, object ours, object paper)
    {
        output.WriteLine(name);

        // The first fit pays for compiling, and for what fits share.
        Fit(model, samples[0], ours);
        var runs = samples.ConvertAll(sample => (Ours: Fit(model, sample, ours), Paper: Fit(model, sample, paper)));
        var rate = Describe(output, "default", runs.ConvertAll(run => run.Ours));
        var baseline = Describe(output, "paper", runs.ConvertAll(run => run.Paper));
        output.WriteLine($"  {rate / baseline:F1} times the paper's");
    }

    private static double Describe(TextWriter output, string name, List<Run> runs)
    {
        var rate = runs.Sum(run => run.Ess) / runs.Sum(run => run.Seconds);
        var sizes = string.Join(", ", runs.Select(run => $"{run.Ess:F0}"));
        output.WriteLine($"  {name}: {runs.Average(run => run.Seconds):F2} s a fit, worst R-hat {runs.Max(run => run.Rhat):F3}, "
            + $"least ESS {sizes}, or {rate:F1} a second");
        return rate;
    }

    private static Run Fit(IModel model, Sample sample, object settings)
    {
        var started = Environment.CpuUsage.TotalTime;
        var fit = model.Start(sample.Data, settings, new FitContext(Fits.Stream(2))).Complete();
        return new Run((Environment.CpuUsage.TotalTime - started).TotalSeconds, fit.Figure("rhat"), fit.Figure("ess"));
    }

    private sealed record Run(double Seconds, double Rhat, double Ess);
}
