using System.Diagnostics;
using SimGrid.Core;
using SimGrid.Scripts.Interpreters;
using SimGrid.Studies.Planning;

namespace SimGrid.Studies.Fitting;

/// <summary>The one loop that steps every model's chain, with its checkpoints, its timeout and cancellation.</summary>
/// <param name="key">Files the checkpoint.</param>
/// <param name="budget">Seconds allowed, over all attempts; null for no limit.</param>
internal sealed class ChainRun(FitStore store, Key key, TimeSpan checkpointEvery, double? budget)
{
    // Less work than this is not worth a write when the run is interrupted.
    private const double LeastToSave = 0.25;

    private long _started = Stopwatch.GetTimestamp();
    private double _earlier;
    private IChain? _chain;

    /// <summary>The chain's time, with that of the attempts it continues.</summary>
    public double Seconds => _earlier + ((double)(Stopwatch.GetTimestamp() - _started) / Stopwatch.Frequency);

    /// <summary>The chain's own word after its last step, copied so that other threads need not touch the chain.</summary>
    public double Progress { get; private set; }

    /// <summary>Whether the store holds a checkpoint, which should go when the result is committed.</summary>
    public bool HasCheckpoint { get; private set; }

    private bool InTime => budget is null || Seconds <= budget;

    /// <summary>The result; null if the time ran out.</summary>
    public FitResult? Complete(IModel model, Func<IChain> start, CancellationToken cancellation)
    {
        _chain = start();
        if (_chain is not FinishedChain)
        {
            var build = model.GetType().Module.ModuleVersionId.ToString();
            Continue(build, start);
            var saved = Seconds;
            while (InTime && _chain.Advance())
            {
                Progress = _chain.Progress ?? 0;
                var stopping = cancellation.IsCancellationRequested;
                if (Seconds - saved >= (stopping ? LeastToSave : checkpointEvery.TotalSeconds) && store.KeepsCheckpoints)
                {
                    Save(build);
                    saved = Seconds;
                }

                if (stopping)
                {
                    throw new OperationCanceledException(cancellation);
                }
            }
        }

        return InTime ? _chain.Finish() : null;
    }

    /// <summary>The same for a script, which is one step. The clock starts when its interpreter is ready.</summary>
    public FitResult? Call(Func<Patience, Action, FitResult> fit, CancellationToken cancellation)
    {
        try
        {
            var result = fit(new Patience(budget, cancellation), () => _started = Stopwatch.GetTimestamp());
            return InTime ? result : null;
        }
        catch (TimeoutException)
        {
            return null;
        }
    }

    private void Continue(string build, Func<IChain> start)
    {
        var checkpoint = store.FindCheckpoint(key);
        HasCheckpoint = checkpoint is not null;
        if (checkpoint?.Build != build)
        {
            return;
        }

        try
        {
            using var reader = new BinaryReader(new MemoryStream(checkpoint.State));
            _chain!.Restore(reader);
            _earlier = reader.BaseStream.Position == checkpoint.State.Length
                ? checkpoint.Seconds
                : throw new InvalidDataException();
        }
        catch (Exception)
        {
            // A checkpoint only saves time: from the start, the chain reaches the same numbers.
            _chain = start();
        }
    }

    private void Save(string build)
    {
        using var state = new MemoryStream();
        using (var writer = new BinaryWriter(state))
        {
            _chain!.Save(writer);
        }

        // Past what the ledger can hold, the fit goes on from its last checkpoint rather than fail.
        if (state.ToArray() is { Length: <= Limits.CheckpointBytes } bytes)
        {
            store.SaveCheckpoint(key, new Checkpoint(build, Seconds, bytes));
            HasCheckpoint = true;
        }
    }
}
