namespace SimGrid.Benchmarks;

/// <summary>How well the folds of a single tuned fit fill two cores, beside the same fit on one.</summary>
internal static class TuningBenchmark
{
    private const string Study = """
        name: tuning
        data: { generator: monotone-pair, shape: smooth-same }
        methods:
          ego:
            model: monotone
            bounds: [0, 2]
            iterations: 300000
            omega: { tune: ego, folds: 10, repeats: 5, max_evaluations: 10, with: { iterations: 50000, burn_in: 25000 } }
        """;

    public static void Run(TextWriter output)
    {
        using var folder = new ScratchFolder();
        var study = folder.Write("study.yaml", Study);
        output.WriteLine($"{"workers",7}{"seconds",9}{"CPU seconds",13}{"busy",7}");
        foreach (var workers in new[] { 1, 2 })
        {
            var run = Measured.SimGrid("run", study, "--out", folder.At($"{workers}"), "--workers", $"{workers}");
            output.WriteLine($"{workers,7}{run.Seconds,9:F1}{run.CpuSeconds,13:F1}{run.CpuSeconds / run.Seconds / workers,7:P0}");
        }
    }
}
