using SimGrid.Grains.Cluster;
using SimGrid.Grains.Contracts;
using SimGrid.Grains.Scheduling;
using SimGrid.Storage.Cluster;
using SimGrid.Storage.Folders;
using SimGrid.Storage.Ledgers;
using SimGrid.Studies.Planning;

namespace SimGrid.Grains.Databases;

/// <summary>Runs a study's grain on the worker that has claimed it, tells it who has threads, and reports its progress.</summary>
internal sealed class Coordinator : IDisposable
{
    private readonly Worker _worker;
    private readonly ClusterDatabase _database;
    private readonly ClusterStudy _study;
    private readonly Dispatcher _dispatcher;
    private readonly Thread _thread;

    public Coordinator(Worker worker, WorkerSilo silo, ClusterDatabase database, ClusterStudy study)
    {
        _worker = worker;
        _database = database;
        _study = study;
        _dispatcher = new Dispatcher(silo.Studies.Get(study.Run), silo.Services)
        {
            GaveUp = other => worker.Log($"The worker {other} does not answer, so its fits of {study.Name} go to others."),
        };
        _thread = new Thread(Coordinate) { IsBackground = true, Name = "coordinator" };
        _thread.Start();
    }

    public bool HasEnded => !_thread.IsAlive;

    public void Dispose() => _dispatcher.Dispose();

    private void Coordinate()
    {
        try
        {
            var studies = new ClusterStudies(_database);
            var ledger = studies.Ledger(_study);
            var stored = studies.Stored(_study);
            Start(stored, ledger);
            var progress = Follow(studies);
            if (progress.Fault is null && _dispatcher.Stopping.IsCancellationRequested)
            {
                return;
            }

            if (progress.Fault is null && stored.Only.Count == 0)
            {
                // Left by a worker that came back to life after its fit had been finished elsewhere.
                ledger.ForgetCheckpoints();
            }

            studies.End(_study.Run, _dispatcher.Silo, progress.Fault);
            _worker.Log(progress.Fault is null ? $"Finished {_study.Name}." : $"{_study.Name} cannot go on: {progress.Fault}");
        }
        catch (Exception error)
        {
            // The supervisor starts another, if the study is still running and still this worker's.
            if (!_dispatcher.Stopping.IsCancellationRequested)
            {
                _worker.Log($"Lost track of {_study.Name}: {error.GetBaseException().Message}");
            }
        }
    }

    private void Start(StoredStudy stored, ILedger ledger)
    {
        var selection = Selection.Only(stored.Layout, stored.Only);
        _dispatcher.FindOwnJobs();
        _dispatcher.SetCapacities(Capacities()).Wait();
        var changes = new StudyChanges(stored.ExtentIn(ledger), selection);
        _dispatcher.SetCapacities(Capacities()).Ignore();
        _dispatcher.Grain.Start(StudyWork.Of(changes, selection)).Wait();
    }

    // Returns the progress at the study's end, or at its first fault.
    private StudyProgress Follow(ClusterStudies studies)
    {
        while (true)
        {
            var progress = Calls.Retry(() => _dispatcher.Grain.Watch(Supervisor.Period), _dispatcher.Stopping).Result;
            _dispatcher.SetCapacities(Capacities()).Ignore();
            var live = new LiveProgress(progress.Running, progress.SecondsLeft);
            studies.Report(_study.Run, _dispatcher.Silo, live, progress.Folds);
            if (progress.Ended || progress.Fault is not null)
            {
                return progress;
            }
        }
    }

    private List<SiloCapacity> Capacities() => new Membership(new DatabaseMembers(_database)).Capacities(_study.Run);
}
