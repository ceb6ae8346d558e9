using System.Text.Json;
using Microsoft.Extensions.Hosting;
using SimGrid.Grains.Contracts;
using SimGrid.Grains.Databases;
using SimGrid.Grains.Heads;
using SimGrid.Grains.Hosting;
using SimGrid.Grains.Scheduling;
using SimGrid.Storage.Cluster;
using SimGrid.Studies.Planning;

namespace SimGrid.Grains.Cluster;

internal sealed record IsolatedJobRequest(RunningStudy Study, Work Work);

/// <summary>The child process of <see cref="CrashIsolation"/>. It commits each fit of its job before the next begins.</summary>
public static class IsolatedJob
{
    private static readonly TimeSpan GracePeriod = TimeSpan.FromSeconds(10);

    public static async Task Run(ClusterAddress cluster, Catalog catalog, TextReader input, CancellationToken stop)
    {
        using var store = new DatabaseStore(cluster, catalog, _ => { });
        await Run(store, input, stop);
    }

    public static async Task Run(Ticket ticket, Catalog catalog, TextReader input, CancellationToken stop)
    {
        using var host = Silos.EmptyBuilder()
            .UseOrleans(silo => HeadLink.Configure(silo.WithGrains(new OpenStudies(), telemetry: null), ticket))
            .Build();
        await host.StartAsync(stop);
        await Run(new HeadStore(new HeadLink(ticket, host.Services, _ => { }), catalog), input, stop);
    }

    // The input gives the job on one line, and ends when the job is to stop.
    private static async Task Run(IStudyStore store, TextReader input, CancellationToken stop)
    {
        var (running, work) = JsonSerializer.Deserialize<IsolatedJobRequest>(input.ReadLine() ?? "")!;
        var toldToStop = Calls.OnOwnThread(input.ReadToEnd).WaitAsync(stop);
        var attempt = CrashIsolation.AttemptOf(running.Run, Attempt.NoSilo, work);
        using var pool = new ComputePool(1);

        // The hub may be away for good, and this process must end with its worker.
        var opening = Calls.OnOwnThread(() => store.Open(running, pool));
        if (await Task.WhenAny(opening, toldToStop) != opening)
        {
            return;
        }

        var study = await opening;
        study.Checkpointed = () => store.Attempts.ForgetCrashes(attempt, keep: CrashIsolation.CrashesToIsolate);
        var done = Task.Run(() => FitByFit(study, work), CancellationToken.None);
        if (await Task.WhenAny(done, toldToStop) != done)
        {
            await study.Interrupt().EndsWithin(GracePeriod);
        }

        await Calls.OnOwnThread(study.Dispose).EndsWithin(GracePeriod);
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
        if (work is FoldOrder order)
        {
            return order.Folds.Select(fold => order with { Folds = [fold] });
        }

        var block = (Block)work;
        return new WorkRun(study, block).Lacking(block)
            .Select(fit => block with { First = fit.Replication, Last = fit.Replication, Methods = [block.Methods[fit.Place]] });
    }
}
