using System.Diagnostics;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using SimGrid.Grains.Contracts;
using SimGrid.Grains.Monitoring;
using SimGrid.Grains.Scheduling;
using SimGrid.Storage;
using SimGrid.Storage.Folders;
using SimGrid.Storage.Ledgers;
using SimGrid.Studies.Planning;

namespace SimGrid.Grains.Hosting;

/// <summary>Runs a study's missing fits on an embedded silo.</summary>
public static class LocalRun
{
    private const double BlockSeconds = 0.04;

    private static readonly TimeSpan ReportEvery = TimeSpan.FromMilliseconds(200);

    // A fit that does not reach its next step by then is left behind, and runs again next time.
    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(5);

    private static readonly Lazy<Task> Rehearsal = new(() => Task.Run(BuildUnusedSilo));

    /// <summary>Most of a silo's start goes on loading and compiling its code, which this has done in the background.</summary>
    public static void Rehearse() => Rehearsal.Value.Ignore();

    /// <summary>Returns when the work is done or interrupted. Whatever <paramref name="report"/> was told is durable.</summary>
    /// <exception cref="StorageException">The ledger failed.</exception>
    public static async Task Run(
        Plan plan, FolderWriter folder, StudyWork work, int threads, Action<StudyProgress> report, CancellationToken interruption)
    {
        plan.StartInterpreters((int)Math.Min(threads, work.ToDo.Sum()));
        using var pool = new ComputePool(threads);
        using var telemetry = new Telemetry(pool);
        using var ledger = new FolderLedger(folder);
        using var study = new OpenStudy(0, plan, ledger.Study, ledger, pool, BlockSeconds);
        var studies = new OpenStudies();
        studies.Add(study);
        using var host = await Silos.StartEmbedded(studies, telemetry);
        try
        {
            using var dispatcher = new Dispatcher(study, host.Services);
            dispatcher.Seats.Offer([new SiloRoom(dispatcher.Silo, threads, 0)]);
            await dispatcher.Grain.Start(work);
            var progress = await Follow(study, dispatcher.Grain, report, interruption);
            if (progress.Fault is not null)
            {
                throw new StorageException(progress.Fault);
            }
        }
        finally
        {
            // Grains hold nothing that is not in the ledger, so the silo need not stop gracefully.
            study.Interrupt().Ignore();
            await host.StopAsync(new CancellationToken(canceled: true));
        }
    }

    private static void BuildUnusedSilo()
    {
        using var host = Silos.BuildEmbedded(new OpenStudies(), telemetry: null);
        _ = host.Services.GetServices<IHostedService>();
    }

    // Returns the last progress: that of the study's end, or of the end of its grace after an interruption or a fault.
    private static async Task<StudyProgress> Follow(
        OpenStudy study, IStudyGrain grain, Action<StudyProgress> report, CancellationToken interruption)
    {
        var sinceStop = new Stopwatch();
        while (true)
        {
            var progress = await Calls.Persist(() => grain.Watch(ReportEvery), CancellationToken.None);
            report(progress);
            var mustStop = interruption.IsCancellationRequested || progress.Fault is not null;
            if (mustStop && !sinceStop.IsRunning)
            {
                sinceStop.Start();
                study.Interrupt().Ignore();
            }

            if (progress.Ended || sinceStop.Elapsed > Grace)
            {
                return progress;
            }
        }
    }
}
