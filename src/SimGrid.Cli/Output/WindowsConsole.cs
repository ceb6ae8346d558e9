using System.Runtime.InteropServices;
using System.Text;

namespace SimGrid.Cli.Output;

/// <summary>By default Windows writes text in an old code page, and prints escape sequences as they stand.</summary>
internal static class WindowsConsole
{
    private const int StandardError = -12;
    private const uint ProcessEscapes = 4;

    /// <summary>Sets up standard error, and returns the encoding for standard output.</summary>
    public static Encoding Prepare()
    {
        // With this encoding alone, .NET writes Unicode to a console and leaves the console's code page as it is.
        Console.OutputEncoding = Encoding.Unicode;
        var error = new StreamWriter(Console.OpenStandardError(), EncodingFor(Console.IsErrorRedirected));
        error.AutoFlush = true;
        error.NewLine = "\n";
        Console.SetError(error);
        return EncodingFor(Console.IsOutputRedirected);
    }

    /// <summary>Returns whether the console of standard error can now redraw a line.</summary>
    public static bool AllowEscapes()
    {
        var console = GetStdHandle(StandardError);
        return GetConsoleMode(console, out var mode) && SetConsoleMode(console, mode | ProcessEscapes);
    }

    private static Encoding EncodingFor(bool isRedirected) =>
        isRedirected ? new UTF8Encoding(false) : new UnicodeEncoding(bigEndian: false, byteOrderMark: false);

    [DllImport("kernel32")]
    private static extern nint GetStdHandle(int which);

    [DllImport("kernel32")]
    private static extern bool GetConsoleMode(nint console, out uint mode);

    [DllImport("kernel32")]
    private static extern bool SetConsoleMode(nint console, uint mode);
}
