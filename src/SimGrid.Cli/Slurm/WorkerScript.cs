using SimGrid.Cli.Commands;
using SimGrid.Grains.Heads;
using SimGrid.Storage.Folders;

namespace SimGrid.Cli.Slurm;

/// <summary>The batch script of a study's workers, and the logs of its jobs.</summary>
internal sealed class WorkerScript(ResultsFolder folder)
{
    private const int MostLines = 12;
    private const string Threads = "${SLURM_CPUS_PER_TASK:-${SLURM_CPUS_ON_NODE:-1}}";

    private readonly string _folder = Path.GetFullPath(Path.Combine(folder.Location, "slurm"));

    /// <summary>Its path tells this folder's jobs from the user's others, those of an earlier head too.</summary>
    public string File => Path.Combine(_folder, "worker.sh");

    public void Write(Ticket ticket)
    {
        string[] worker = [.. ThisProgram.Command, WorkerCommand.Word, WorkerCommand.Join, ticket.File];

        // The script opens its own log, since sbatch would read patterns into the path.
        var script = $"""
            #!/bin/sh
            exec >>{ShellWords.Quote(_folder)}/"$SLURM_JOB_ID".log 2>&1
            exec {string.Join(' ', worker.Select(ShellWords.Quote))} --workers "{Threads}"

            """;
        Directory.CreateDirectory(_folder);
        System.IO.File.WriteAllText(File, script.ReplaceLineEndings("\n"));
    }

    public string LogOf(string job) => Path.Combine(_folder, $"{job}.log");

    /// <summary>The end of a job's log, from its error if it has one. Null if it wrote no log.</summary>
    public string? LogTail(string job)
    {
        // On NFS, listing the folder makes sure that a new file is seen.
        if (!Directory.EnumerateFiles(_folder, $"{job}.log").Any())
        {
            return null;
        }

        var lines = System.IO.File.ReadAllLines(LogOf(job));
        var errors = lines.SkipWhile(line => !line.StartsWith("error: ", StringComparison.Ordinal)).ToList();
        var shown = errors.Count > 0 ? errors.Take(MostLines) : lines.TakeLast(MostLines);
        return string.Join('\n', shown.Select(line => $"  {line}"));
    }
}
