using System.Diagnostics;
using SimGrid.Cli.Output;
using SimGrid.Grains.Contracts;
using SimGrid.Grains.Databases;
using SimGrid.Storage;
using SimGrid.Storage.Cluster;
using SimGrid.Storage.Folders;
using SimGrid.Storage.Ledgers;

namespace SimGrid.Cli.Commands;

/// <summary>Has a cluster compute what a folder lacks, and copies the results into the folder as they come.</summary>
internal sealed class ClusterRun : IDisposable
{
    private const int RestPerWork = 3;

    private static readonly TimeSpan LeastRest = TimeSpan.FromMilliseconds(300);
    private static readonly TimeSpan Unattended = TimeSpan.FromSeconds(10);

    private readonly RunRequest _request;
    private readonly FolderWriter _writer;
    private readonly Terminal _terminal;
    private readonly ClusterDatabase _database;
    private readonly ClusterStudies _studies;
    private readonly ClusterExchange _exchange;
    private readonly Submission _submission;

    /// <summary>Connects, and refuses what the cluster would, before the folder's study is changed.</summary>
    public ClusterRun(RunRequest request, FolderWriter writer, Terminal terminal)
    {
        _request = request;
        _writer = writer;
        _terminal = terminal;
        _database = ClusterOption.Connect(request.Cluster!.Address, terminal);
        _studies = new ClusterStudies(_database);
        _exchange = new ClusterExchange(_database, writer);
        _submission = new Submission(_database, request.Cluster.Tls);
        _submission.Check();
        _exchange.CheckFree(request.Plan, request.Only, request.Renewal);
        _exchange.PullLeftRunning();
    }

    /// <summary>Whether the study was left running.</summary>
    public bool GoesOn { get; private set; }

    /// <summary>Names the cluster in a command to copy.</summary>
    public string Option => $"--cluster {Phrases.Argument(_database.Address.ToString())}";

    public async Task Compute(RunWarnings warnings, RunHalt halt)
    {
        var study = _exchange.Push(_request.Plan, _request.Only, _request.Renewal);
        var startedHere = study.State != StudyState.Running;
        if (startedHere)
        {
            await Submit(study);
        }
        else
        {
            _terminal.Note("The study is already running on the cluster.");
        }

        if (!_request.Cluster!.Detach)
        {
            Follow(study, warnings, halt);
        }

        if (halt.Token.IsCancellationRequested && startedHere)
        {
            CancelCommand.Stop(_database, study);
        }

        study = Latest(study);
        _exchange.Pull(study, _request.Plan.Layout);
        GoesOn = study.State == StudyState.Running;
        if (study.Fault is not null)
        {
            throw new StorageException(study.Fault);
        }
    }

    public void Dispose() => _database.Dispose();

    private static TimeSpan RestAfter(TimeSpan work)
    {
        var seconds = Math.Clamp(RestPerWork * work.TotalSeconds, LeastRest.TotalSeconds, Unattended.TotalSeconds);
        return TimeSpan.FromSeconds(seconds);
    }

    private async Task Submit(ClusterStudy study)
    {
        var hasWorker = await _submission.Start(study);
        _terminal.Note(hasWorker
            ? $"Submitted to {_database.Address}."
            : "The cluster has no worker now. The study starts when one joins.");
    }

    /// <summary>How this run stands now. If the study has been stored anew since, this run has stopped.</summary>
    private ClusterStudy Latest(ClusterStudy study)
    {
        var now = _studies.Get(study.Name);
        return now.Run == study.Run ? now : study with { State = StudyState.Stopped };
    }

    private void Follow(ClusterStudy study, RunWarnings warnings, RunHalt halt)
    {
        var layout = _request.Plan.Layout;
        var attended = Stopwatch.StartNew();
        using var own = new FolderLedger(_writer);
        var copy = new LedgerCopy(layout, _studies.Ledger(study), own);
        var extent = own.Study.ExtentIn(own);
        var start = new StudyChanges(extent, _request.Selection);
        using var display = new ProgressDisplay(_terminal, _request.Progress, start, layout);
        var rest = TimeSpan.Zero;
        while (!halt.Token.WaitHandle.WaitOne(rest))
        {
            var began = Stopwatch.GetTimestamp();
            var now = Latest(study);
            if (now.State != StudyState.Running)
            {
                return;
            }

            copy.NewFits();
            halt.LookIfDue();
            warnings.ShowNews(display);
            var counts = new StudyChanges(extent, _request.Selection);
            var done = counts.Done - start.Done;
            var failed = counts.Failed - start.Failed;
            var live = now.Progress;
            var progress = new StudyProgress(done, failed, now.Folds, live.Running, live.SecondsLeft, Ended: false, Fault: null);
            display.Show(progress with { SetAside = counts.SetAside - start.SetAside });
            _writer.WriteProgress(live);
            if (now.Coordinator is not null)
            {
                attended.Restart();
            }
            else if (attended.Elapsed > Unattended)
            {
                attended.Reset();
                _terminal.Note("Waiting for a worker that can run the study.");
            }

            rest = RestAfter(Stopwatch.GetElapsedTime(began));
        }
    }
}
