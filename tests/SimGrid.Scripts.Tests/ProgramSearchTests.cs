using SimGrid.Scripts.Interpreters;

namespace SimGrid.Scripts.Tests;

/// <summary>Where interpreters are looked for, in folders laid out as on each system.</summary>
public class ProgramSearchTests : Workspace
{
    private readonly Dictionary<string, string> _variables = [];

    private ProgramSearch OnWindows => new(_variables.GetValueOrDefault, onWindows: true);

    private ProgramSearch OnUnix => new(_variables.GetValueOrDefault, onWindows: false);

    [Fact]
    public void The_stores_stub_is_passed_over_and_its_real_python_is_not()
    {
        var alias = Install("WindowsApps/python3.exe");
        var real = Install("Python312/python.exe");
        SetPath("WindowsApps", "Python312");
        Assert.Equal(real, OnWindows.Find(Language.Python));

        Install("WindowsApps/PythonSoftwareFoundation.Python.3.12_abc/python3.exe");
        Assert.Equal(alias, OnWindows.Find(Language.Python));
    }

    [Fact]
    public void A_virtual_environment_comes_first_on_windows_and_python3_elsewhere()
    {
        var own = Install("venv/python.exe");
        Install("system/python3.exe");
        Install("venv/python");
        var third = Install("system/python3");
        SetPath("venv", "system");
        Assert.Equal(own, OnWindows.Find(Language.Python));
        Assert.Equal(third, OnUnix.Find(Language.Python));
    }

    [Fact]
    public void R_is_sought_on_the_path_then_in_its_home_then_in_the_latest_installation()
    {
        _variables["ProgramFiles"] = At("Program Files");
        _variables["LOCALAPPDATA"] = At("Local");
        Install("Program Files/R/R-4.9.1/bin/Rscript.exe");
        Install("Program Files/R/R-5.0.0/uninstalled");
        var latest = Install("Local/Programs/R/R-4.10.0/bin/Rscript.exe");
        Assert.Equal(latest, OnWindows.Find(Language.R));

        _variables["R_HOME"] = At("home");
        Assert.Equal(Install("home/bin/Rscript.exe"), OnWindows.Find(Language.R));
        Assert.Equal(Install("home/bin/Rscript"), OnUnix.Find(Language.R));

        _variables["PATH"] = $"\"{At("my tools")}\"";
        Assert.Equal(Install("my tools/Rscript.exe"), OnWindows.Find(Language.R));
    }

    [Fact]
    public void A_named_interpreter_is_the_only_one_tried()
    {
        var named = Install("tools/pypy.exe");
        Install("tools/python.exe");
        SetPath("tools");
        _variables["SIMGRID_PYTHON"] = "pypy.exe";
        Assert.Equal(named, OnWindows.Find(Language.Python));

        _variables["SIMGRID_PYTHON"] = "pyhton";
        Assert.Null(OnWindows.Find(Language.Python));
        Assert.Equal("SIMGRID_PYTHON names pyhton, but there is no such program", OnWindows.WhyNotFound(Language.Python));
    }

    private string Install(string file)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(At(file))!);
        return Path.GetFullPath(Write(file, ""));
    }

    private void SetPath(params string[] folders) => _variables["PATH"] = string.Join(Path.PathSeparator, folders.Select(At));
}
