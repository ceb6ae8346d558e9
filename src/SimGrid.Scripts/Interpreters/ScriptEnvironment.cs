using System.Globalization;

namespace SimGrid.Scripts.Interpreters;

/// <summary>The environment variables that an interpreter starts with.</summary>
internal static class ScriptEnvironment
{
    private static readonly string[] ThreadCounts =
    [
        "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "BLIS_NUM_THREADS", "VECLIB_MAXIMUM_THREADS",
        "NUMEXPR_NUM_THREADS", "RCPP_PARALLEL_NUM_THREADS", "NUMBA_NUM_THREADS", "POLARS_MAX_THREADS", "RAYON_NUM_THREADS",
        "R_DATATABLE_NUM_THREADS", "TF_NUM_INTRAOP_THREADS", "TF_NUM_INTEROP_THREADS",
    ];

    private static readonly string[] Secrets =
        ["SIMGRID_CLUSTER", "SIMGRID_TLS", "PGPASSWORD", "PGPASSFILE", "PGSSLKEY", "PGSSLPASSWORD"];

    private static readonly string[] LibraryPaths = ["R_LIBS", "R_LIBS_USER", "R_LIBS_SITE", "PYTHONPATH"];

    private static readonly string[] OfMachine =
        ["HOME", "USERPROFILE", "HOSTNAME", "COMPUTERNAME", "USER", "PATH", "PWD", "TMPDIR", "TMP", "TEMP", "LC_ALL", "R_HOME"];

    private static readonly string[] OfJobs = ["SIMGRID_", "SLURM_", "PBS_", "LSB_", "SGE_"];

    /// <summary>Whether a variable is set here, or differs from one machine or job to the next whatever the study is.</summary>
    public static bool IsOfMachine(string name) =>
        ThreadCounts.Concat(Secrets).Concat(LibraryPaths).Concat(OfMachine).Contains(name)
        || Array.Exists(OfJobs, start => name.StartsWith(start, StringComparison.Ordinal));

    public static void Set(IDictionary<string, string?> variables, Scratch scratch, ScriptSet scripts)
    {
        foreach (var name in ThreadCounts)
        {
            variables[name] = "1";
        }

        foreach (var name in Secrets)
        {
            variables.Remove(name);
        }

        variables.Remove(Language.SessionVariable);
        foreach (var name in LibraryPaths)
        {
            if (variables.TryGetValue(name, out var list) && !string.IsNullOrEmpty(list))
            {
                var folders = list.Split(Path.PathSeparator).Select(folder => Resolved(folder, scripts.Home));
                variables[name] = string.Join(Path.PathSeparator, folders);
            }
        }

        // R starts with little room for small objects, and a batch of data sets would have it collect garbage all the time.
        variables.TryAdd("R_NSIZE", "2000000");
        variables["SIMGRID_SEED"] = (scripts.Seed % int.MaxValue).ToString(CultureInfo.InvariantCulture);
        variables["SIMGRID_HOST"] = scratch.Host;
        variables["TMPDIR"] = scratch.Temporary;
        if (OperatingSystem.IsWindows())
        {
            variables["TMP"] = scratch.Temporary;
            variables["TEMP"] = scratch.Temporary;
        }

        // The order of text and of Python's sets must not depend on the machine or the run.
        variables["PYTHONHASHSEED"] = "0";
        variables["PYTHONUTF8"] = "1";
        SetLocale(variables);
    }

    private static void SetLocale(IDictionary<string, string?> variables)
    {
        if (!OperatingSystem.IsWindows())
        {
            variables["LC_ALL"] = OperatingSystem.IsMacOS() ? "en_US.UTF-8" : "C.UTF-8";
            return;
        }

        // Windows has no C.UTF-8, and LC_ALL=C would take UTF-8 from R.
        variables.Remove("LC_ALL");
        variables["LC_COLLATE"] = "C";
        variables["LC_TIME"] = "C";
    }

    // From where the command ran, or else from the study's folder. R itself expands what starts with ~, % or $.
    private static string Resolved(string folder, StudyHome? home)
    {
        if (folder.Length == 0 || Path.IsPathRooted(folder) || folder[0] is '~' or '%' or '$' || folder == "NULL")
        {
            return folder;
        }

        var here = Path.GetFullPath(folder);
        return Path.Exists(here) || home is null ? here : Path.GetFullPath(folder, home.Folder);
    }
}
