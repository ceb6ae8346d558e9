using System.IO.Compression;

namespace SimGrid.Packages.Tests.Installing;

/// <summary>A Windows of the tests' own, with simgrid.exe and the programs that SimGrid.StandIn plays.</summary>
public sealed class Wine(string prefix, string program)
{
    private static readonly string[] StandIns = ["reader", "terminal", "keyboard", "Rscript", "python"];

    public string Prefix => prefix;

    /// <summary>The folder of simgrid.exe.</summary>
    public string Program => program;

    public static async Task<Wine> Start(string folder, string archive)
    {
        ZipFile.ExtractToDirectory(archive, Path.Combine(folder, "unpacked"));

        // Named as in an installation of R, for the test that finds one.
        var program = Path.Combine(folder, "bin");
        Directory.Move(Assert.Single(Directory.GetDirectories(Path.Combine(folder, "unpacked"))), program);
        foreach (var name in StandIns)
        {
            File.Copy(Path.Combine(program, "simgrid.exe"), Path.Combine(program, $"{name}.exe"));
        }

        // Wine's services would keep the outputs of the first command open. They end by themselves if the tests are killed.
        var wine = new Wine(Directory.CreateDirectory(Path.Combine(folder, "prefix")).FullName, program);
        using var boot = new Child(wine.Variables(), "sh", "-c", "exec >/dev/null 2>&1; wineserver -p300 && wine wineboot -i");
        (await boot.End()).Expect(0);
        return wine;
    }

    /// <summary>A path of Linux as Windows programs see it.</summary>
    public static string PathOf(string path) => "Z:" + path.Replace('/', '\\');

    public string Exe(string name) => PathOf(Path.Combine(program, $"{name}.exe"));

    public Child Start(Dictionary<string, string> variables, params string[] command) =>
        new(Variables().Concat(variables).ToDictionary(), ["wine", .. command]);

    public async Task<Outcome> Run(params string[] command)
    {
        using var child = Start([], command);
        return await child.End();
    }

    /// <summary>Ends the programs of this prefix alone.</summary>
    public async Task Stop()
    {
        using var server = new Child(Variables(), "sh", "-c", "wineserver -k; wineserver -w");
        await server.End();
    }

    private Dictionary<string, string> Variables() => new()
    {
        ["WINEPREFIX"] = prefix,
        ["WINEDEBUG"] = "-all",
        ["WINEDLLOVERRIDES"] = "mscoree=b;mshtml=;winemenubuilder.exe=",
        ["DISPLAY"] = "",
        ["SIMGRID_PYTHON"] = "",
        ["LC_ALL"] = "C.UTF-8",
        ["DOTNET_EnableWriteXorExecute"] = "0",
        ["DOTNET_STARTUP_HOOKS"] = PathOf(Path.Combine(AppContext.BaseDirectory, "SimGrid.StandIn.dll")),
    };
}
