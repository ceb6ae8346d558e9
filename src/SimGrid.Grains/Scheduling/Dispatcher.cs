using System.Collections.Concurrent;
using Microsoft.Extensions.DependencyInjection;
using SimGrid.Grains.Contracts;
using SimGrid.Grains.Hosting;
using SimGrid.Storage;

namespace SimGrid.Grains.Scheduling;

/// <summary>
/// Sees each piece of a study's work through on some silo, and moves it when that silo stops answering, leaves or is busy.
/// </summary>
internal sealed class Dispatcher : IDisposable
{
    private static readonly TimeSpan AskAgainAfter = TimeSpan.FromMilliseconds(250);
    private static readonly TimeSpan LongestAnswer = Calls.LongestWait + TimeSpan.FromSeconds(2);

    private readonly OpenStudy _study;
    private readonly IGrainFactory _grains;
    private readonly ReachableSilos _reachable = new();
    private readonly CancellationTokenSource _stopping;
    private readonly ConcurrentDictionary<string, string> _siloOfRunningJob = [];
    private readonly CancellationTokenSource _abandoned = new();

    /// <summary>Makes this silo the coordinator of the study.</summary>
    public Dispatcher(OpenStudy study, IServiceProvider silo)
    {
        _study = study;
        _grains = silo.GetRequiredService<IGrainFactory>();
        _stopping = CancellationTokenSource.CreateLinkedTokenSource(study.Interruption);
        Stopping = _stopping.Token;
        Slots = new FreeSlots(study.BlockSeconds);
        Folds = new SharedFolds(this);
        Silo = silo.GetRequiredService<ILocalSiloDetails>().SiloAddress.ToParsableString();
        Grain = new GrainKey(Silo, study.Run, $"{Guid.NewGuid():N}").Grain<IStudyGrain>(_grains);
        study.Dispatcher = this;
    }

    public string Silo { get; }

    public IStudyGrain Grain { get; }

    public FreeSlots Slots { get; }

    /// <summary>Set when no more work is to be handed out.</summary>
    public CancellationToken Stopping { get; }

    public SharedFolds Folds { get; }

    /// <summary>Told of each silo whose work is handed to others because it does not answer.</summary>
    public Action<string>? GaveUp { get; init; }

    /// <summary>Learns which jobs this silo still has from an earlier coordinator.</summary>
    public void FindOwnJobs() => Array.ForEach(_study.JobNames, name => _siloOfRunningJob[name] = Silo);

    /// <summary>
    /// From now on only these silos get work, each once it has answered. Ends when the new ones have been asked.
    /// </summary>
    public Task SetCapacities(IReadOnlyList<SiloCapacity> capacities)
    {
        Slots.SetCapacities([.. capacities.Where(each => Answers(each.Silo))]);
        var unknown = capacities.Select(each => each.Silo).Where(silo => silo != Silo && _reachable.BeginProbe(silo));
        return Task.WhenAll(unknown.Select(Probe));
    }

    /// <summary>A slot on the silo that has this work already, or else the next that comes free.</summary>
    public Task<Slot> TakeSlot(Work work, double seconds)
    {
        if (!_siloOfRunningJob.IsEmpty && _siloOfRunningJob.TryRemove(work.Name(), out var silo))
        {
            return Task.FromResult(Slots.TakeAt(silo, seconds));
        }

        return Slots.Take(seconds, Stopping);
    }

    /// <exception cref="OperationCanceledException">The run is stopping.</exception>
    /// <exception cref="IOException">The ledger failed.</exception>
    public async Task<JobState> Run(Work work, Slot slot, string? trace, Action<JobState> report)
    {
        while (true)
        {
            var grain = GrainOf(work, slot);
            var state = await Ask(slot, () => grain.Run(work, trace), ifGivenUp: JobState.Interrupted);
            if (state.Fault is not null)
            {
                throw new IOException(state.Fault);
            }

            report(state);
            switch (state.Stage)
            {
                case JobStage.Done:
                    Slots.Release(slot);
                    return state;
                case JobStage.Interrupted:
                    Slots.Release(slot, closed: true);
                    slot = await Slots.Take(slot.Seconds, Stopping);
                    break;
                case JobStage.Waiting:
                    slot = await MoveToIdleSilo(grain, slot);
                    break;
            }
        }
    }

    /// <summary>Hands out no more, but still follows what is running.</summary>
    public void Stop() => _stopping.Cancel();

    /// <summary>Leaves what is running to the next coordinator.</summary>
    public void Dispose()
    {
        _abandoned.Cancel();
        Stop();
    }

    private IJobGrain GrainOf(Work work, Slot slot)
    {
        var key = new GrainKey(slot.Silo, _study.Run, work.Name());
        return work is Block ? key.Grain<IReplicationGrain>(_grains) : key.Grain<IFoldGrain>(_grains);
    }

    // Returns the slot that the work has afterwards: the old one, if no silo is idle or a thread has begun the work.
    private async Task<Slot> MoveToIdleSilo(IJobGrain grain, Slot slot)
    {
        if (Slots.TakeIdle(slot) is not { } idle)
        {
            return slot;
        }

        if (await Ask(slot, grain.Withdraw, ifGivenUp: true))
        {
            Slots.Release(slot);
            return idle;
        }

        Slots.Release(idle);
        return slot;
    }

    // Learns which jobs the silo still has from an earlier coordinator, or from before it was given up.
    private async Task Probe(string silo)
    {
        var jobs = new GrainKey(silo, _study.Run, "").Grain<IWorkerGrain>(_grains).Jobs();
        jobs.Ignore();
        await jobs.EndsWithin(Calls.LongestWait);
        foreach (var name in jobs.IsCompletedSuccessfully ? await jobs : [])
        {
            _siloOfRunningJob[name] = silo;
        }

        _reachable.EndProbe(silo, jobs.IsCompletedSuccessfully);
    }

    // A silo that is given up may only be slow or cut off. If it finishes the work too, the ledger keeps one copy.
    private Task<T> Ask<T>(Slot slot, Func<Task<T>> call, T ifGivenUp)
    {
        return new RetryPolicy(Calls.IsUnanswered, AskAgainAfter).ExecuteAsync(AskOnce, _abandoned.Token);

        async Task<T> AskOnce()
        {
            _abandoned.Token.ThrowIfCancellationRequested();
            if (!Answers(slot.Silo))
            {
                return ifGivenUp;
            }

            try
            {
                var answer = await call().WaitAsync(LongestAnswer);
                _reachable.NoteAnswer(slot.Silo);
                return answer;
            }
            catch (Exception error) when (Calls.IsUnanswered(error))
            {
                if (slot.Silo != Silo && _reachable.NoteFailure(slot.Silo))
                {
                    GaveUp?.Invoke(slot.Silo);
                }

                throw;
            }
        }
    }

    private bool Answers(string silo) => silo == Silo || _reachable.Answers(silo);
}
