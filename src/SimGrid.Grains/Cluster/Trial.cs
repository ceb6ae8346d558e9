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
        var stored = studies.Get(name);
        if (stored.Run != run)
        {
            return;
        }

        using var pool = new ComputePool(1);
        var description = studies.Stored(stored);
        var plan = studies.Restore(description, catalog);
        using var study = new OpenStudy(run, plan, description, studies.Ledger(stored), pool, Supervisor.BlockSeconds);
        study.Checkpointed = () => attempts.Forgive(Quarantine.AttemptOf(work), Quarantine.DeathsToSuspect);
        var done = FitByFit(study, work);
        var toldToStop = Calls.Aside(orders.ReadToEnd).WaitAsync(stop);
        if (await Task.WhenAny(done, toldToStop) != done)
        {
            await study.Interrupt().EndsWithin(Grace);
        }
    }

    private static async Task FitByFit(OpenStudy study, Work work)
    {
        foreach (var piece in Pieces(study, work))
        {
            var state = await study.Start(piece, trace: null).Ended;
            if (state is not { Stage: JobStage.Done, Fault: null })
            {
                return;
            }

            study.Checkpointed!();
        }
    }

    private static IEnumerable<Work> Pieces(OpenStudy study, Work work)
    {
        if (work is not Block block)
        {
            return [work];
        }

        return new WorkRun(study, block).Lacking(block)
            .Select(fit => block with { First = fit.Replication, Last = fit.Replication, Methods = [block.Methods[fit.Place]] });
    }
}
