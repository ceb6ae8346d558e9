using SimGrid.Scripts.Interpreters;

namespace SimGrid.Testing;

/// <summary>Programs that some tests need. Where one is absent, they skip visibly.</summary>
public static class Tools
{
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
