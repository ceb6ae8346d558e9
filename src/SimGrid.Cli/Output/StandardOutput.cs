using Microsoft.Win32.SafeHandles;

namespace SimGrid.Cli.Output;

internal static class StandardOutput
{
    private const int BrokenPipe = 32;

    /// <summary>
    /// The console's own stream hides a closed pipe, so <c>export | head</c> would read a whole ledger for nothing.
    /// </summary>
    public static Stream Open()
    {
        if (OperatingSystem.IsWindows() || !Console.IsOutputRedirected)
        {
            return Console.OpenStandardOutput();
        }

        // A FileStream keeps its own offset in a file, and so would overwrite standard error after 2>&1.
        var stream = new FileStream(new SafeFileHandle(1, ownsHandle: false), FileAccess.Write, bufferSize: 0);
        return stream.CanSeek ? Console.OpenStandardOutput() : stream;
    }

    public static bool WasClosed(Exception error) => error is IOException { HResult: BrokenPipe };
}
