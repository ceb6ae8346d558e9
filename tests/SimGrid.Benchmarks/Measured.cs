using System.Diagnostics;

namespace SimGrid.Benchmarks;

/// <summary>What one use of the real program cost, from its start to its exit.</summary>
internal sealed record Measured(double Seconds, double CpuSeconds, double PeakMegabytes, string Output)
{
    public static Measured SimGrid(params string[] arguments)
    {
        var start = new ProcessStartInfo("dotnet", [Path.Combine(AppContext.BaseDirectory, "simgrid.dll"), .. arguments])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        var clock = Stopwatch.StartNew();
        using var process = Process.Start(start)!;
        var output = process.StandardOutput.ReadToEndAsync();
        var error = process.StandardError.ReadToEndAsync();
        var peak = 0L;
        var cpu = TimeSpan.Zero;
        while (!process.WaitForExit(25))
        {
            try
            {
                // The system keeps the peak, so polling can only miss the last 25 ms.
                process.Refresh();
                peak = Math.Max(peak, process.PeakWorkingSet64);
                cpu = process.TotalProcessorTime;
            }
            catch (Exception exited) when (exited is InvalidOperationException or System.ComponentModel.Win32Exception)
            {
                // It ended between the two calls.
            }
        }

        return process.ExitCode == 0
            ? new Measured(clock.Elapsed.TotalSeconds, cpu.TotalSeconds, peak / 1e6, output.Result)
            : throw new InvalidOperationException($"simgrid {string.Join(' ', arguments)} failed:\n{error.Result}");
    }
}
