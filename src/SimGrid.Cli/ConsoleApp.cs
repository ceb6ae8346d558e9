using System.Runtime.InteropServices;
using System.Text;
using SimGrid.Cli.Output;
using SimGrid.Studies.Planning;

namespace SimGrid.Cli;

/// <summary>Runs a command line against the real terminal.</summary>
internal static class ConsoleApp
{
    private const PosixSignal FileTooLarge = (PosixSignal)25;

    public static async Task<int> Run(Catalog catalog, string[] arguments)
    {
        // Going over a file-size limit should fail that write, as a full disk does, and not kill the process.
        using var sizeLimit = OperatingSystem.IsWindows()
            ? null
            : PosixSignalRegistration.Create(FileTooLarge, signal => signal.Cancel = true);
        var encoding = OperatingSystem.IsWindows() ? WindowsConsole.Prepare() : new UTF8Encoding(false);
        var output = new StreamWriter(StandardOutput.Open(), encoding, bufferSize: 1 << 16) { NewLine = "\n" };
        var terminal = new Terminal(output, Console.Error)
        {
            IsInteractive = !Console.IsErrorRedirected && CanRedraw(),
            Width = Console.IsOutputRedirected || Console.WindowWidth < 20 ? Terminal.DefaultWidth : Console.WindowWidth,
            Hints = Hints.FromEnvironment(),
        };
        return await new App(catalog, terminal).Run(arguments);
    }

    private static bool CanRedraw() =>
        OperatingSystem.IsWindows() ? WindowsConsole.AllowEscapes() : Environment.GetEnvironmentVariable("TERM") != "dumb";
}
