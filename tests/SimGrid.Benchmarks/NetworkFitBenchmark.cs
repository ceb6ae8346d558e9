using SimGrid.Core;
using SimGrid.Models;
using SimGrid.Models.NetworkRegression;
using SimGrid.Models.NetworkRegression.Generators;

namespace SimGrid.Benchmarks;

/// <summary>Network regression on an invented town of Boston's size, in CPU time.</summary>
internal static class NetworkFitBenchmark
{
    private const int Boston = 12_763, Allston = 1278;

    private static readonly NetworkRegressionParameters _paper = new() { Priors = Priors.Paper };

    private static readonly NetworkRegressionParameters _gibbs =
        _paper with { Inference = NetworkInference.Gibbs, Sampler = NetworkAlgorithm.Paper, Chains = 1, Thin = 1 };

    public static void Run(TextWriter output)
    {
        output.WriteLine("Upton and Carvalho report 21 minutes for EM, and 6.9 s a sweep, at this size on an Apple M2.");
        var city = Town(Boston);
        var seconds = Timed(() => SharedWork.Eigenbasis(city.Network!, 200)).Seconds;
        output.WriteLine($"{Boston:N0} segments, 200 eigenvectors: {seconds:F1} s");
        var rich = new StreetNetworkParameters
        {
            Segments = Boston,
            HotShare = 0.5,
            HotLevel = 2,
            Rank = 60,
            Lambda = 0.1,
            Dispersion = 0,
        };
        foreach (var (name, data) in new[] { ("simulation B", city), ("large zones, effects of rank 60", Town(rich)) })
        {
            (var fit, seconds) = Timed(() => Start(data, _paper).Complete());
            output.WriteLine($"  {name}: rank selection and EM {seconds:F1} s, {Ranks(fit)}; "
                + $"a sweep {SweepMilliseconds(data, AtRanksOf(fit), 100):F1} ms");
        }

        var large = _gibbs with { Ranks = [100, 100, 99, 1] };
        output.WriteLine($"  a sweep with 300 coefficients at each level: {SweepMilliseconds(city, large, 100):F1} ms, "
            + $"or {SweepMilliseconds(city, large with { Metric = LangevinMetric.Position }, 10):F0} ms with metric position");
        output.WriteLine($"  peak memory: {PeakMegabytes():F0} MB");
    }

    /// <summary>Run by itself, as the peak memory is the process's.</summary>
    public static void Scale(TextWriter output)
    {
        var settings = _paper with { MaxRank = 40 };
        Start(Town(Allston), settings).Complete();
        output.WriteLine(
            $"max_rank {settings.MaxRank}; memory is the peak above the {PeakMegabytes():F0} MB that a small fit takes");
        var floor = PeakMegabytes();
        foreach (var segments in new[] { Boston, 10 * Boston })
        {
            var data = Town(segments);
            var basis = Timed(() => SharedWork.Eigenbasis(data.Network!, settings.MaxRank)).Seconds;
            var (fit, seconds) = Timed(() => Start(data, settings).Complete());
            var sweep = SweepMilliseconds(data, _gibbs with { MaxRank = settings.MaxRank, Ranks = [20, 10, 10, 1] }, 50);
            output.WriteLine(
                $"{segments,7:N0} segments: eigenbasis {basis:F1} s, rank selection and EM {seconds:F1} s ({Ranks(fit)}), "
                + $"a sweep with 41 coefficients at each level {sweep:F1} ms, {PeakMegabytes() - floor:F0} MB");
        }
    }

    private static DataSet Town(int segments) => Town(new StreetNetworkParameters { Segments = segments });

    private static DataSet Town(StreetNetworkParameters plan) => new StreetNetworkGenerator().Generate(plan, Fits.Stream(1)).Data;

    private static NetworkRegressionParameters AtRanksOf(FitResult fit) =>
        _gibbs with { Ranks = RanksOf(fit, "rank"), ZoneRanks = RanksOf(fit, "zone_rank") };

    private static IChain Start(DataSet data, NetworkRegressionParameters settings) =>
        new NetworkRegressionModel().Start(data, settings, new FitContext(Fits.Stream(2)));

    private static double SweepMilliseconds(DataSet data, NetworkRegressionParameters settings, int sweeps)
    {
        // The cost of a sweep does not depend on how near the mode it starts.
        var chain = Start(data, settings with { MaxEmIterations = 2 });
        while (!(chain.Progress > 0))
        {
            chain.Advance();
        }

        var before = Swept();
        var started = Environment.CpuUsage.TotalTime;
        while (Swept() < before + sweeps)
        {
            chain.Advance();
        }

        return (Environment.CpuUsage.TotalTime - started).TotalMilliseconds / (Swept() - before);

        double Swept() => Math.Round(chain.Progress!.Value * settings.Sweeps);
    }

    private static int[] RanksOf(FitResult fit, string name) => [.. fit.Named(name).Values.Select(rank => (int)rank)];

    private static string Ranks(FitResult fit) =>
        $"ranks {string.Join(' ', RanksOf(fit, "rank"))}, zone ranks {string.Join(' ', RanksOf(fit, "zone_rank"))}"
        + string.Concat(fit.Warnings.Select(warning => $"; {warning}"));

    private static double PeakMegabytes() => System.Diagnostics.Process.GetCurrentProcess().PeakWorkingSet64 / 1e6;

    private static (T Result, double Seconds) Timed<T>(Func<T> work)
    {
        var started = Environment.CpuUsage.TotalTime;
        return (work(), (Environment.CpuUsage.TotalTime - started).TotalSeconds);
    }
}
