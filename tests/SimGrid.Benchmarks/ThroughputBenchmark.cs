using System.Diagnostics;
using SimGrid.Models.Linear;
using SimGrid.Numerics.Random;

namespace SimGrid.Benchmarks;

/// <summary>What the runner adds to very cheap fits: whole commands, with start-up, commits, Parquet and the summary.</summary>
internal static class ThroughputBenchmark
{
    private const int Million = 1_000_000;

    public static void Run(TextWriter output)
    {
        using var folder = new ScratchFolder();
        var study = folder.Write("study.yaml", "name: a\ndata: { generator: linear, n: 50 }\nmethods: { ols: { model: ols } }");
        output.WriteLine($"{"",-40}{"seconds",9}{"fits/s/worker",15}{"peak MB",9}");
        var bare = BareLoop();
        output.WriteLine($"{"baseline: 1,000,000 fits, nothing stored",-40}{bare,9:F1}{Million / bare,15:N0}");
        foreach (var (fits, workers) in new[] { (Million / 10, 1), (Million, 1), (Million / 10, 2), (Million, 2) })
        {
            var results = folder.At($"{fits}-{workers}");
            var run = Measured.SimGrid(
                "run", study, "--out", results, "--replications", $"{fits}", "--workers", $"{workers}");
            var label = $"run {fits:N0}, --workers {workers}";
            output.WriteLine($"{label,-40}{run.Seconds,9:F1}{fits / run.Seconds / workers,15:N0}{run.PeakMegabytes,9:F0}");
            if (workers == 2)
            {
                var summary = Measured.SimGrid("summarize", results);
                output.WriteLine($"{$"summarize {fits:N0}",-40}{summary.Seconds,9:F1}{"",15}{summary.PeakMegabytes,9:F0}");
                var report = Measured.SimGrid("report", results);
                label = $"report {fits:N0}, a page of {new FileInfo(report.Output.Trim()).Length / 1e6:F1} MB";
                output.WriteLine($"{label,-40}{report.Seconds,9:F1}{"",15}{report.PeakMegabytes,9:F0}");
            }
        }
    }

    private static double BareLoop()
    {
        var generator = new LinearGenerator();
        var model = new OlsModel();
        var random = new RandomStream(1);
        var linear = new LinearParameters();
        var ols = new OlsParameters();
        var clock = Stopwatch.StartNew();
        for (var i = 0; i < Million; i++)
        {
            model.Start(generator.Generate(linear, random).Data, ols, new(random)).Finish();
        }

        return clock.Elapsed.TotalSeconds;
    }
}
