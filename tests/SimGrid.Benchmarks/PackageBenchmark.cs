using System.Diagnostics;
using System.Globalization;
using SimGrid.Rig;

namespace SimGrid.Benchmarks;

/// <summary>Benchmarks that run in sessions of R and Python.</summary>
internal static class PackageBenchmark
{
    private const int Rounds = 5;
    private const string Python = "/usr/bin/python3";

    private const string MillionEstimates =
        "{ name: many, replications: 1000000, data: { generator: linear }, methods: { ols: { model: ols } } }";

    /// <summary>What the packages add to the program's own time.</summary>
    public static void Run(TextWriter output)
    {
        using var folder = new ScratchFolder();
        var environment = Installed(folder, Python);
        (string Name, string[] Command)[] sessions =
        [
            ("R", [.. environment, "Rscript", Script("session.R")]),
            ("Python", [.. environment, Python, "-B", Script("session.py")]),
        ];

        var many = folder.At("many");
        Measured.SimGrid("run", folder.Write("many.yaml", MillionEstimates), "--out", many);
        string[] export = [Child.Executable, "export", many, "--table", "estimates", "--typed", folder.At("typed")];
        var exported = Median(_ => Seconds(export));
        output.WriteLine($"Baseline, the program's export of a million fits' estimates: {exported:F2} s");
        foreach (var (name, session) in sessions)
        {
            var inSession = Median(round => OwnSeconds([.. session, "run", folder.At($"{name}{round}")]));
            var study = folder.At($"{name}0/study/study.yaml");
            string[] program = [.. environment, Child.Executable, "run", study, "--out"];
            var alone = Median(round => Seconds([.. program, folder.At($"{name}-alone{round}")]));
            var read = Median(_ => OwnSeconds([.. session, "read", many]));
            output.WriteLine($"{name}: run_study {inSession:F2} s, the program alone {alone:F2} s; estimates {read:F2} s");
        }
    }

    /// <summary>A tuned lasso study on two workers, beside cv.glmnet under future.apply.</summary>
    public static void Lasso(TextWriter output)
    {
        using var folder = new ScratchFolder();
        string[] session = [.. Installed(folder, Python), "OPENBLAS_NUM_THREADS=1", "Rscript", Script("lasso.R")];
        output.WriteLine($"{"replications",12}{"SimGrid",9}{"cv.glmnet",11}{"ratio",7}");
        foreach (var replications in new[] { "200", "1000", "3000" })
        {
            var own = OwnSeconds([.. session, "simgrid", folder.At(replications), replications]);
            var baseline = OwnSeconds([.. session, "future", "", replications]);
            output.WriteLine($"{replications,12}{own,9:F1}{baseline,11:F1}{own / baseline,7:F2}");
        }
    }

    /// <summary>The regret of each search, beside Optuna's. SIMGRID_PYTHON must name a Python that has Optuna.</summary>
    public static void Searches(TextWriter output)
    {
        using var folder = new ScratchFolder();
        var python = Environment.GetEnvironmentVariable("SIMGRID_PYTHON") ?? Python;
        output.Write(Say([.. Installed(folder, python), python, "-B", Script("searches.py"), folder.At("out")]));
    }

    // The start of a command that finds both packages.
    private static string[] Installed(ScratchFolder folder, string python)
    {
        var library = Directory.CreateDirectory(folder.At("library")).FullName;
        Say("cp", "-R", Path.Combine(Repository.Root, "src/r"), folder.At("sources"));
        Say("env", "SIMGRID_NO_PROGRAM=1", "R", "CMD", "INSTALL", "-l", library, folder.At("sources"));
        return
        [
            "env", $"SIMGRID_PROGRAM={Child.Executable}", $"R_LIBS={library}",
            $"PYTHONPATH={Path.Combine(Repository.Root, "src/python")}", $"SIMGRID_PYTHON={python}",
        ];
    }

    private static string Script(string name) => Path.Combine(AppContext.BaseDirectory, "Scripts", name);

    private static double Median(Func<int, double> measure) =>
        Enumerable.Range(0, Rounds).Select(measure).Order().ElementAt(Rounds / 2);

    private static string Say(params string[] command) => Child.Succeed(command).GetAwaiter().GetResult();

    private static double OwnSeconds(string[] command) =>
        double.Parse(Say(command).Trim().Split('\n')[^1], CultureInfo.InvariantCulture);

    private static double Seconds(params string[] command)
    {
        var clock = Stopwatch.StartNew();
        Say(command);
        return clock.Elapsed.TotalSeconds;
    }
}
