using System.ComponentModel;
using System.Diagnostics;
using SimGrid.Inputs.Messages;
using SimGrid.Scripts.Interpreters;

namespace SimGrid.Cli.Slurm;

/// <param name="State">As squeue spells it, such as PENDING.</param>
/// <param name="Reason">Why it waits, or why it ended.</param>
/// <param name="Script">The file that it was submitted as.</param>
internal sealed record SlurmJob(string Id, string State, string Reason, string Script)
{
    private static readonly string[] Ends =
        ["COMPLETED", "CANCELLED", "FAILED", "TIMEOUT", "PREEMPTED", "NODE_FAIL", "BOOT_FAIL", "DEADLINE", "OUT_OF_MEMORY"];

    public bool HasEnded => Ends.Contains(State);

    public bool IsRunning => State is "RUNNING" or "COMPLETING";

    /// <summary>Slurm has put it back because it could not be started, and will not try again.</summary>
    public bool IsStuck => Reason.Contains("launch failed", StringComparison.Ordinal);
}

/// <summary>One of Slurm's commands failed.</summary>
internal sealed class SlurmException(string message) : Exception(message);

/// <summary>Slurm's commands. Each argument is passed as it is, with no shell between.</summary>
internal static class SlurmQueue
{
    private static readonly TimeSpan Timeout = TimeSpan.FromMinutes(2);

    // A head that is a job itself has variables that describe its own allocation, which its workers must not take for theirs.
    private static readonly string[] KeptVariables = ["SLURM_CONF", "SLURM_CONF_SERVER", "SLURM_JWT", "SLURM_CLUSTERS"];

    /// <exception cref="InputException">This machine cannot submit jobs.</exception>
    public static void Require(Place place)
    {
        if (Array.Find(["sbatch", "squeue", "scancel"], command => Language.OnPath(command) is null) is { } lacking)
        {
            throw new InputException(
                place,
                $"{lacking} is not on the PATH. Run this on the cluster's login node, or use --listen and start the workers");
        }
    }

    /// <summary>Returns the job's id.</summary>
    public static string Submit(IEnumerable<string> options, string script)
    {
        // A site's wrapper may print more, and a federation adds the cluster's name.
        var printed = Run("sbatch", ["--parsable", .. options, script]);
        var ids = printed.Split('\n', StringSplitOptions.TrimEntries).Select(line => line.Split(';')[0]);
        return ids.LastOrDefault(id => id.Length > 0 && id.All(char.IsAsciiDigit))
            ?? throw new SlurmException($"sbatch gave no job's number, but: {printed.Trim()}");
    }

    /// <summary>This user's jobs, with those that ended in the last few minutes.</summary>
    public static List<SlurmJob> Jobs()
    {
        var own = $"--user={Environment.UserName}";
        var printed = Run("squeue", ["--noheader", "--all", "--states=all", own, "--format=%i|%T|%r|%o"]);
        var rows = printed.Split('\n').Select(line => line.Split('|', 4)).Where(cells => cells.Length == 4);
        return [.. rows.Select(cells => new SlurmJob(cells[0], cells[1], cells[2], cells[3]))];
    }

    public static void Cancel(IReadOnlyCollection<string> ids)
    {
        if (ids.Count > 0)
        {
            Run("scancel", ["--quiet", .. ids]);
        }
    }

    // The last three would change which jobs are listed or cancelled, or how many are submitted.
    private static bool IsMisleading(string variable) =>
        (variable.StartsWith("SLURM_", StringComparison.Ordinal) && !KeptVariables.Contains(variable))
        || variable.StartsWith("SQUEUE_", StringComparison.Ordinal)
        || variable.StartsWith("SCANCEL_", StringComparison.Ordinal)
        || variable is "SBATCH_ARRAY_INX" or "SBATCH_WAIT";

    private static string Run(string command, string[] arguments)
    {
        var start = new ProcessStartInfo(command, arguments)
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        foreach (var variable in start.Environment.Keys.Where(IsMisleading).ToList())
        {
            start.Environment.Remove(variable);
        }

        try
        {
            using var process = Process.Start(start)!;
            process.StandardInput.Close();
            var output = process.StandardOutput.ReadToEndAsync();
            var error = process.StandardError.ReadToEndAsync();
            if (!process.WaitForExit(Timeout))
            {
                process.Kill();
                throw new SlurmException($"{command} did not answer");
            }

            return process.ExitCode == 0 ? output.Result : throw new SlurmException(error.Result.Trim());
        }
        catch (Win32Exception error)
        {
            throw new SlurmException($"{command} cannot be started: {error.Message}");
        }
    }
}
