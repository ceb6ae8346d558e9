using SimGrid.Storage.Folders;
using SimGrid.Storage.Ledgers;
using SimGrid.Studies.Fitting;
using SimGrid.Studies.Planning;

namespace SimGrid.Studies.Tests.Tuning;

public class CheckpointTests : Workspace
{
    private const string Study =
        "name: a\ncheckpoint_every: 1ms\ndata: { generator: linear }\nmethods: { r: { model: ridge, steps: 30, sleep: 2 } }";

    private readonly MemoryStore _store = new();

    [Fact]
    public void A_chain_continues_from_its_checkpoint_to_the_same_bits_and_keeps_its_time()
    {
        var unbroken = Fit(Study, new FitStore());
        Ridge.TakeSteps();
        InterruptAt(Study, 12);
        InterruptAt(Study, 25);
        var runner = new FitRunner(Load(Study), 0, _store);
        var continued = runner.Run(0, 1, CancellationToken.None);

        // An interruption may come too soon after a checkpoint to be worth another, and so repeat one step.
        Assert.InRange(Ridge.TakeSteps(), 30, 32);
        Assert.True(LedgerEntry.SameResult(unbroken, continued));
        Assert.True(continued.Seconds >= 0.05);
        Assert.Equal(_store.Saved.Keys, runner.SpentCheckpoints);
    }

    [Theory]
    [InlineData("build")]
    [InlineData("longer")]
    [InlineData("refused")]
    public void A_checkpoint_that_does_not_fit_is_passed_over(string fault)
    {
        var unbroken = Fit(Study, new FitStore());
        InterruptAt(Study, 40);
        var (key, saved) = Assert.Single(_store.Saved);
        _store.Saved[key] = fault switch
        {
            "build" => saved with { Build = "other" },
            "longer" => saved with { State = [.. saved.State, 0] },
            _ => saved
        };
        Ridge.RefusesToRestore = fault == "refused";
        Ridge.TakeSteps();
        Assert.True(LedgerEntry.SameResult(unbroken, Fit(Study, _store)));
        Assert.Equal(30, Ridge.TakeSteps());
    }

    [Fact]
    public void An_interruption_saves_a_chain_between_checkpoints()
    {
        var study = Study.Replace("1ms", "1h", StringComparison.Ordinal)
            .Replace("sleep: 2", "sleep: 15", StringComparison.Ordinal);
        InterruptAt(study, 25);
        Fit(study, _store);
        Assert.Equal(30, Ridge.TakeSteps());
    }

    [Fact]
    public void Time_before_a_checkpoint_counts_against_the_timeout()
    {
        InterruptAt(Study, 5);
        var (key, saved) = Assert.Single(_store.Saved);
        _store.Saved[key] = saved with { Seconds = 3601 };
        Assert.Equal(
            FitStatus.Timeout, Fit(Study.Replace("steps", "timeout: 1h, steps", StringComparison.Ordinal), _store).Status);
    }

    [Fact]
    public void A_store_that_fails_ends_the_run_and_not_the_fit()
    {
        _store.IsFull = true;
        Assert.Throws<FitStoreException>(() => Fit(Study, _store));
    }

    [Fact]
    [Trait("Tier", "Slow")]
    public async Task The_ledger_holds_a_checkpoint_while_its_chain_runs_and_not_after()
    {
        var during = 0L;
        Ridge.BeforeStep = _ =>
        {
            using var ledger = new ResultsFolder(Out).Open();
            during = ledger.Pieces().Checkpoints;
        };
        (await Run(Study)).Expect(0);
        Assert.Equal(1, during);
        (await SimGrid("status", Out, "--format", "json")).Expect(0, "\"checkpoints\":0");
    }

    private FitRecord Fit(string study, FitStore store) => new FitRunner(Load(study), 0, store).Run(0, 1, CancellationToken.None);

    private void InterruptAt(string study, int step)
    {
        using var stop = new CancellationTokenSource();
        Ridge.BeforeStep = taken =>
        {
            if (taken == step)
            {
                stop.Cancel();
            }
        };
        Assert.Throws<OperationCanceledException>(() => new FitRunner(Load(study), 0, _store).Run(0, 1, stop.Token));
        Ridge.BeforeStep = null;
    }

    private sealed class MemoryStore : FitStore
    {
        public Dictionary<Key, Checkpoint> Saved { get; } = [];

        public bool IsFull { get; set; }

        public override bool KeepsCheckpoints => true;

        public override Checkpoint? FindCheckpoint(Key key) => Saved.GetValueOrDefault(key);

        public override void SaveCheckpoint(Key key, Checkpoint checkpoint) =>
            Saved[key] = IsFull ? throw new FitStoreException(new IOException("full")) : checkpoint;
    }
}
