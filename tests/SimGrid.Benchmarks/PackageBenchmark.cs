using System.Diagnostics;
using System.Globalization;
using SimGrid.Rig;

namespace SimGrid.Benchmarks;

/// <summary>What the R and Python packages add to the program's own time.</summary>
internal static class PackageBenchmark
{
    private const int Rounds = 5;
    private const string Python = "/usr/bin/python3";

    private const string MillionEstimates =
        "{ name: many, replications: 1000000, data: { generator: linear }, methods: { ols: { model: ols } } }";

    public static void Run(TextWriter output)
    {
        using var folder = new ScratchFolder();
        var library = Directory.CreateDirectory(folder.At("library")).FullName;
        Say("cp", "-R", Path.Combine(Repository.Root, "src/r"), folder.At("sources"));
        Say("env", "SIMGRID_NO_PROGRAM=1", "R", "CMD", "INSTALL", "-l", library, folder.At("sources"));
        string[] environment =
        [
            "env", $"SIMGRID_PROGRAM={Child.Executable}", $"R_LIBS={library}",
            $"PYTHONPATH={Path.Combine(Repository.Root, "src/python")}", $"SIMGRID_PYTHON={Python}",
        ];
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
