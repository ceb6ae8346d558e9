using System.Collections.Concurrent;
using System.Diagnostics;
using System.Runtime.ExceptionServices;
using SimGrid.Grains.Contracts;
using SimGrid.Grains.Hosting;
using SimGrid.Inputs.Messages;
using SimGrid.Storage;
using SimGrid.Storage.Cluster;
using SimGrid.Storage.Folders;

namespace SimGrid.Grains.Cluster;

/// <summary>
/// Keeps a worker in step with its hub: it sends heartbeats, opens the running studies and closes the others.
/// </summary>
internal sealed class Supervisor(Worker worker, WorkerSilo silo, IHub hub)
{
    /// <summary>Longer than on a laptop, because a block costs a few trips to the hub.</summary>
    public const double BlockSeconds = 0.25;

    public static readonly TimeSpan Period = TimeSpan.FromMilliseconds(500);

    // Kubernetes and Slurm kill a process 30 s after they have asked it to stop.
    private static readonly TimeSpan GracePeriod = TimeSpan.FromSeconds(15);

    private readonly ConcurrentDictionary<long, bool> _tried = [];
    private readonly Stopwatch _sinceWork = new();
    private readonly List<Task> _opening = [];
    private volatile ExceptionDispatchInfo? _fault;
    private volatile bool _isConnected;
    private bool _hasJoined;
    private bool _isOver;
    private long _lastRound;

    public bool IsHealthy => _isConnected && Stopwatch.GetElapsedTime(Volatile.Read(ref _lastRound)) < GracePeriod;

    /// <summary>Returns when the worker has been told to stop or has no reason to stay, and has saved its work.</summary>
    public void Serve(CancellationToken stop)
    {
        _sinceWork.Start();
        try
        {
            while (!stop.IsCancellationRequested && _fault is null && !IsDone())
            {
                _isConnected = Try(Round);
                WaitHandle.WaitAny([worker.Wake, stop.WaitHandle], Period);
            }

            _fault?.Throw();
            worker.Log(WhyLeaving(stop));
        }
        finally
        {
            _isConnected = false;
            Leave();
        }
    }

    // False if the hub is away. The next round tries again, and the others notice the missing heartbeats.
    private static bool Try(Action call)
    {
        try
        {
            call();
            return true;
        }
        catch (StorageException)
        {
            return false;
        }
    }

    private bool IsDone() => _isOver || _sinceWork.Elapsed > worker.Settings.LongestIdle;

    private string WhyLeaving(CancellationToken stop)
    {
        if (stop.IsCancellationRequested)
        {
            return "Saving the running fits, and leaving.";
        }

        return _isOver
            ? "The study has ended, so this worker is leaving."
            : $"With no study to run for {worker.Settings.LongestIdle!.Value.TotalSeconds} s, this worker is leaving.";
    }

    private WorkerStatus Status(IEnumerable<OpenStudy> open) => new(
        silo.Name, Machine.This.Name, Machine.ThisBuild, Machine.This.Processor, worker.Settings.Tls is not null,
        worker.Pool.Threads, worker.Pool.Busy, [.. open.Select(study => study.Run)], silo.GatewayPort);

    private void Round()
    {
        var reply = hub.Heartbeat(Status(silo.Studies.All));
        _isOver = reply.IsOver;
        if (reply.Refusal is { } refusal)
        {
            _fault = ExceptionDispatchInfo.Capture(new StorageException(refusal));
            return;
        }

        if (!_hasJoined)
        {
            _hasJoined = true;
            worker.Log($"Joined {hub.Name} as {silo.Endpoint}, with {Wording.Count(worker.Pool.Threads, "thread")}.");
        }

        ReportEndedAttempts();
        CloseStopped(reply.Running);
        OpenStarted(reply.Running);
        _opening.RemoveAll(opening => opening.IsCompleted);
        if (_opening.Count > 0 || silo.Studies.All.Count > 0)
        {
            _sinceWork.Restart();
        }

        Volatile.Write(ref _lastRound, Stopwatch.GetTimestamp());
    }

    private void ReportEndedAttempts()
    {
        foreach (var study in silo.Studies.All)
        {
            study.CrashIsolation!.ReportEndedAttempts();
        }
    }

    // A run stays in the heartbeat until its fits have been saved, which is what 'cancel' waits for.
    private void CloseStopped(RunningStudy[] running)
    {
        foreach (var study in silo.Studies.All)
        {
            var isWanted = running.Any(each => each.Run == study.Run) && !study.Interruption.IsCancellationRequested;
            if (!isWanted && study.Interrupt().IsCompleted)
            {
                silo.Studies.Remove(study);
                _tried.TryRemove(study.Run, out _);
                study.Dispose();
            }
        }
    }

    private void OpenStarted(RunningStudy[] running)
    {
        foreach (var study in running.Where(study => _tried.TryAdd(study.Run, true)))
        {
            _opening.Add(Calls.OnOwnThread(() => Open(study)));
        }
    }

    private void Open(RunningStudy study)
    {
        try
        {
            var open = hub.Store.Open(study, worker.Pool);
            open.CrashIsolation = new CrashIsolation(worker, open, study.Name, silo.Name, hub);
            silo.Studies.Add(open);
        }
        catch (OperationCanceledException)
        {
            _tried.TryRemove(study.Run, out _);
            return;
        }
        catch (Exception error) when (hub.HasOtherStudies)
        {
            worker.Log($"This worker takes no part in {study.Name}: {error.Message}");
        }
        catch (Exception error)
        {
            _fault = ExceptionDispatchInfo.Capture(error);
        }

        worker.Wake.Set();
    }

    private void Leave()
    {
        var open = silo.Studies.All.ToList();
        var saved = Task.WhenAll(open.ConvertAll(study => study.Interrupt()));

        // It stays a member while it saves, so that its attempts do not count as crashes.
        var saving = Stopwatch.StartNew();
        while (!saved.Wait(Period) && saving.Elapsed < GracePeriod)
        {
            Try(() => hub.Heartbeat(Status(open) with { Gateway = null }));
        }

        Try(() =>
        {
            ReportEndedAttempts();
            hub.Leave(silo.Name, _fault?.SourceException.Message);
        });

        // A commit may still be waiting for the hub, and must not hold up the exit. The interpreters end with this process.
        foreach (var study in open)
        {
            Calls.OnOwnThread(study.Dispose).Ignore();
        }
    }
}
