using System.Reflection;

namespace SimGrid.Cli;

internal static class ThisProgram
{
    /// <summary>The words that start this very program again.</summary>
    public static string[] Command => Path.GetFileNameWithoutExtension(Environment.ProcessPath) == "dotnet"
        ? [Environment.ProcessPath!, Assembly.GetEntryAssembly()!.Location]
        : [Environment.ProcessPath!];
}
