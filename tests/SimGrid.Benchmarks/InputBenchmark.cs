using System.Globalization;
using SimGrid.Numerics.Random;

namespace SimGrid.Benchmarks;

/// <summary>The cost of users' tables, through the real program.</summary>
internal static class InputBenchmark
{
    public static void Tables(TextWriter output)
    {
        using var folder = new ScratchFolder();
        var study = folder.Write("study.yaml",
            "{ name: a, data: { file: t.csv, response: y, covariates: [x], region: id }, methods: { m: { model: ols } } }");
        foreach (var rows in new[] { 500_000, 5_000_000 })
        {
            var random = Fits.Stream(1);
            File.WriteAllLines(folder.At("t.csv"), Enumerable.Range(0, rows)
                .Select(row => string.Create(CultureInfo.InvariantCulture,
                    $"{row % 3000:D5},{random.Normal():F6},{random.Normal():F6},note")).Prepend("id,x,y,unused"));
            var run = Measured.SimGrid("plan", study, "--out", folder.At("out"));
            output.WriteLine(
                $"{rows:N0} rows, {new FileInfo(folder.At("t.csv")).Length / 1e6:F0} MB: planned in {run.Seconds:F1} s and "
                + $"{run.PeakMegabytes:F0} MB");
        }
    }
}
