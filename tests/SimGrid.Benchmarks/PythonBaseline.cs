using System.Diagnostics;

namespace SimGrid.Benchmarks;

/// <summary>Runs the NumPy and SciPy reference scripts on one thread, where they and the system's Python are present.</summary>
internal static class PythonBaseline
{
    private const string Python = "/usr/bin/python3";

    public static string Run(string script, params string[] arguments)
    {
        var path = Repository.Shared($"reference/{script}");
        if (!File.Exists(path) || !File.Exists(Python))
        {
            return $"skipped: needs ../shared/reference/{script} and Python with SciPy and pandas";
        }

        var start = new ProcessStartInfo(Python, [path, .. arguments]) { RedirectStandardOutput = true };
        start.Environment["OPENBLAS_NUM_THREADS"] = "1";
        using var process = Process.Start(start)!;
        return process.StandardOutput.ReadToEnd().Trim() is { Length: > 0 } output ? output : "the script failed";
    }

    public static string QuantileSweep()
    {
        var output = Run("quantile.py", "9", "normal", "--sweeps", "300");
        return Array.Find(output.Split(' '), word => word.StartsWith("ms_per_sweep=", StringComparison.Ordinal)) ?? output;
    }
}
