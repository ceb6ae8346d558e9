using System.Collections.Concurrent;
using Microsoft.Extensions.DependencyInjection;
using SimGrid.Grains.Contracts;
using SimGrid.Grains.Hosting;

namespace SimGrid.Grains.Scheduling;

/// <summary>
/// Sees each piece of a study's work through on some silo, and moves it when that silo dies, leaves or is busy.
/// </summary>
internal sealed class Dispatcher : IDisposable
{
    private readonly OpenStudy _study;
    private readonly IGrainFactory _grains;
    private readonly IClusterMembershipService _membership;
    private readonly CancellationTokenSource _stopping;
    private readonly ConcurrentDictionary<string, string> _orphans = [];
    private readonly ConcurrentDictionary<string, Lazy<Task<FoldOutcome>>> _sharedFolds = [];
    private volatile bool _abandoned;
    private long _folds;

    /// <summary>Makes this silo the coordinator of the study.</summary>
    public Dispatcher(OpenStudy study, IServiceProvider silo)
    {
        _study = study;
        _grains = silo.GetRequiredService<IGrainFactory>();
        _membership = silo.GetRequiredService<IClusterMembershipService>();
        _stopping = CancellationTokenSource.CreateLinkedTokenSource(study.Interruption);
        Stopping = _stopping.Token;
        Seats = new Seats(study.BlockSeconds);
        study.Dispatcher = this;
        Silo = silo.GetRequiredService<ILocalSiloDetails>().SiloAddress.ToParsableString();
        Grain = new GrainKey(Silo, study.Run, $"{Guid.NewGuid():N}").Grain<IStudyGrain>(_grains);
    }

    public string Silo { get; }

    public IStudyGrain Grain { get; }

    public Seats Seats { get; }

    /// <summary>Set when no more work is to be handed out.</summary>
    public CancellationToken Stopping { get; }

    public long Folds => Interlocked.Read(ref _folds);

    /// <summary>Learns what a silo is still running for an earlier coordinator.</summary>
    public async Task Adopt(string silo)
    {
        var jobs = new GrainKey(silo, _study.Run, "").Grain<IWorkerGrain>(_grains).Jobs();
        foreach (var name in await jobs.EndsWithin(Calls.Patience) && jobs.IsCompletedSuccessfully ? jobs.Result : [])
        {
            _orphans[name] = silo;
        }
    }

    public Task<Seat> Seat(Work work, double seconds) => !_orphans.IsEmpty && _orphans.TryRemove(work.Name(), out var silo)
        ? Task.FromResult(Seats.TakeAt(silo, seconds))
        : Seats.Take(seconds, Stopping);

    /// <summary>Runs a fold once, however many methods ask for it meanwhile.</summary>
    public Task<FoldOutcome> Run(FoldOrder order, double seconds, string? trace) =>
        _sharedFolds.GetOrAdd(order.Name(), name => new(async () =>
        {
            var done = await Run(order, await Seat(order, seconds), trace, _ => { });
            _sharedFolds.TryRemove(name, out _);
            Interlocked.Increment(ref _folds);
            return done.Fold!;
        })).Value;

    /// <exception cref="OperationCanceledException">The run is stopping.</exception>
    /// <exception cref="IOException">The ledger failed.</exception>
    public async Task<JobState> Run(Work work, Seat seat, string? trace, Action<JobState> report)
    {
        while (true)
        {
            var key = new GrainKey(seat.Silo, _study.Run, work.Name());
            var grain = work is Block ? (IJobGrain)key.Grain<IReplicationGrain>(_grains) : key.Grain<IFoldGrain>(_grains);
            var state = await Ask(seat, () => grain.Run(work, trace), new JobState(JobStage.Interrupted));
            report(state.Fault is null ? state : throw new IOException(state.Fault));
            if (state.Stage >= JobStage.Done)
            {
                Seats.Leave(seat, closed: state.Stage == JobStage.Interrupted);
                if (state.Stage == JobStage.Done)
                {
                    return state;
                }

                seat = await Seats.Take(seat.Seconds, Stopping);
            }
            else if (state.Stage == JobStage.Waiting && Seats.TakeIdle(seat) is { } idle)
            {
                (seat, idle) = await Ask(seat, grain.Withdraw, true) ? (idle, seat) : (seat, idle);
                Seats.Leave(idle);
            }
        }
    }

    /// <summary>Hands out no more, but still follows what is running.</summary>
    public void Stop() => _stopping.Cancel();

    /// <summary>Leaves what is running to the next coordinator.</summary>
    public void Dispose()
    {
        _abandoned = true;
        Stop();
    }

    // A silo that does not answer may only be slow. Its work stays with it until the cluster has voted it dead.
    private async Task<T> Ask<T>(Seat seat, Func<Task<T>> call, T ifDead)
    {
        while (!_abandoned)
        {
            try
            {
                return await call();
            }
            catch (Exception error) when (error is TimeoutException or OrleansException or OperationCanceledException)
            {
                if (_membership.CurrentSnapshot.GetSiloStatus(SiloAddress.FromParsableString(seat.Silo)) == SiloStatus.Dead)
                {
                    return ifDead;
                }

                await Task.Delay(250);
            }
        }

        throw new OperationCanceledException();
    }
}
