using System.Diagnostics;
using Orleans.Concurrency;
using SimGrid.Grains.Contracts;
using SimGrid.Grains.Hosting;
using SimGrid.Grains.Monitoring;
using SimGrid.Grains.Scheduling;

namespace SimGrid.Grains;

/// <summary>
/// Works through the scenarios in order, and hands out a block whenever a silo has room. A scenario is finished only when a
/// scan of the ledger finds nothing lacking, so a block that was lost or cut short is simply handed out again.
/// </summary>
[Reentrant]
internal sealed class StudyGrain(OpenStudies studies) : PinnedGrain, IStudyGrain
{
    private const int TuningsPerThread = 2;

    private readonly Queue<OpenScenario> _ready = new();
    private TaskCompletionSource _blockEnded = new();
    private OpenStudy _study = null!;
    private Dispatcher _dispatcher = null!;
    private Pace _pace = null!;
    private Task? _pump;
    private string? _fault;
    private int _inFlight;
    private int _tunings;

    private bool HasRoom =>
        !_dispatcher.Stopping.IsCancellationRequested && _tunings < TuningsPerThread * _dispatcher.Seats.Threads;

    public Task Start(StudyWork work)
    {
        if (_pump is null)
        {
            _study = studies.Get(Key.Run);
            _dispatcher = _study.Dispatcher!;
            _pace = new Pace(work.ToDo, spreads: work.Methods.Any(_study.Plan.IsTuned));
            _pump = Guard(Pump(work));
        }

        return Task.CompletedTask;
    }

    public async Task<StudyProgress> Watch(TimeSpan wait)
    {
        var ended = await (_pump ?? throw new InvalidOperationException("The study has not been started.")).EndsWithin(wait);
        // The first fits also pay for compiling their code, and would promise hours.
        var left = _pace.Elapsed.TotalSeconds < 1 || _study.Plan.Layout.Until is not null ? null
            : _pace.SecondsLeft(_dispatcher.Seats.Threads);
        return new StudyProgress(
            _pace.Fits - _pace.Failed, _pace.Failed, _dispatcher.Folds, _dispatcher.Seats.Running, left, ended, _fault);
    }

    private async Task Pump(StudyWork work)
    {
        using var span = Spans.Study(_study.Plan.Layout);
        var next = 0;
        while (true)
        {
            if (HasRoom && _ready.Count == 0 && next < work.Scenarios.Length)
            {
                var index = work.Scenarios[next++];
                var grain = (Key with { Name = $"{Key.Name}/{index}" }).Grain<IScenarioGrain>(GrainFactory);
                _ready.Enqueue(new OpenScenario(index, grain, Spans.Scenario(span, _study.Plan.Layout, index)));
            }

            if (HasRoom && _ready.TryPeek(out var scenario))
            {
                await Guard(HandOut(scenario, work));
            }
            else if (_inFlight > 0)
            {
                // A silo that joins makes room too.
                await (_blockEnded = new TaskCompletionSource()).Task.EndsWithin(Calls.Patience);
            }
            else
            {
                return;
            }
        }
    }

    private async Task HandOut(OpenScenario scenario, StudyWork work)
    {
        double[] costs = [.. _pace.Costs.Select((cost, method) => scenario.Costs.GetValueOrDefault(method, cost))];
        var request = new BlockRequest(scenario.Index, work.Methods, scenario.NeedsScan, costs);
        scenario.NeedsScan = false;
        if (await Calls.Persist(() => scenario.Grain.Claim(request), _dispatcher.Stopping) is { } block)
        {
            var seat = _study.Plan.IsTuned(block.Methods[0]) ? null : await _dispatcher.Seat(block, block.ExpectedSeconds);
            Follow(scenario, block, seat).Ignore();
            return;
        }

        _ready.Dequeue();
        scenario.NeedsScan = !request.Rescan;
        RescanIfIdle(scenario);
        if (request.Rescan)
        {
            scenario.Span?.Dispose();
        }
    }

    // A tuned fit has no seat yet. It takes one when its folds are in the ledger, goes through its tuning again and finds them.
    private async Task Follow(OpenScenario scenario, Block block, Seat? seat)
    {
        scenario.InFlight = scenario.InFlight + 1;
        _inFlight = _inFlight + 1;
        _tunings = _tunings + (seat is null ? 1 : 0);
        await Guard(Compute());
        scenario.InFlight = scenario.InFlight - 1;
        _inFlight = _inFlight - 1;
        _tunings = _tunings - (seat is null ? 1 : 0);
        RescanIfIdle(scenario);
        _blockEnded.TrySetResult();

        async Task Compute()
        {
            var tuning = seat is null ? await Tune(scenario, block) : new Forecast(0, 0);
            await _dispatcher.Run(block, seat ?? await _dispatcher.Seat(block, block.ExpectedSeconds), scenario.Span?.Id, state =>
            {
                var forecast =
                    new Forecast(tuning.Spent + (state.Forecast?.Spent ?? 0), tuning.Total + (state.Forecast?.Total ?? 0));
                _pace.Update(block, state.Block, forecast);
                foreach (var (place, method) in block.Methods.Index().Where(each => state.Block?.Fits[each.Index] > 0))
                {
                    scenario.Costs[method] = state.Block!.Seconds[place] / state.Block.Fits[place];
                }
            });
        }
    }

    private async Task<Forecast> Tune(OpenScenario scenario, Block block)
    {
        var grain = (Key with { Name = $"{Key.Name}/{block.Name()}" }).Grain<ITuningGrain>(GrainFactory);
        var fit = new FitAddress(block.Scenario, block.Methods[0], block.First);
        TuningState state;
        do
        {
            state = await Calls.Persist(() => grain.Run(fit, scenario.Span?.Id), _dispatcher.Stopping);
            _pace.Update(block, null, state.Forecast);
        }
        while (!state.IsOver);
        return state.Forecast;
    }

    private void RescanIfIdle(OpenScenario scenario)
    {
        if (scenario is { NeedsScan: true, InFlight: 0 })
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
        catch (Exception error)
        {
            // On a silo that is being voted out or is leaving, calls fail for no fault of the study's.
            _fault ??= error is OperationCanceledException or OrleansException ? null : error.Message;
            _dispatcher.Stop();
        }
    }

    private sealed record OpenScenario(int Index, IScenarioGrain Grain, Activity? Span)
    {
        public Dictionary<int, double> Costs { get; } = [];

        public int InFlight { get; set; }

        public bool NeedsScan { get; set; } = true;
    }
}
