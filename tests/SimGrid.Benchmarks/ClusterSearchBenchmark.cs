using System.Diagnostics;
using SimGrid.Core;
using SimGrid.Models.SpatialClusters;
using static System.FormattableString;

namespace SimGrid.Benchmarks;

/// <summary>Times whole searches on one core, and the scoring of a particle against dense algebra.</summary>
internal static class ClusterSearchBenchmark
{
    private const int SparseRepeats = 200;

    public static void Run(TextWriter output)
    {
        var lattice = new LatticeClustersGenerator().Generate(new(), Fits.Stream(1));
        var levels = new SpatialClustersParameters { Trend = false };
        lattice.Data.Fit(levels); // warms up the compiler

        output.WriteLine("Spatial clusters: a search with 10 particles, then one scoring of its top particle without the cache");
        output.WriteLine(
            $"{"data",-28} {"no kicks, s",11} {"log posterior",14} {"search, s",10} {"log posterior",14} "
            + $"{"sparse, ms",11} {"dense, ms",10} {"difference",11}");
        Measure(output, "lattice 20 x 20", lattice.Data, levels);

        var path = Repository.Shared(Philadelphia.CrimeFile);
        if (!File.Exists(path))
        {
            output.WriteLine($"Philadelphia skipped: needs ../shared/{Philadelphia.CrimeFile}");
            return;
        }

        var city = new Philadelphia(path);
        foreach (var priors in Philadelphia.Priors)
        {
            Measure(output, $"Philadelphia {priors}", city.Data, Philadelphia.Settings(priors));
        }
    }

    private static void Measure(TextWriter output, string name, DataSet data, SpatialClustersParameters settings)
    {
        var (unkicked, climbs) = Time(() => data.Fit(settings with { Kicks = 0 }).Figure("log_posterior"));
        var (fit, search) = Time(() => data.Fit(settings));
        int[][] labels = [.. fit.Targets
            .Where(target => target.Kind == TargetKind.Partition)
            .Select(target => Array.ConvertAll(target.Values, label => (int)label))];
        var uncached = new ClusterPosterior(new Panel(data, settings.Trend), settings, cacheBytes: 0);
        var (score, sparse) = Time(() => Enumerable.Range(0, SparseRepeats).Max(_ => uncached.FromLabels(labels).LogPosterior));
        var (twin, dense) = Time(() => new DensePosterior(uncached, labels).LogPosterior);
        output.WriteLine(
            Invariant($"{name,-28} {climbs.TotalSeconds,11:F2} {unkicked,14:F2} ")
            + Invariant($"{search.TotalSeconds,10:F2} {score,14:F2} {sparse.TotalMilliseconds / SparseRepeats,11:F3} ")
            + Invariant($"{dense.TotalMilliseconds,10:F0} {Math.Abs(score - twin),11:0e0}"));
    }

    private static (T Result, TimeSpan Elapsed) Time<T>(Func<T> work)
    {
        var start = Stopwatch.GetTimestamp();
        return (work(), Stopwatch.GetElapsedTime(start));
    }
}
