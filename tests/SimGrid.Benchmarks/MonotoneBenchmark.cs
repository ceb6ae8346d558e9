using SimGrid.Core;
using SimGrid.Models;
using SimGrid.Models.Monotone;
using SimGrid.Models.Monotone.Generators;
using SimGrid.Numerics;
using SimGrid.Numerics.Chains;

namespace SimGrid.Benchmarks;

/// <summary>
/// The paper's sampler on five pairs of surfaces, beside a twin that recomputes everything, and then how fast each sampler
/// mixes. All in CPU time.
/// </summary>
internal static class MonotoneBenchmark
{
    private const double AuthorsRate = 15_000;

    private static readonly int[] MixingSeeds = [31, 32, 33, 34];

    public static void Run(TextWriter output)
    {
        Iterations(output);
        Mixing(output);
    }

    private static void Iterations(TextWriter output)
    {
        var shapes = ReferencePairs.Shapes;
        var paths = Array.ConvertAll(shapes, shape => Repository.Shared(ReferencePairs.PathOf(shape)));
        var isReference = paths.All(File.Exists);
        var data = isReference ? Array.ConvertAll(paths, ReferencePairs.Read) : Array.ConvertAll(shapes, ReferencePairs.Simulate);
        output.WriteLine(isReference ? "Data: ../shared/data/monotone" : "Data: simulated, as ../shared is absent");
        output.WriteLine($"The authors' C++ runs {AuthorsRate:N0} iterations/s where the NumPy baseline takes 15 ms a sweep.");
        output.WriteLine($"NumPy baseline here: {PythonBaseline.QuantileSweep()}");
        foreach (var omega in new double[] { 0, 1000 })
        {
            var settings = ReferencePairs.Settings(omega) with { Sampler = MonotoneAlgorithm.Paper };
            Start(data[0], settings).Complete();
            double sampling = 0, finishing = 0;
            var mad = new double[2];
            foreach (var (shape, set) in shapes.Zip(data))
            {
                var chain = Start(set, settings);
                var started = Seconds();
                while (chain.Advance())
                {
                }

                var sampled = Seconds();
                var fit = chain.Finish();
                var finished = Seconds();
                sampling = sampling + sampled - started;
                finishing = finishing + finished - sampled;
                var first = ReferencePairs.Mad(fit, shape, 0);
                var second = ReferencePairs.Mad(fit, shape, 1);
                mad[0] += first / shapes.Length;
                mad[1] += second / shapes.Length;
                output.WriteLine(
                    $"  {shape,-15} {settings.Iterations / (sampled - started),10:N0} iterations/s, mad {first:F3}, {second:F3}");
            }

            var rate = shapes.Length * settings.Iterations / sampling;
            var (bytes, naiveRate) = Loop(data[0], settings);
            output.WriteLine(
                $"omega {omega}: {rate:N0} iterations/s ({rate / AuthorsRate:F1} x the authors' stated rate), "
                + $"naive twin {naiveRate:N0}; {bytes} bytes allocated in the loop; "
                + $"summary {1000 * finishing / shapes.Length:F0} ms");
            var authors = $" (authors {ReferencePairs.AuthorsMad(omega, 0):F4}, {ReferencePairs.AuthorsMad(omega, 1):F4})";
            output.WriteLine($"omega {omega}: mad {mad[0]:F4}, {mad[1]:F4}{(isReference ? authors : "")}");
        }
    }

    private static void Mixing(TextWriter output)
    {
        output.WriteLine("Four chains on smooth-same, at default settings:");
        var logGain = 0.0;
        foreach (var seed in MixingSeeds)
        {
            var paper = LeastEssRate(MonotoneAlgorithm.Paper, seed, output);
            var multiscale = LeastEssRate(MonotoneAlgorithm.Multiscale, seed, output);
            output.WriteLine($"  seed {seed}: {multiscale / paper:F1} x the paper's least ESS/s");
            logGain += Math.Log(multiscale / paper) / MixingSeeds.Length;
        }

        output.WriteLine($"Least ESS/s: {Math.Exp(logGain):F1} x the paper's algorithm's (geometric mean)");
    }

    private static double LeastEssRate(MonotoneAlgorithm sampler, int seed, TextWriter output)
    {
        var random = Fits.Stream(seed);
        var data = new MonotonePairGenerator().Generate(new() { Shape = PairShape.SmoothSame }, random).Data;
        var started = Seconds();
        var chain = new MonotoneChain(new MonotoneProblem(data, new() { Sampler = sampler, Chains = 4 }), new FitContext(random));
        var fit = chain.Complete();
        var seconds = Seconds() - started;

        var monitored = chain.Summary().Monitored();
        var diagnostics = monitored.Select(quantity => ChainDiagnostics.Of(quantity.Chains)).OfType<ChainDiagnostics>();
        var medianRhat = Quantiles.OfSorted([.. diagnostics.Select(quantity => quantity.Rhat).Order()], 0.5);
        var ess = fit.Figure("ess");
        output.WriteLine(
            $"  seed {seed}, {sampler,-10} {seconds,5:F1} s, R-hat worst {fit.Figure("rhat"):F3}, median {medianRhat:F3}, "
            + $"least ESS {ess:F0}, {ess / seconds:F2}/s");
        return ess / seconds;
    }

    private static double Seconds() => Environment.CpuUsage.TotalTime.TotalSeconds;

    private static IChain Start(DataSet data, MonotoneParameters settings) =>
        new MonotoneModel().Start(data, settings, new FitContext(Fits.Stream(1)));

    // The bytes that 100,000 iterations allocate, and the rate of the naive twin from where they end.
    private static (long Bytes, double NaiveRate) Loop(DataSet data, MonotoneParameters settings)
    {
        var problem = new MonotoneProblem(data, settings);
        var random = Fits.Stream(2);
        var sampler = new MonotoneSampler(problem, random);
        var bytes = GC.GetAllocatedBytesForCurrentThread();
        while (sampler.Iteration < 100_000)
        {
            sampler.Iterate();
        }

        bytes = GC.GetAllocatedBytesForCurrentThread() - bytes;
        var started = Seconds();
        var proposals = 0;
        var box = problem.Cube.Spaces.Whole;
        for (; Seconds() - started < 1; proposals++)
        {
            var region = proposals % 2;
            var move = default(Move);
            var surface = sampler.Surfaces[region];
            var variance = sampler.Likelihoods[region].Variance;
            var marks = Mark.All(surface, 2);
            var other = Mark.All(sampler.Surfaces[1 - region], 2);
            double LogPosterior(List<Mark> own) =>
                NaiveSurfaces.LogLikelihood(data.Rows, region, own, ResponseFamily.Gaussian, 0, variance)
                - (settings.Omega is > 0 and var omega ? omega * NaiveSurfaces.Discrepancy(own, other, box, box, settings) : 0);
            if (problem.Moves[region].Propose(surface, random, ref move)
                && random.Uniform()
                    < move.Ratio * Math.Exp(LogPosterior(NaiveSurfaces.After(marks, move, 2)) - LogPosterior(marks)))
            {
                surface.Apply(move);
            }
        }

        return (bytes, proposals / 2.0 / (Seconds() - started));
    }
}
