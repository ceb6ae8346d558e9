using System.Diagnostics;
using SimGrid.Models;
using SimGrid.Models.CompositeQuantile;

namespace SimGrid.Benchmarks;

/// <summary>A sweep of the paper's composite quantile sampler at nine levels, beside the NumPy reference.</summary>
internal static class QuantileBenchmark
{
    public static void Run(TextWriter output)
    {
        SpatiotemporalDesign[] designs = [new(), new() { PerCell = 1500 }, new() { PerCell = 5000 },
            new() { Regions = 3000, Periods = 10, PerCell = 4, P = 4 }];
        foreach (var design in designs)
        {
            var data = new SpatiotemporalGenerator().Generate(design with { TestPerCell = 0 }, Fits.Stream(1)).Data;
            var paper = new CompositeQuantileParameters { Priors = Priors.Paper, Sampler = SpatiotemporalAlgorithm.Paper };
            var sampler = new SpatiotemporalSampler(new CellLayout(data), paper, basis: null, Fits.Stream(2));
            Milliseconds(sampler);

            // A shared machine's speed drifts, so the reference and the sampler take turns.
            for (var round = 0; round < (design == designs[0] ? 5 : 1); round++)
            {
                var reference = design == designs[0] ? $"; NumPy {PythonBaseline.QuantileSweep()}" : "";
                var bytes = GC.GetAllocatedBytesForCurrentThread();
                var sweep = Milliseconds(sampler);
                var allocated = GC.GetAllocatedBytesForCurrentThread() - bytes;
                output.WriteLine(
                    $"{data.Rows.Count:N0} rows, {design.P} covariates, {design.Regions:N0} regions x {design.Periods} periods: "
                    + $"{sweep:F2} ms a sweep, {1e6 * sweep / data.Rows.Count:F0} ns a row, {allocated} bytes allocated"
                    + reference);
            }
        }
    }

    private static double Milliseconds(SpatiotemporalSampler sampler)
    {
        var started = Stopwatch.GetTimestamp();
        var sweeps = 0;
        for (; Stopwatch.GetElapsedTime(started).TotalSeconds < 2; sweeps++)
        {
            sampler.Sweep();
        }

        return Stopwatch.GetElapsedTime(started).TotalMilliseconds / sweeps;
    }
}
