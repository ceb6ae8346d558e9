using System.Diagnostics;
using SimGrid.Cli.Output;
using SimGrid.Grains.Contracts;
using SimGrid.Grains.Hosting;
using SimGrid.Inputs.Messages;
using SimGrid.Storage.Folders;
using SimGrid.Storage.Ledgers;
using SimGrid.Storage.Results;
using SimGrid.Storage.Tables;

namespace SimGrid.Cli.Commands;

/// <summary>The course of <c>run</c> and <c>resume</c>: store the study, compute what is lacking, publish, summarise.</summary>
internal sealed class StudyRun(RunRequest request, FolderWriter writer, Terminal terminal)
{
    // After a run this long, the tables can take long enough to look like a hang.
    private static readonly TimeSpan LongRun = TimeSpan.FromSeconds(8);

    private string Folder => Phrases.Argument(request.Folder.Location);

    public async Task<ExitCode> Execute()
    {
        using var interruption = new Interruption();
        if (terminal.IsSession)
        {
            interruption.WatchInput();
        }

        var clock = Stopwatch.StartNew();
        var layout = request.Plan.Layout;
        using var cluster = request.Cluster is null ? null : new ClusterRun(request, writer, terminal);
        using var head = request.Head is null ? null : new HeadRun(request, terminal);
        var before = request.Compare();
        terminal.Note(Phrases.Size(layout, request.Selection, before));
        foreach (var line in Phrases.Changes(before))
        {
            terminal.Note(line);
        }

        using var warnings = new RunWarnings(terminal, request.Folder);
        warnings.ShowVersions(before);
        Adopt(before);
        using var ledger = request.Folder.Open();
        if (before.Outdated > 0)
        {
            var hint = terminal.Hints.Revision(request.Folder.Location, ledger.Revision - 1);
            terminal.Note($"This is revision {ledger.Revision}. The results before it stay readable: {hint}");
        }

        var tables = new TablePublisher(writer, ledger);
        UnlessHeld(() => writer.WriteManifest(ledger));
        UnlessHeld(tables.Renew);
        if (before.Unfinished.Count > 0 && !interruption.Token.IsCancellationRequested)
        {
            using var publishing = new BackgroundPublisher(tables);
            warnings.WatchFailures();
            if (cluster is null)
            {
                await ComputeHere(before, head, warnings, interruption.Token);
            }
            else
            {
                await cluster.Compute(warnings, interruption.Token);
            }

            warnings.ShowLastFailures();
        }
        else if (before.Unfinished.Count == 0)
        {
            head?.Head.EndTicket();
        }

        // Its jobs must not hold their nodes while the tables are written.
        head?.Dispose();
        if (clock.Elapsed > LongRun)
        {
            terminal.Note("Every finished fit is saved. Writing the tables.");
        }

        writer.WriteManifest(ledger);
        var after = new StudyChanges(layout, request.Selection, ledger);
        var showsTables = after.IsComplete && !terminal.IsSession;
        using var summary = showsTables ? new ClosingSummary(request.Plan, request.Folder, after.Total) : null;
        tables.Publish(unfinishedToo: true, CancellationToken.None);
        if (!after.IsComplete)
        {
            warnings.ShowFindings(ledger);
            return cluster is { GoesOn: true } ? LeftRunning(cluster) : Interrupted(after, cluster);
        }

        var duration = Phrases.Duration(clock.Elapsed.TotalSeconds);
        terminal.Note($"Finished in {duration}: {Phrases.Counts(after)}. The tables are in {request.Folder.Location}");
        interruption.Dispose();
        if (summary is null)
        {
            ledger.InSnapshot(() => ClosingSummary.ShowTroubles(terminal, request.Folder, new StudyResults(ledger)));
        }
        else
        {
            summary.Show(terminal);
        }

        return after.Failed > 0 ? ExitCode.FailedFits : ExitCode.Done;
    }

    // The run's end writes these files again, and fails if one is still held.
    private void UnlessHeld(Action write)
    {
        try
        {
            write();
        }
        catch (HeldFileException held)
        {
            terminal.Warn($"{held.Message}, so it is out of date. Close it before the run ends.");
        }
    }

    private void Adopt(StudyChanges changes)
    {
        if (changes.ForgetsCheckpoints)
        {
            using var stored = new FolderLedger(writer);
            stored.ForgetCheckpoints();
        }

        writer.Adopt(request.ToStore(), request.Plan.Inputs, changes);
    }

    private ExitCode LeftRunning(ClusterRun cluster)
    {
        var name = $"{Phrases.Argument(request.Plan.Layout.Name)} {cluster.Option}";
        terminal.Note($"The study goes on without this client. Follow it with: simgrid status {name}");
        terminal.Note($"Fetch its results with: simgrid pull {name} --out {Folder}");
        return request.Cluster!.Detach ? ExitCode.Done : ExitCode.Interrupted;
    }

    private ExitCode Interrupted(StudyChanges after, ClusterRun? cluster)
    {
        var resume = $"simgrid resume {Folder} {cluster?.Option}".TrimEnd();
        var howToGoOn = (terminal.IsSession, request.Head) switch
        {
            (true, _) => "The same call continues it.",
            (_, not null) => "The same command continues it.",
            _ => $"Continue with: {resume}",
        };
        terminal.Note($"Interrupted with {Phrases.Counts(after)}, {Wording.Number(after.New)} to go. {howToGoOn}");
        return ExitCode.Interrupted;
    }

    private async Task ComputeHere(StudyChanges changes, HeadRun? head, RunWarnings warnings, CancellationToken interruption)
    {
        using var display = new ProgressDisplay(terminal, request.Progress, changes, request.Plan.Layout);
        var work = StudyWork.Of(changes, request.Selection);
        await new LocalRun(request.Plan, writer, request.Workers, head?.Head).Run(work, Report, interruption);
        writer.WriteProgress(new LiveProgress(Running: 0, SecondsLeft: 0));

        void Report(StudyProgress progress)
        {
            head?.ShowNews(display, warnings);
            warnings.ShowNews(display);
            display.Show(progress);
            writer.WriteProgress(new LiveProgress(progress.Running, progress.SecondsLeft));
        }
    }
}
