using System.Diagnostics;
using SimGrid.Models.NetworkRegression.Generators;
using SimGrid.Numerics.Dense;
using SimGrid.Numerics.Glm;
using SimGrid.Numerics.Graphs;
using SimGrid.Numerics.Random;

namespace SimGrid.Benchmarks;

/// <summary>The eigenbasis and one IRLS step at the scale of a city, beside SciPy and OpenBLAS.</summary>
internal static class KernelBenchmark
{
    private const int Rows = 12_763, Columns = 300, Pairs = 200;

    public static void Run(TextWriter output)
    {
        output.WriteLine($"SciPy and OpenBLAS:\n{PythonBaseline.Run("network.py", "time")}\nSimGrid:");
        var random = Fits.Stream(1);
        var path = Repository.Shared(Montreal.IslandFile);
        var network = File.Exists(path)
            ? Montreal.Island(path)
            : new StreetNetworkGenerator().Generate(new() { Segments = 16_066, NonResidential = 0 }, random).Data.Network!;
        var times = Times(3, () => Eigenbasis.Smallest(network, Pairs));
        output.WriteLine($"{Pairs} eigenpairs of {network.NodeCount} segments: {times[0]:F2} s at first, then {times[^1]:F2} s");

        var x = new Matrix(Rows, Columns);
        for (var i = 0; i < x.Values.Length; i++)
        {
            x.Values[i] = random.Normal();
        }

        var gram = Times(15, () => Products.Gram(x, [])).Order().ElementAt(7);
        output.WriteLine(
            $"X'WX, {Rows} x {Columns}: {1000 * gram:F1} ms, {Rows * Columns * (Columns + 1.0) / gram / 1e9:F0} GFLOP/s");

        var penalty = new Matrix(Columns, Columns);
        Enumerable.Range(0, Columns).ToList().ForEach(i => penalty[i, i] = 1);
        var glm = new PenalisedGlm(CanonicalLink.Log, x, penalty, new double[Rows]);
        var counts = new GlmRows(
            [.. Enumerable.Range(0, Rows).Select(_ => random.Poisson(1))], [.. Enumerable.Repeat(1.0, Rows)]);
        var step = Times(15, () => Irls.Step(glm, counts, glm.At(new double[Columns]))).Order().ElementAt(7);
        output.WriteLine($"one IRLS step, {Rows} x {Columns}: {1000 * step:F1} ms");
    }

    private static double[] Times(int repeats, Func<object> work) => [.. Enumerable.Range(0, repeats).Select(_ =>
    {
        var started = Stopwatch.GetTimestamp();
        work();
        return Stopwatch.GetElapsedTime(started).TotalSeconds;
    })];
}
