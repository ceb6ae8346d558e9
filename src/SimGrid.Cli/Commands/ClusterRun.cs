using System.Diagnostics;
using SimGrid.Cli.Output;
using SimGrid.Grains.Cluster;
using SimGrid.Grains.Contracts;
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

    /// <summary>Connects, and refuses what the cluster would, before anything is changed.</summary>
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
        _exchange.CheckFree(request.Plan, request.Only, request.RetryFailed);
    }

    /// <summary>Whether the study was left running.</summary>
    public bool GoesOn { get; private set; }

    /// <summary>Names the cluster in a command to copy.</summary>
    public string Option => $"--cluster {Phrases.Argument(_database.Address.ToString())}";

    public async Task Compute(CancellationToken interruption)
    {
        var study = _exchange.Push(_request.Plan, _request.Only, _request.RetryFailed);
        var run = study.Run;
        var startedHere = study.State != StudyState.Running;
        _terminal.Note(!startedHere ? "The study is already running on the cluster."
            : await _submission.Start(study) ? $"Submitted to {_database.Address}."
            : "The cluster has no worker now. The study starts when one joins.");
        if (!_request.Cluster!.Detach)
        {
            Follow(study, interruption);
        }

        if (interruption.IsCancellationRequested && startedHere)
        {
            CancelCommand.Stop(_database, study);
        }

        study = _studies.Get(study.Name) is var now && now.Run == run ? now : study with { State = StudyState.Stopped };
        _exchange.Pull(study, _request.Plan.Layout);
        GoesOn = study.State == StudyState.Running;
        if (study.Fault is not null)
        {
            throw new StorageException(study.Fault);
        }
    }

    public void Dispose() => _database.Dispose();

    private void Follow(ClusterStudy study, CancellationToken interruption)
    {
        var layout = _request.Plan.Layout;
        var attended = Stopwatch.StartNew();
        using var own = new FolderLedger(_writer);
        var copy = new LedgerCopy(layout, _studies.Ledger(study), own);
        var start = _request.Compare();
        var extent = new Extent(layout, own);
        using var display = new ProgressDisplay(_terminal, start, layout);
        for (var rest = TimeSpan.Zero; !interruption.WaitHandle.WaitOne(rest);)
        {
            var began = Stopwatch.GetTimestamp();
            if (_studies.Get(study.Name) is not { State: StudyState.Running, Progress: var live } now || now.Run != study.Run)
            {
                return;
            }

            copy.NewFits();
            var counts = new StudyChanges(extent, _request.Selection);
            display.Show(new StudyProgress(
                counts.Done - start.Done, counts.Failed - start.Failed, now.Folds, live.Running, live.SecondsLeft, false, null));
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

            rest = TimeSpan.FromSeconds(
                Math.Clamp(
                    RestPerWork * Stopwatch.GetElapsedTime(began).TotalSeconds, LeastRest.TotalSeconds, Unattended.TotalSeconds));
        }
    }
}
