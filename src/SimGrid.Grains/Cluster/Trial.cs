using System.Text.Json;
using SimGrid.Grains.Contracts;
using SimGrid.Grains.Hosting;
using SimGrid.Grains.Scheduling;
using SimGrid.Storage.Cluster;
using SimGrid.Studies.Planning;

namespace SimGrid.Grains.Cluster;

internal sealed record TrialOrder(string Study, long Run, Work Work);

/// <summary>The child process of a <see cref="Quarantine"/>: one job, with each fit committed before the next begins.</summary>
public static class Trial
{
    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(10);

    /// <param name="orders">Gives the job on one line, and ends when the job is to stop.</param>
    public static async Task Run(ClusterAddress cluster, Catalog catalog, TextReader orders, CancellationToken stop)
    {
        var (name, run, work) = JsonSerializer.Deserialize<TrialOrder>(orders.ReadLine() ?? "")!;
        using var database = new ClusterDatabase(cluster, 2, _ => { }) { Patience = TimeSpan.MaxValue };
        var studies = new ClusterStudies(database);
        var attempts = new Attempts(database, run, "");
        if (studies.Get(name) is var stored && stored.Run != run)
        {
            return;
        }

        using var pool = new ComputePool(1);
        using var study = new OpenStudy(
            run, studies.Restore(studies.Stored(stored), catalog), studies.Ledger(stored), pool, Supervisor.BlockSeconds);
        study.Checkpointed = () => attempts.Forgive(Quarantine.AttemptOf(work), Quarantine.DeathsToSuspect);
        var done = FitByFit(study, work);
        if (await Task.WhenAny(done, Calls.Aside(orders.ReadToEnd).WaitAsync(stop)) != done)
        {
            await study.Interrupt().EndsWithin(Grace);
        }
    }

    private static async Task FitByFit(OpenStudy study, Work work)
    {
        IEnumerable<Work> pieces = work is not Block block ? [work] : new WorkRun(study, work).Lacking(block).Select(
            fit => block with { First = fit.Replication, Last = fit.Replication, Methods = [block.Methods[fit.Place]] });
        foreach (var piece in pieces)
        {
            if (await study.Start(piece, null).Ended is not { Stage: JobStage.Done, Fault: null })
            {
                return;
            }

            study.Checkpointed!();
        }
    }
}
