using System.Collections.Concurrent;
using System.Diagnostics;
using SimGrid.Grains.Contracts;
using SimGrid.Grains.Hosting;
using SimGrid.Inputs.Messages;
using SimGrid.Storage;
using SimGrid.Storage.Cluster;
using SimGrid.Storage.Folders;
using SimGrid.Studies.Planning;

namespace SimGrid.Grains.Cluster;

/// <summary>
/// Keeps a worker's silo in step with the database: it opens the studies that are running, closes the others, says what it
/// offers, and takes over any study that has lost its coordinator. So a cluster recovers with no client watching.
/// </summary>
/// <param name="idle">Told after each round whether there was no study to run.</param>
internal sealed class Supervisor(Worker worker, WorkerSilo silo, Action<bool> idle)
{
    /// <summary>Longer than on a laptop, because a block costs a few trips to the database.</summary>
    public const double BlockSeconds = 0.25;

    public static readonly TimeSpan Period = TimeSpan.FromMilliseconds(500);

    // Kubernetes and Slurm kill a process 30 s after they have asked it to stop.
    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(15);

    private readonly ClusterStudies _studies = new(worker.Control);
    private readonly WorkerRoll _roll = new(worker.Control);
    private readonly ConcurrentDictionary<long, bool> _tried = [];
    private readonly Dictionary<long, Coordinator> _coordinated = [];
    private volatile bool _joined;
    private long _lastRound;

    public bool IsHealthy => _joined && Stopwatch.GetElapsedTime(Volatile.Read(ref _lastRound)) < Grace;

    /// <summary>Returns when the silo has been voted dead, or has been told to stop and has saved its work.</summary>
    public async Task Serve(CancellationToken stop)
    {
        try
        {
            await Calls.Aside(() => Watch(stop));
        }
        finally
        {
            _joined = false;
            await Calls.Aside(Leave);
        }
    }

    private static void Try(Action call)
    {
        try
        {
            call();
        }
        catch (StorageException)
        {
            // The database is away. The next round tries again, and the others notice a silence.
        }
    }

    private static string WhyLeaving(Task joining, CancellationToken stop)
    {
        if (stop.IsCancellationRequested)
        {
            return "Saving the running fits, and leaving.";
        }

        return joining.IsFaulted
            ? $"Could not join: {joining.Exception.GetBaseException().Message} Trying again."
            : "The cluster voted this worker dead. Joining again.";
    }

    private void Watch(CancellationToken stop)
    {
        if (Admission.Check(EarlierWorkers(stop), Offer()) is { } warning)
        {
            worker.Log(warning);
        }

        var joining = Task.Run(() => silo.Start(stop), CancellationToken.None);
        joining.ContinueWith(_ => worker.Wake.Set(), TaskScheduler.Default);
        while (!stop.IsCancellationRequested && !silo.Died.IsCompleted && !joining.IsFaulted)
        {
            if (!_joined && joining.IsCompletedSuccessfully)
            {
                _joined = true;
                worker.Log($"Joined {worker.Settings.Cluster} as {silo.Details.SiloAddress.Endpoint}, with "
                    + $"{Wording.Count(worker.Pool.Threads, "thread")}.");
            }

            Try(Round);
            WaitHandle.WaitAny([worker.Wake, stop.WaitHandle], Period);
        }

        worker.Log(WhyLeaving(joining, stop));
        if (joining.IsFaulted)
        {
            stop.WaitHandle.WaitOne(4 * Period);
        }
    }

    // Announces this worker, for as long as the database takes to answer. None if it is stopped first.
    private List<WorkerOffer> EarlierWorkers(CancellationToken stop)
    {
        while (!stop.IsCancellationRequested)
        {
            try
            {
                Announce();
                return [.. _roll.Live().TakeWhile(each => each.Silo != silo.Name)];
            }
            catch (StorageException)
            {
                stop.WaitHandle.WaitOne(Period);
            }
        }

        return [];
    }

    private WorkerOffer Offer() => new(
        silo.Name, Machine.This.Name, Machine.ThisBuild, Machine.This.Processor, worker.Settings.Tls is not null,
        worker.Pool.Threads, worker.Pool.Busy, _joined ? [.. silo.Studies.All.Select(study => study.Run)] : []);

    private void Announce() => _roll.Announce(Offer());

    private void Round()
    {
        var running = _studies.Running().ToDictionary(study => study.Run);
        foreach (var study in silo.Studies.All)
        {
            study.Quarantine!.ClearMarks();
        }

        CloseStopped(running);
        OpenStarted(running.Values);
        Announce();
        DropCoordinators(running);
        ClaimVacant(running.Values);
        idle(_joined && silo.Studies.All.Count == 0);
        Volatile.Write(ref _lastRound, Stopwatch.GetTimestamp());
    }

    // A run stays in the offer until its fits have been saved, which is what 'cancel' waits for.
    private void CloseStopped(Dictionary<long, ClusterStudy> running)
    {
        foreach (var study in silo.Studies.All.Where(study => !running.ContainsKey(study.Run)))
        {
            var saved = study.Interrupt();
            if (saved.IsCompleted)
            {
                silo.Studies.Remove(study);
                _tried.TryRemove(study.Run, out _);
                study.Dispose();
            }
        }
    }

    private void OpenStarted(IEnumerable<ClusterStudy> running)
    {
        foreach (var study in running)
        {
            if (_tried.TryAdd(study.Run, true))
            {
                Calls.Aside(() => Open(study)).Ignore();
            }
        }
    }

    // Those that have ended, or whose study is no longer this worker's.
    private void DropCoordinators(Dictionary<long, ClusterStudy> running)
    {
        foreach (var (run, coordinator) in _coordinated.ToList())
        {
            var isOurs = running.GetValueOrDefault(run)?.Coordinator == silo.Name;
            if (coordinator.HasEnded || !isOurs)
            {
                _coordinated.Remove(run);
                coordinator.Dispose();
            }
        }
    }

    // One a round, so that many studies spread over the workers.
    private void ClaimVacant(IEnumerable<ClusterStudy> running)
    {
        if (!_joined || running.FirstOrDefault(IsVacant) is not { } vacant)
        {
            return;
        }

        if (_studies.Claim(vacant.Run, silo.Name))
        {
            worker.Log($"Coordinating {vacant.Name}.");
            _coordinated[vacant.Run] = new Coordinator(worker, silo, vacant);
        }
    }

    private bool IsVacant(ClusterStudy study)
    {
        var isFreeOrOurs = study.Coordinator is null || study.Coordinator == silo.Name;
        var isOpenHere = silo.Studies.Find(study.Run) is { Interruption.IsCancellationRequested: false };
        return isFreeOrOurs && isOpenHere && !_coordinated.ContainsKey(study.Run);
    }

    private void Open(ClusterStudy study)
    {
        try
        {
            var studies = new ClusterStudies(worker.Ledgers);
            var stored = studies.Stored(study);
            var plan = studies.Restore(stored, worker.Settings.Catalog);
            var ledger = studies.Ledger(study);
            if (new VersionChanges(plan.Layout, Selection.All(plan.Layout), ledger, plan.CurrentVersions).Warning is { } warning)
            {
                worker.Log($"warning: in {study.Name}, {warning}");
            }

            var open = new OpenStudy(study.Run, plan, stored, ledger, worker.Pool, BlockSeconds);
            open.Quarantine = new Quarantine(worker, open, study.Name, silo.Name);
            silo.Studies.Add(open);
            worker.Wake.Set();
        }
        catch (Exception error)
        {
            worker.Log($"This worker takes no part in {study.Name}: {error.Message}");
        }
    }

    private void Leave()
    {
        var open = silo.Studies.All.ToList();
        var saved = Task.WhenAll(open.ConvertAll(study => study.Interrupt()));
        foreach (var coordinator in _coordinated.Values)
        {
            coordinator.Dispose();
        }

        Try(Announce);
        saved.Wait(Grace);
        Try(() => open.ForEach(study => study.Quarantine!.ClearMarks()));
        Try(() => _studies.Release(silo.Name));
        Try(() => _roll.Leave(silo.Name));

        // A commit may still be waiting for the database, and must not hold up the exit.
        foreach (var study in open)
        {
            Calls.Aside(study.Dispose).Ignore();
        }
    }
}
