using System.Diagnostics;
using System.Globalization;
using SimGrid.Scripts.Interpreters;

namespace SimGrid.Benchmarks;

/// <summary>Users' own R and Python code, run by SimGrid and by the loop that they would write, as whole commands.</summary>
internal static class ScriptBenchmark
{
    private const int BareLoop = 0;
    private const int Repeats = 2;

    private static readonly string Scripts = Path.Combine(AppContext.BaseDirectory, "Scripts");

    public static void Cheap(TextWriter output)
    {
        const int Rows = 50;
        const int Replications = 200_000;
        output.WriteLine($"{Replications:N0} replications of n = {Rows}; the best of {Repeats} runs each, in seconds");
        foreach (var (language, peer) in new[] { (Language.R, "future_lapply"), (Language.Python, "joblib") })
        {
            var bare = OwnLoop(language, Rows, Replications, BareLoop).Seconds;
            output.WriteLine($"{language.Name}, a bare loop: {bare:F1} ({bare / Replications * 1e6:F0} µs a replication)");
            foreach (var workers in new[] { 1, 2 })
            {
                var (own, ours) = Best(
                    () => OwnLoop(language, Rows, Replications, workers), () => Run(language, Rows, Replications, workers));
                output.WriteLine(
                    $"{language.Name}, --workers {workers}: {peer} {own.Seconds:F1}, SimGrid {ours.Seconds:F1}, "
                    + $"ratio {ours.Seconds / own.Seconds:F2}");
            }
        }
    }

    public static void Large(TextWriter output)
    {
        const int Rows = 1_000_000;
        const int Replications = 150;
        var (own, ours) = Best(
            () => OwnLoop(Language.R, Rows, Replications, BareLoop), () => Run(Language.R, Rows, Replications, workers: 1));
        output.WriteLine($"{Replications} replications of n = {Rows:N0} in R, on one worker; the best of {Repeats} runs each");
        output.WriteLine($"lapply: {own.Seconds:F1} s, and R's peak is {own.PeakMegabytes:F0} MB");
        output.WriteLine($"SimGrid: {ours.Seconds:F1} s, and R's peak is {ours.PeakMegabytes:F0} MB");
        output.WriteLine($"ratio {ours.Seconds / own.Seconds:F2}");
    }

    // In turns, so that a slow spell of the machine hits both.
    private static (Cost Own, Cost Ours) Best(Func<Cost> own, Func<Cost> ours)
    {
        var pairs = Enumerable.Range(0, Repeats).Select(_ => (Own: own(), Ours: ours())).ToList();
        return (pairs.MinBy(pair => pair.Own.Seconds).Own, pairs.MinBy(pair => pair.Ours.Seconds).Ours);
    }

    private static string FileOf(string name, Language language) => name + (language == Language.R ? ".R" : ".py");

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    private static Cost Run(Language language, int rows, int replications, int workers)
    {
        using var folder = new ScratchFolder();
        var script = FileOf("slope", language);
        var watchesMemory = rows > replications;
        File.Copy(Path.Combine(Scripts, script), folder.At(script));
        var study = folder.Write("study.yaml", $$"""
            name: slope
            replications: {{replications}}
            data: { script: {{script}}, n: {{rows}} }
            methods:
              own: { script: {{script}}, memory: {{watchesMemory}} }
            """);
        var run = Measured.SimGrid("run", study, "--out", folder.At("out"), "--workers", $"{workers}");
        return new Cost(run.Seconds, watchesMemory ? PeakOfInterpreter(folder.At("out")) : double.NaN);
    }

    private static double PeakOfInterpreter(string results)
    {
        var rows = Measured.SimGrid("export", results, "--table", "estimates").Output.Split('\n').Select(row => row.Split(','));
        var estimate = Array.IndexOf(rows.First(), "estimate");
        return rows.Where(row => row.Contains("peak_mb")).Max(row => Number(row[estimate]));
    }

    private static Cost OwnLoop(Language language, int rows, int replications, int workers)
    {
        var program = language.Program ?? throw new InvalidOperationException($"This needs {language.Name}.");
        var start = new ProcessStartInfo(program, [FileOf("own_loop", language), $"{rows}", $"{replications}", $"{workers}"])
        {
            WorkingDirectory = Scripts,
            RedirectStandardOutput = true,
        };
        start.Environment["OPENBLAS_NUM_THREADS"] = "1";
        var clock = Stopwatch.StartNew();
        using var process = Process.Start(start)!;
        var peak = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return process.ExitCode == 0
            ? new Cost(clock.Elapsed.TotalSeconds, peak.Length > 0 ? Number(peak) : double.NaN)
            : throw new InvalidOperationException($"The loop in {language.Name} failed. It needs future.apply, or joblib.");
    }

    private sealed record Cost(double Seconds, double PeakMegabytes);
}
