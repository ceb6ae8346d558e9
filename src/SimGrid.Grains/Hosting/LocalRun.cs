using System.Diagnostics;
using Microsoft.Extensions.DependencyInjection;
using SimGrid.Results;
using SimGrid.Studies;

namespace SimGrid.Grains;

/// <summary>Runs a study's missing fits on an embedded silo.</summary>
public static class LocalRun
{
    private static readonly TimeSpan ReportEvery = TimeSpan.FromMilliseconds(200);

    // A fit that does not reach its next step by then is left behind, and runs again next time.
    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(5);

    /// <summary>Returns when the work is done or interrupted. Whatever <paramref name="report"/> was told is durable.</summary>
    /// <exception cref="StorageException">The ledger failed.</exception>
    public static async Task Run(
        Plan plan, FolderWriter folder, StudyWork work, int threads, Action<StudyProgress> report, CancellationToken interruption)
    {
        using var study = new OpenStudy(plan, folder);
        using var pool = new ComputePool(threads);
        using var host = await EmbeddedSilo.Start(study, pool);
        try
        {
            var grain = host.Services.GetRequiredService<IGrainFactory>().GetGrain<IStudyGrain>("study");
            await grain.Start(work);
            Stopwatch? stopping = null;
            StudyProgress progress;
            do
            {
                if (interruption.IsCancellationRequested)
                {
                    await grain.Interrupt();
                }

                progress = await Calls.Persist(() => grain.Watch(ReportEvery));
                report(progress);
                stopping ??= study.Interruption.IsCancellationRequested ? Stopwatch.StartNew() : null;
            }
            while (!progress.Ended && !(stopping?.Elapsed > Grace));

            if (progress.Fault is not null)
            {
                throw new StorageException(progress.Fault);
            }
        }
        finally
        {
            // Grains hold nothing that is not in the ledger, so the silo need not stop gracefully.
            study.Interrupt();
            await host.StopAsync(new CancellationToken(canceled: true));
        }
    }
}
