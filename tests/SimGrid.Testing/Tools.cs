using SimGrid.Scripts.Interpreters;

namespace SimGrid.Testing;

/// <summary>Programs that some tests need. Where one is absent, they skip visibly.</summary>
public static class Tools
{
    private const string SystemPython = "/usr/bin/python3";

    /// <summary>
    /// The one that SIMGRID_PYTHON names, or else the system's. Debian's packages are installed for that, which need not be the
    /// first on the PATH.
    /// </summary>
    public static string Python { get; } = Environment.GetEnvironmentVariable("SIMGRID_PYTHON") ?? SystemPython;

    /// <summary>Has the program start that Python too, where there is one.</summary>
    public static void UsePython()
    {
        if (File.Exists(Python))
        {
            Environment.SetEnvironmentVariable("SIMGRID_PYTHON", Python);
        }
    }

    public static string Require(string program) =>
        Language.OnPath(program) is var path && path is null ? Skip($"Needs {program} on the PATH.")
            : path;

    /// <summary>The output of a command that only checks for something.</summary>
    public static async Task<string> Require(string what, params string[] command) =>
        File.Exists(command[0]) && await Child.Run(command) is { Code: 0 } found ? found.Out.Trim() : Skip($"Needs {what}.");

    private static string Skip(string reason)
    {
        Assert.Skip(reason);
        return reason;
    }
}
