using System.Diagnostics;
using SimGrid.Cli.Output;
using SimGrid.Cli.Sessions;
using SimGrid.Grains.Contracts;
using SimGrid.Grains.Hosting;
using SimGrid.Inputs.Messages;
using SimGrid.Reports.Summaries;
using SimGrid.Scripts;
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
        var before = Checked(request.Compare(), interruption.Token);
        terminal.Note(Phrases.Size(layout, request.Selection, before));
        foreach (var line in Phrases.Changes(before))
        {
            terminal.Note(line);
        }

        using var warnings = new RunWarnings(terminal, request.Folder);
        Adopt(before);
        using var ledger = request.Folder.Open();
        request.Session?.TellRevision(ledger.RevisionId);
        if (before.Outdated > 0)
        {
            var hint = terminal.Hints.Revision(request.Folder.Location, ledger.Revision - 1);
            terminal.Note($"This is revision {ledger.Revision}. The results before it stay readable: {hint}");
        }

        var tables = new TablePublisher(writer, ledger);
        UnlessHeld(() => writer.WriteManifest(ledger));
        UnlessHeld(tables.Renew);
        using var halt = new RunHalt(request, ledger, interruption.Token);
        halt.Look();
        if (before.Unfinished.Count > 0 && !halt.Token.IsCancellationRequested)
        {
            using var publishing = new BackgroundPublisher(tables);
            warnings.WatchFailures();
            if (cluster is null)
            {
                await ComputeHere(before, head, warnings, halt);
            }
            else
            {
                await cluster.Compute(warnings, halt);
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
        halt.Look();
        var showsTables = after.IsComplete && !terminal.IsSession && !halt.Token.IsCancellationRequested;
        var hasScript = request.Plan.ForSummaries.Code is not null;
        using var summary = showsTables ? new ClosingSummary(request.Folder, startsAhead: !hasScript, after.Total) : null;
        tables.Publish(unfinishedToo: true, CancellationToken.None);
        halt.ThrowIfHalted();
        if (!after.IsComplete)
        {
            warnings.ShowFindings(ledger);
            return cluster is { GoesOn: true } ? LeftRunning(cluster) : Interrupted(after, cluster);
        }

        if (hasScript)
        {
            StoreMeasures(ledger, interruption.Token);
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

    // Nothing has been stored yet, so a study that fails a check leaves the folder as it was.
    private StudyChanges Checked(StudyChanges changes, CancellationToken interruption)
    {
        var plan = request.Plan;
        if (changes.OtherVersions is { Description: not null } versions && changes.Unfinished.Count > 0
            && request.Cluster is null)
        {
            using var ledger = request.Folder.Open();
            versions.Confirm(plan, ledger, changes.LeavingCells, interruption);
        }

        if (request.Session is not { } session || session.CheckTime == TimeSpan.Zero || !plan.HasScripts)
        {
            return changes;
        }

        if (changes.Unfinished.Count > 0)
        {
            plan.StartInterpreters(request.Workers);
        }

        var stale = new SessionCheck(request, session, terminal, interruption).Run(changes);
        return stale is [] ? changes : (request with { Renewal = request.Renewal with { StaleMethods = stale } }).Compare();
    }

    private void StoreMeasures(LedgerReader ledger, CancellationToken interruption)
    {
        using var scripts = new SummaryScripts { Waiting = terminal.Note, Cancellation = interruption };
        StoredMeasures? measures = null;
        try
        {
            ledger.InSnapshot(() => measures = scripts.Measure(request.Plan, ResultSet.Of(new StudyResults(ledger))));
        }
        catch (InputException error)
        {
            // The script was edited or broke during the run, whose fits are all there.
            terminal.Warn($"the summary's script did not load: {error.Problems[0].Message}");
            return;
        }

        var troubles = measures!.Summaries.Values.SelectMany(each => each.Troubles);
        if (troubles.Select(SessionNeed.In).OfType<SessionNeed>().Distinct().ToList() is [_, ..] needs)
        {
            throw SessionLink.AskFor(request.Session, needs, request.Plan.Layout.Name);
        }

        writer.WriteMeasures(ledger.Revision, measures);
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

        var study = request.ToStore();
        writer.Adopt(study, request.Plan.Inputs, changes);
        if (!request.IsResumed)
        {
            OwnFolders.Add(request.Folder, study);
        }

        if (request.Session is { } session)
        {
            writer.WriteSessionStudy(session.Study);
        }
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

    private async Task ComputeHere(StudyChanges changes, HeadRun? head, RunWarnings warnings, RunHalt halt)
    {
        using var display = new ProgressDisplay(terminal, request.Progress, changes, request.Plan.Layout);
        var work = StudyWork.Of(changes, request.Selection);
        await new LocalRun(request.Plan, writer, request.Workers, head?.Head).Run(work, Report, halt.Token);
        writer.WriteProgress(new LiveProgress(Running: 0, SecondsLeft: 0));

        void Report(StudyProgress progress)
        {
            halt.LookIfDue();
            head?.ShowNews(display, warnings);
            warnings.ShowNews(display);
            display.Show(progress);
            writer.WriteProgress(new LiveProgress(progress.Running, progress.SecondsLeft));
        }
    }
}
