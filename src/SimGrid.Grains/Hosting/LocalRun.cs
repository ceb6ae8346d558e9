using System.Diagnostics;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using SimGrid.Grains.Cluster;
using SimGrid.Grains.Contracts;
using SimGrid.Grains.Heads;
using SimGrid.Grains.Monitoring;
using SimGrid.Grains.Scheduling;
using SimGrid.Storage;
using SimGrid.Storage.Folders;
using SimGrid.Storage.Ledgers;
using SimGrid.Studies.Planning;

namespace SimGrid.Grains.Hosting;

/// <summary>
/// Runs a study's missing fits from a silo in this process: on its own threads, and as a head on its workers' too.
/// </summary>
/// <param name="head">Null if no worker may join.</param>
public sealed class LocalRun(Plan plan, FolderWriter folder, int threads, Head? head)
{
    private const double BlockSeconds = 0.04;

    private static readonly TimeSpan ReportEvery = TimeSpan.FromMilliseconds(200);

    private static readonly Lazy<Task> Preloading = new(() => Task.Run(BuildUnusedSilo));

    // A fit that does not reach its next step by then is left behind, and runs again next time.
    private TimeSpan GracePeriod => TimeSpan.FromSeconds(head is null ? 5 : 10);

    /// <summary>Most of a silo's start goes on loading and compiling its code, which this has done in the background.</summary>
    public static void Preload() => Preloading.Value.Ignore();

    /// <summary>Returns when the work is done or interrupted. Whatever <paramref name="report"/> was told is durable.</summary>
    /// <exception cref="StorageException">The ledger failed.</exception>
    public async Task Run(StudyWork work, Action<StudyProgress> report, CancellationToken interruption)
    {
        plan.StartInterpreters((int)Math.Min(threads, work.ToDo.Sum()));
        using var pool = new ComputePool(threads);
        using var telemetry = new Telemetry(pool);
        using var ledger = new FolderLedger(folder);
        var blockSeconds = head is null ? BlockSeconds : Supervisor.BlockSeconds;
        using var study = new OpenStudy(head?.Run ?? 0, plan, ledger.Study, ledger, pool, blockSeconds);
        var studies = new OpenStudies();
        studies.Add(study);
        using var host = head?.BuildSilo(studies, telemetry) ?? Silos.BuildEmbedded(studies, telemetry);
        await host.StartAsync(CancellationToken.None);
        var hasEndedStudy = false;
        try
        {
            using var dispatcher = new Dispatcher(study, host.Services) { GaveUp = silo => head?.NoteUnreachable(silo) };
            await (head?.Open(dispatcher, interruption) ?? Task.CompletedTask);
            OfferThreads(dispatcher);
            await dispatcher.Grain.Start(work);
            var progress = await Follow(study, dispatcher, report, interruption);
            if (progress.Fault is not null)
            {
                throw new StorageException(progress.Fault);
            }

            if (head is not null && !study.Interruption.IsCancellationRequested)
            {
                await head.EndStudy();
                hasEndedStudy = true;
            }
        }
        finally
        {
            // Grains hold nothing that is not in the ledger, so the silo need not stop gracefully.
            study.Interrupt().Ignore();
            await host.StopAsync(new CancellationToken(canceled: true));
        }

        if (hasEndedStudy && ledger.Study.Only.Count == 0)
        {
            // A worker that was given up goes on with a fit that is finished elsewhere, and saves it while the head listens.
            ledger.ForgetCheckpoints();
        }
    }

    private static void BuildUnusedSilo()
    {
        using var host = Silos.BuildEmbedded(new OpenStudies(), telemetry: null);
        _ = host.Services.GetServices<IHostedService>();
    }

    private void OfferThreads(Dispatcher dispatcher)
    {
        var capacities = head?.Capacities() ?? [];
        if (threads > 0)
        {
            capacities.Add(new SiloCapacity(dispatcher.Silo, threads, 0));
        }

        dispatcher.SetCapacities(capacities).Ignore();
    }

    // Returns the last progress: that of the study's end, or of the end of its grace after an interruption or a fault.
    private async Task<StudyProgress> Follow(
        OpenStudy study, Dispatcher dispatcher, Action<StudyProgress> report, CancellationToken interruption)
    {
        var sinceStop = new Stopwatch();
        while (true)
        {
            var progress = await Calls.Retry(() => dispatcher.Grain.Watch(ReportEvery), CancellationToken.None);
            report(progress);
            OfferThreads(dispatcher);
            var mustStop = interruption.IsCancellationRequested || progress.Fault is not null;
            if (mustStop && !sinceStop.IsRunning)
            {
                sinceStop.Start();
                study.Interrupt().Ignore();
            }

            if (progress.Ended || sinceStop.Elapsed > GracePeriod)
            {
                return progress;
            }
        }
    }
}
