using Orleans.Concurrency;

namespace SimGrid.Grains;

/// <summary>
/// Works through the scenarios in order, with a bounded window of blocks in flight. A scenario is finished only when a
/// scan of the ledger finds nothing lacking, so a block that was lost or cut short is simply handed out again.
/// </summary>
[Reentrant]
internal sealed class StudyGrain(OpenStudy study, ComputePool pool) : Grain, IStudyGrain
{
    // Each thread has a block waiting, so none idles during a commit. Tiny blocks queue deeper, to share commits.
    private const int LeastBlocksPerThread = 2;
    private const int MostBlocksPerThread = 32;

    private readonly Queue<OpenScenario> _ready = new();
    private TaskCompletionSource _blockEnded = new();
    private Task? _pump;
    private Pace? _pace;
    private string? _fault;
    private int _inFlight;
    private double _secondsInFlight;

    private bool HasRoom => !study.Interruption.IsCancellationRequested
        && (_inFlight < LeastBlocksPerThread * pool.Threads
            || (_inFlight < MostBlocksPerThread * pool.Threads
                && _secondsInFlight < 2 * BlockCutter.TargetSeconds * pool.Threads));

    public Task Start(StudyWork work)
    {
        _pace ??= new Pace(work.ToDo, pool.Threads, spreads: work.Methods.Any(study.Plan.IsTuned));
        _pump ??= Guard(Pump(work));
        return Task.CompletedTask;
    }

    public async Task<StudyProgress> Watch(TimeSpan wait)
    {
        var ended = await (_pump ?? throw new InvalidOperationException("The study has not been started.")).EndsWithin(wait);
        // The first fits also pay for compiling their code, and would promise hours.
        var left = _pace!.Elapsed.TotalSeconds < 1 ? null : _pace.SecondsLeft;
        return new StudyProgress(_pace.Fits - _pace.Failed, _pace.Failed, study.FoldsDone, pool.Busy, left, ended, _fault);
    }

    public Task Interrupt()
    {
        study.Interrupt();
        return Task.CompletedTask;
    }

    private async Task Pump(StudyWork work)
    {
        var next = 0;
        while (true)
        {
            if (HasRoom && _ready.Count == 0 && next < work.Scenarios.Length)
            {
                var index = work.Scenarios[next++];
                _ready.Enqueue(
                    new OpenScenario(index, GrainFactory.GetGrain<IScenarioGrain>($"{this.GetPrimaryKeyString()}/{index}")));
            }

            if (HasRoom && _ready.TryPeek(out var scenario))
            {
                await HandOut(scenario, work);
            }
            else if (_inFlight > 0)
            {
                await (_blockEnded = new TaskCompletionSource()).Task;
            }
            else
            {
                return;
            }
        }
    }

    private async Task HandOut(OpenScenario scenario, StudyWork work)
    {
        var request = new BlockRequest(scenario.Index, work.Methods, scenario.NeedsScan, _pace!.Costs);
        scenario.NeedsScan = false;
        if (await Calls.Persist(() => scenario.Grain.Claim(request)) is { } block)
        {
            scenario.InFlight++;
            (_inFlight, _secondsInFlight) = (_inFlight + 1, _secondsInFlight + block.ExpectedSeconds);
            Follow(scenario, block).Ignore();
            return;
        }

        _ready.Dequeue();
        scenario.NeedsScan = !request.Rescan;
        RescanIfIdle(scenario);
    }

    private async Task Follow(OpenScenario scenario, Block block)
    {
        await Guard(Await(scenario, block));
        scenario.InFlight--;
        (_inFlight, _secondsInFlight) = (_inFlight - 1, _secondsInFlight - block.ExpectedSeconds);
        RescanIfIdle(scenario);
        _blockEnded.TrySetResult();
    }

    private async Task Await(OpenScenario scenario, Block block)
    {
        BlockState state;
        do
        {
            state = await Calls.Persist(() => scenario.Grain.Run(block));
            _pace!.Update(block, state);
        }
        while (state.Outcome is null);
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
            _fault ??= error.Message;
            study.Interrupt();
        }
    }

    private sealed class OpenScenario(int index, IScenarioGrain grain)
    {
        public int Index => index;

        public IScenarioGrain Grain => grain;

        public int InFlight { get; set; }

        public bool NeedsScan { get; set; } = true;
    }
}
