namespace SimGrid.Packages.Tests;

internal static class RPackage
{
    /// <summary>Installs the checkout's R package without a program of its own, from a copy of its sources.</summary>
    public static async Task Install(string sources, string library)
    {
        const string needed = "find.package(c('processx', 'jsonlite'))";
        await Tools.Require("R with processx and jsonlite", Tools.Require("Rscript"), "-e", needed);
        await Child.Succeed("cp", "-R", Path.Combine(Repository.Root, "src/r"), sources);
        Directory.CreateDirectory(library);
        await Child.Succeed(
            "env", "SIMGRID_NO_PROGRAM=1", "R", "CMD", "INSTALL", "--no-docs", "--no-byte-compile", "-l", library, sources);
    }
}
