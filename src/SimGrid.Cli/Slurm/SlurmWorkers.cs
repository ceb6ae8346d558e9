using System.Collections.Concurrent;
using System.Diagnostics;
using System.Runtime.ExceptionServices;
using SimGrid.Grains.Heads;
using SimGrid.Inputs.Messages;
using SimGrid.Storage;
using SimGrid.Storage.Folders;

namespace SimGrid.Cli.Slurm;

/// <summary>Keeps a head's workers in Slurm's queue, from a thread of its own, and cancels them at the end.</summary>
internal sealed class SlurmWorkers
{
    // Sites ask that their controller is not polled often. Most faults show in the first minute.
    private static readonly TimeSpan FirstMinute = TimeSpan.FromMinutes(1);
    private static readonly TimeSpan EarlyPause = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan LatePause = TimeSpan.FromSeconds(10);
    private static readonly TimeSpan AfterRefusal = TimeSpan.FromMinutes(1);
    private static readonly TimeSpan CancelTimeout = TimeSpan.FromSeconds(10);

    // A job that fails later than this, as by running out of memory, did start.
    private static readonly TimeSpan StartupTime = TimeSpan.FromMinutes(2);

    private readonly SlurmRequest _request;
    private readonly Head _head;
    private readonly WorkerScript _script;
    private readonly JobHistory _history;
    private readonly Thread _thread;
    private readonly TaskCompletionSource _stop = new();
    private readonly ConcurrentQueue<string> _messages = new();
    private readonly Dictionary<string, TrackedJob> _tracked = [];
    private readonly HashSet<string> _shown = [];
    private readonly Stopwatch _sinceRefusal = new();
    private volatile ExceptionDispatchInfo? _fault;
    private bool _hasHadJob;
    private string? _lastCounts;

    public SlurmWorkers(SlurmRequest request, Head head, ResultsFolder folder)
    {
        SlurmQueue.Require(new Place("--slurm"));
        _request = request;
        _head = head;
        _script = new WorkerScript(folder);
        _history = new JobHistory(request.Jobs);
        _thread = new Thread(Poll) { IsBackground = true, Name = "slurm" };
    }

    public void Start()
    {
        _script.Write(_head.Ticket);
        _thread.Start();
    }

    /// <summary>Throws if the study has no job and will get none.</summary>
    public void ShowMessages(Action<string> say)
    {
        var fault = _fault;
        while (_messages.TryDequeue(out var text))
        {
            say(text);
        }

        fault?.Throw();
    }

    /// <summary>Cancels the folder's jobs, those of an earlier head too. Only the first call does anything.</summary>
    public void Stop(Action<string> warn)
    {
        if (!_stop.TrySetResult())
        {
            return;
        }

        if (_thread.IsAlive)
        {
            _thread.Join();
        }

        try
        {
            SlurmQueue.Cancel(OwnJobs().FindAll(job => !job.HasEnded).ConvertAll(job => job.Id));
            var waited = Stopwatch.StartNew();
            while (waited.Elapsed < CancelTimeout && OwnJobs().Exists(job => !job.HasEnded))
            {
                Thread.Sleep(500);
            }
        }
        catch (SlurmException error)
        {
            warn($"the jobs could not be cancelled ({error.Message}). Each leaves by itself when it finds no head");
        }
    }

    private List<SlurmJob> OwnJobs() =>
        SlurmQueue.Jobs().FindAll(job => job.Script == _script.File || _tracked.ContainsKey(job.Id));

    private void Poll()
    {
        var clock = Stopwatch.StartNew();
        try
        {
            do
            {
                PollOnce();
            }
            while (!_stop.Task.Wait(clock.Elapsed < FirstMinute ? EarlyPause : LatePause));
        }
        catch (Exception error)
        {
            _fault = ExceptionDispatchInfo.Capture(error);
        }
    }

    private void PollOnce()
    {
        try
        {
            var jobs = OwnJobs();
            Track(jobs);
            Refill();
            ShowCounts(jobs.FindAll(job => _tracked.ContainsKey(job.Id)));
        }
        catch (SlurmException error) when (_hasHadJob)
        {
            ShowOnce($"Slurm: {error.Message}\nTrying again later.");
        }
        catch (SlurmException error)
        {
            throw new InputException(new Place("--slurm"), $"Slurm took no job: {error.Message.ReplaceLineEndings("; ")}");
        }
    }

    private void Track(List<SlurmJob> jobs)
    {
        foreach (var job in jobs.Where(job => !job.HasEnded))
        {
            _tracked.TryAdd(job.Id, new TrackedJob(_head.Commits));
            _hasHadJob = true;
        }

        var byId = jobs.ToDictionary(job => job.Id);
        foreach (var (id, tracked) in _tracked.ToList())
        {
            var job = byId.GetValueOrDefault(id, new SlurmJob(id, "COMPLETED", "", _script.File));
            if (job.IsStuck)
            {
                SlurmQueue.Cancel([id]);
            }

            if (job.HasEnded || job.IsStuck)
            {
                _tracked.Remove(id);
                NoteEnd(job, tracked);
            }
            else if (job.IsRunning)
            {
                tracked.Age.Start();
            }
        }
    }

    private void NoteEnd(SlurmJob job, TrackedJob tracked)
    {
        var sawProgress = _head.Commits > tracked.CommitsAtStart;
        if (!job.IsStuck && job.State is not ("FAILED" or "OUT_OF_MEMORY" or "BOOT_FAIL" or "DEADLINE"))
        {
            _history.AddEnd(sawProgress);
            _messages.Enqueue($"Job {job.Id} ended: {job.State}.");
            return;
        }

        if (sawProgress && tracked.Age.Elapsed > StartupTime)
        {
            _history.AddEnd(sawProgress);
        }
        else
        {
            _history.AddFailure();
        }

        var tail = _script.LogTail(job.Id)
            ?? $"  It wrote no {_script.LogOf(job.Id)}. The nodes must see that folder, and this program, at the same paths";
        var ending = $"Job {job.Id} failed ({job.State}, {job.Reason})";
        _messages.Enqueue(_shown.Add(tail) ? $"{ending}:\n{tail}" : $"{ending} in the same way.");
    }

    private void Refill()
    {
        if (_history.ReasonToStop is { } reason)
        {
            if (_tracked.Count == 0)
            {
                throw new StorageException($"--slurm: {reason}. Every finished fit is kept, and the same command continues");
            }

            ShowOnce("Jobs keep failing, so none is replaced until another has ended well.");
            return;
        }

        if (_sinceRefusal.IsRunning && _sinceRefusal.Elapsed < AfterRefusal)
        {
            return;
        }

        // The user's options come last, and so win.
        string[] options = [$"--job-name=simgrid-{_head.Ticket.Study}", "--output=/dev/null", .. _request.Options];
        _sinceRefusal.Restart();
        while (_tracked.Count < _request.Jobs && !_stop.Task.IsCompleted)
        {
            _tracked[SlurmQueue.Submit(options, _script.File)] = new TrackedJob(_head.Commits);
            _hasHadJob = true;
        }

        _sinceRefusal.Reset();
    }

    private void ShowCounts(List<SlurmJob> jobs)
    {
        var running = jobs.Count(job => job.IsRunning);
        var waiting = jobs.Where(job => !job.IsRunning && job.Reason != "None");
        var reasons = waiting.Select(job => job.Reason).Distinct().Order().ToList();
        var why = reasons.Count > 0 ? $" ({string.Join(", ", reasons)})" : "";
        var counts = $"Slurm: {running} running, {_tracked.Count - running} queued{why}.";
        if (counts != _lastCounts)
        {
            _messages.Enqueue(counts);
            _lastCounts = counts;
        }
    }

    private void ShowOnce(string text)
    {
        if (_shown.Add(text))
        {
            _messages.Enqueue(text);
        }
    }

    /// <param name="CommitsAtStart">The head's count when the job was first seen.</param>
    private sealed record TrackedJob(long CommitsAtStart)
    {
        /// <summary>Since it was first seen running.</summary>
        public Stopwatch Age { get; } = new();
    }
}
