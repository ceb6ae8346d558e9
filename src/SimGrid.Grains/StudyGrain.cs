using System.Diagnostics;
using Orleans.Concurrency;
using SimGrid.Grains.Contracts;
using SimGrid.Grains.Hosting;
using SimGrid.Grains.Monitoring;
using SimGrid.Grains.Scheduling;
using SimGrid.Storage.Ledgers;

namespace SimGrid.Grains;

/// <summary>
/// Works through the scenarios in order, and hands out a block whenever a silo has room. A scenario is finished only when a
/// scan of the ledger finds nothing lacking, so a block that was lost or cut short is simply handed out again.
/// </summary>
[Reentrant]
internal sealed class StudyGrain(OpenStudies studies) : PinnedGrain, IStudyGrain
{
    private const int TuningsPerThread = 2;

    // The first fits also pay for compiling their code, and would promise hours.
    private static readonly TimeSpan WarmUp = TimeSpan.FromSeconds(1);

    private readonly Queue<OpenScenario> _ready = new();
    private TaskCompletionSource _blockEnded = new();
    private OpenStudy _study = null!;
    private Dispatcher _dispatcher = null!;
    private CostEstimates _estimates = null!;
    private Task? _pump;
    private string? _fault;
    private double? _secondsLeft;
    private int _blocksInFlight;
    private int _tuningsInFlight;

    private bool HasRoom =>
        !_dispatcher.Stopping.IsCancellationRequested && _tuningsInFlight < TuningsPerThread * _dispatcher.Slots.Threads;

    public Task Start(StudyWork work)
    {
        if (_pump is null)
        {
            _study = studies.Get(Key.Run);
            _dispatcher = _study.Dispatcher!;
            _estimates = new CostEstimates(work.ToDo, spreads: work.Methods.Any(_study.Plan.IsTuned));
            _pump = Guard(Pump(work));
        }

        return Task.CompletedTask;
    }

    public async Task<StudyProgress> Watch(TimeSpan wait)
    {
        var pump = _pump ?? throw new InvalidOperationException("The study has not been started.");
        var ended = await pump.EndsWithin(wait);
        var succeeded = _estimates.Fits - _estimates.Failed;
        var running = _dispatcher.Slots.Running;
        _secondsLeft = SecondsLeft();
        return new StudyProgress(succeeded, _estimates.Failed, _dispatcher.Folds.Count, running, _secondsLeft, ended, _fault)
        {
            SetAside = _estimates.SetAside,
        };
    }

    private double? SecondsLeft()
    {
        var canTell = _estimates.Elapsed >= WarmUp && _study.Plan.Layout.Until is null;
        return canTell ? _estimates.SecondsLeft(_dispatcher.Slots.Threads) : null;
    }

    private async Task Pump(StudyWork work)
    {
        using var span = Spans.Study(_study.Plan.Layout);
        var unopened = new Queue<int>(work.Scenarios);
        while (true)
        {
            if (HasRoom && _ready.Count == 0 && unopened.Count > 0)
            {
                _ready.Enqueue(Open(unopened.Dequeue(), span));
            }

            if (HasRoom && _ready.Count > 0)
            {
                await Guard(HandOut(_ready.Peek(), work));
            }
            else if (_blocksInFlight > 0)
            {
                // The wait is bounded, because a silo that joins makes room too.
                _blockEnded = new TaskCompletionSource();
                await _blockEnded.Task.EndsWithin(Calls.LongestWait);
            }
            else
            {
                return;
            }
        }
    }

    private OpenScenario Open(int index, Activity? studySpan)
    {
        var grain = Key.Below($"{index}").Grain<IScenarioGrain>(GrainFactory);
        return new OpenScenario(index, grain, Spans.Scenario(studySpan, _study.Plan.Layout, index));
    }

    private async Task HandOut(OpenScenario scenario, StudyWork work)
    {
        var costs = scenario.CostsOr(_estimates.Costs);
        var request = new BlockRequest(scenario.Index, work.Methods, scenario.NeedsScan, costs, _secondsLeft ?? 0);
        scenario.NeedsScan = false;
        var (block, isHeld, setAside) = await Calls.Retry(() => scenario.Grain.Claim(request), _dispatcher.Stopping);
        foreach (var method in setAside)
        {
            _estimates.Spare(method, _study.Plan.Layout.Replications - SetAsideRule.Replications);
        }

        if (isHeld && scenario.BlocksInFlight > 0)
        {
            _ready.Dequeue();
            scenario.IsHeld = true;
        }
        else if (block is null)
        {
            Dequeue(scenario, isFinished: request.Rescan && !isHeld);
        }
        else if (_study.Plan.IsTuned(block.Methods[0]))
        {
            FollowTuned(scenario, block).Ignore();
        }
        else
        {
            var slot = await _dispatcher.TakeSlot(block, block.ExpectedSeconds);
            Follow(scenario, () => Compute(scenario, block, slot, tuning: null)).Ignore();
        }
    }

    // All that the scenario lacked at its last scan has been handed out.
    private void Dequeue(OpenScenario scenario, bool isFinished)
    {
        _ready.Dequeue();
        if (isFinished)
        {
            scenario.Span?.Dispose();
            return;
        }

        scenario.NeedsScan = true;
        RescanIfIdle(scenario);
    }

    private async Task Follow(OpenScenario scenario, Func<Task> compute)
    {
        scenario.BlocksInFlight++;
        _blocksInFlight++;
        await Guard(compute());
        scenario.BlocksInFlight--;
        _blocksInFlight--;
        if (scenario.IsHeld)
        {
            scenario.IsHeld = false;
            _ready.Enqueue(scenario);
        }

        RescanIfIdle(scenario);
        _blockEnded.TrySetResult();
    }

    // A tuned fit takes a slot only when its tuning has made its choice.
    private Task FollowTuned(OpenScenario scenario, Block block) => Follow(scenario, async () =>
    {
        _tuningsInFlight++;
        try
        {
            var tuning = await Tune(scenario, block);
            var slot = await _dispatcher.TakeSlot(block, block.ExpectedSeconds);
            await Compute(scenario, block, slot, tuning);
        }
        finally
        {
            _tuningsInFlight--;
        }
    });

    private Task<JobState> Compute(OpenScenario scenario, Block block, Slot slot, TuningState? tuning) =>
        _dispatcher.Run(block with { Tuned = tuning?.End }, slot, scenario.Span?.Id, state =>
        {
            _estimates.Update(block, state.Block, (tuning?.Forecast ?? Forecast.None).Plus(state.Forecast ?? Forecast.None));
            if (state.Block is { } outcome)
            {
                scenario.NoteCosts(block, outcome);
            }
        });

    private async Task<TuningState> Tune(OpenScenario scenario, Block block)
    {
        var grain = Key.Below(block.Name()).Grain<ITuningGrain>(GrainFactory);
        var fit = new FitAddress(block.Scenario, block.Methods[0], block.First);
        TuningState state;
        do
        {
            state = await Calls.Retry(() => grain.Run(fit, scenario.Span?.Id), _dispatcher.Stopping);
            _estimates.Update(block, outcome: null, state.Forecast);
        }
        while (state.End is null);
        return state;
    }

    private void RescanIfIdle(OpenScenario scenario)
    {
        if (scenario is { NeedsScan: true, BlocksInFlight: 0 })
        {
            _ready.Enqueue(scenario);
        }
    }

    // A fit's failure is a result and never arrives here. What does is the ledger's, and ends the run.
    private async Task Guard(Task work)
    {
        try
        {
            await work;
        }
        catch (Exception error) when (error is OperationCanceledException or OrleansException)
        {
            // On a silo that is leaving, calls fail for no fault of the study's.
            _dispatcher.Stop();
        }
        catch (Exception error)
        {
            _fault ??= error.Message;
            _dispatcher.Stop();
        }
    }
}
