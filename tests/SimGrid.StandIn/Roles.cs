using System.Diagnostics;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json;

namespace SimGrid.StandIn;

internal static class Roles
{
    private const uint ControlC = 0;

    /// <summary>Holds files open until it is killed. It creates <paramref name="sign"/> once it does.</summary>
    public static void Hold(string sign, FileAccess access, string[] files)
    {
        var held = files.Select(file => new FileStream(file, FileMode.Open, access, FileShare.ReadWrite)).ToList();
        File.WriteAllText(sign, "");
        Thread.Sleep(Timeout.Infinite);
        GC.KeepAlive(held);
    }

    /// <summary>Runs a command in a console of its own, and passes its standard error on.</summary>
    public static int OpenConsole(string[] command)
    {
        var start = new ProcessStartInfo(command[0], command[1..]) { CreateNoWindow = true, RedirectStandardError = true };
        using var process = Process.Start(start)!;
        process.StandardError.BaseStream.CopyTo(Console.OpenStandardError());
        process.WaitForExit();
        return process.ExitCode;
    }

    /// <summary>Runs a command, and sends Ctrl-C to every process of its console once <paramref name="cue"/> exists.</summary>
    public static int RunAndPressControlC(string cue, string[] command)
    {
        Console.CancelKeyPress += (_, key) => key.Cancel = true;
        using var process = Process.Start(command[0], command[1..]);
        while (!File.Exists(cue) && !process.HasExited)
        {
            Thread.Sleep(20);
        }

        Console.Error.WriteLine($"Ctrl-C reaches {GetConsoleProcessList(new uint[64], 64)} processes.");
        _ = GenerateConsoleCtrlEvent(ControlC, group: 0);
        process.WaitForExit();
        return process.ExitCode;
    }

    /// <summary>An interpreter that fails as it starts.</summary>
    public static int Complain()
    {
        Console.In.ReadToEnd();
        var words = $"Fatal error: café is closed\r\nI am {Environment.ProcessPath}\r\n";
        Console.OpenStandardError().Write(Encoding.UTF8.GetBytes(words));
        return 200;
    }

    /// <summary>
    /// A launcher, as in a virtual environment. It starts a child, and leaves its variables for the test to start Python with.
    /// </summary>
    public static void Launch()
    {
        var folder = Environment.GetEnvironmentVariable("STAND_IN_FOLDER")!;
        var own = Path.Combine(folder, $"{Environment.ProcessId}");
        Process.Start(Path.Combine(AppContext.BaseDirectory, "reader.exe"), [$"{own}.child", "Read"]);
        while (!File.Exists($"{own}.child"))
        {
            Thread.Sleep(20);
        }

        File.WriteAllText(own, JsonSerializer.Serialize(Environment.GetEnvironmentVariables()));
        File.Move(own, $"{own}.launch");
        Thread.Sleep(Timeout.Infinite);
    }

    [DllImport("kernel32")]
    private static extern int GetConsoleProcessList([Out] uint[] ids, int most);

    [DllImport("kernel32")]
    private static extern bool GenerateConsoleCtrlEvent(uint key, uint group);
}
