namespace SimGrid.Packages.Tests.Installing;

/// <summary>A user's own folder, outside the checkout, on a machine with R and Python and no .NET.</summary>
public abstract class UserWorkspace : ProcessWorkspace
{
    private const string SystemPython = "/usr/bin/python3";

    protected string Python => At("venv/bin/python");

    /// <summary>Runs a command with none of this process's variables, and with the system's programs except dotnet.</summary>
    protected Task<Outcome> AsUser(params string[] command)
    {
        var programs = At("programs");
        if (!Directory.Exists(programs))
        {
            Directory.CreateDirectory(programs);
            foreach (var file in Directory.GetFiles("/usr/bin").Where(file => Path.GetFileName(file) != "dotnet"))
            {
                File.CreateSymbolicLink(Path.Combine(programs, Path.GetFileName(file)), file);
            }
        }

        string[] variables = [$"PATH={programs}", $"HOME={Root}", $"R_LIBS={At("library")}", "LANG=C.UTF-8"];
        return Child.Run(["env", "-i", "-C", Root, .. variables, .. command]);
    }

    /// <summary>Runs a command where the SDK is.</summary>
    protected static Task<Outcome> AsBuilder(params string[] command) =>
        Child.Run(["env", "-u", "SIMGRID_NO_PROGRAM", "SIMGRID_QUICK_BUILD=1", .. command]);

    /// <summary>Returns the command that installs into a new virtual environment.</summary>
    protected async Task<string[]> PipInstall()
    {
        await Tools.Require("Python with pip, pandas and cloudpickle", SystemPython, "-c", "import pip, pandas, cloudpickle");
        await Child.Succeed(SystemPython, "-m", "venv", "--system-site-packages", "--without-pip", At("venv"));
        return [Python, "-m", "pip", "install", "--no-index", "--no-cache-dir", "--verbose"];
    }

    /// <summary>Returns the command that installs into a new library.</summary>
    protected async Task<string[]> RInstall()
    {
        await RequireR();
        return ["R", "CMD", "INSTALL", "--no-docs", "--no-byte-compile", "-l", Directory.CreateDirectory(At("library")).FullName];
    }

    protected static Task RequireR() => Tools.Require(
        "R with processx, jsonlite and testthat", Tools.Require("Rscript"), "-e",
        "find.package(c('processx', 'jsonlite', 'testthat'))");

    protected Task<Outcome> RunStudyInPython() => AsUser(Python, Write("mine.py", """
        import random, statistics, simgrid
        study = simgrid.run_study(
            generate=lambda params: {"data": [random.gauss(0, 1) for _ in range(params["n"])], "truth": {"mu": 0}},
            methods={"mean": lambda data: {"mu": statistics.fmean(data)}},
            grid={"n": [10, 20]}, replications=20, out="out")
        print(study.summary().to_csv())
        """));

    protected Task<Outcome> RunStudyInR() => AsUser("Rscript", Write("mine.R", """
        study <- simgrid::run_study(
          generate = function(params) list(data = rnorm(params$n), truth = list(mu = 0)),
          methods = list(mean = function(data) list(mu = mean(data))),
          grid = list(n = c(10, 20)), replications = 20, out = "out"
        )
        write.csv(summary(study))
        """));

    protected async Task AssertFinished(Outcome study)
    {
        study.Expect(0, "bias");
        Assert.Equal(40, (await Export("estimates")).Rows().Count);
    }
}
