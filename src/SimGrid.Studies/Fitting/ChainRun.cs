using System.Diagnostics;
using SimGrid.Core;
using SimGrid.Studies.Planning;

namespace SimGrid.Studies.Fitting;

/// <summary>How long a chain has run, and what share of its work that has done.</summary>
public readonly record struct ChainProgress(double Seconds, double Share);

/// <summary>A fit has used up its timeout.</summary>
internal sealed class OutOfTimeException : Exception;

/// <summary>The one loop that steps every model's chain, with its checkpoints, its timeout and cancellation.</summary>
/// <param name="key">Files the checkpoint.</param>
/// <param name="budget">Seconds allowed, over all attempts; null for no limit.</param>
internal sealed class ChainRun(FitStore store, Key key, TimeSpan checkpointEvery, double? budget, CancellationToken cancellation)
{
    // Less work than this is not worth a write when the run is interrupted.
    private const double LeastSecondsToSave = 0.25;

    private readonly long _started = Stopwatch.GetTimestamp();
    private double _earlierSeconds;

    /// <summary>The chain's time, with that of the attempts it continues.</summary>
    public double Seconds => _earlierSeconds + ((double)(Stopwatch.GetTimestamp() - _started) / Stopwatch.Frequency);

    /// <summary>The chain's own word after its last step, copied so that other threads need not touch the chain.</summary>
    public double Progress { get; private set; }

    /// <summary>Whether the store holds a checkpoint, which should go when the result is committed.</summary>
    public bool HasCheckpoint { get; private set; }

    /// <exception cref="OutOfTimeException">The budget ran out.</exception>
    public FitResult Complete(IModel model, Func<IChain> start)
    {
        var chain = start();
        if (chain is not FinishedChain)
        {
            var build = model.GetType().Module.ModuleVersionId.ToString();
            chain = Continue(chain, build, start);
            StepToEnd(chain, build);
        }

        RequireTimeLeft();
        return chain.Finish();
    }

    private void RequireTimeLeft()
    {
        if (budget is not null && Seconds > budget)
        {
            throw new OutOfTimeException();
        }
    }

    private void StepToEnd(IChain chain, string build)
    {
        var savedAt = Seconds;
        RequireTimeLeft();
        while (chain.Advance())
        {
            Progress = chain.Progress ?? 0;
            var isStopping = cancellation.IsCancellationRequested;
            var saveAfter = isStopping ? LeastSecondsToSave : checkpointEvery.TotalSeconds;
            if (store.KeepsCheckpoints && Seconds - savedAt >= saveAfter)
            {
                Save(chain, build);
                savedAt = Seconds;
            }

            if (isStopping)
            {
                throw new OperationCanceledException(cancellation);
            }

            RequireTimeLeft();
        }
    }

    // Returns the chain at its last checkpoint, if this build wrote one, and otherwise at its start.
    private IChain Continue(IChain fresh, string build, Func<IChain> start)
    {
        var checkpoint = store.FindCheckpoint(key);
        HasCheckpoint = checkpoint is not null;
        if (checkpoint?.Build != build)
        {
            return fresh;
        }

        if (!TryRestore(fresh, checkpoint.State))
        {
            // A checkpoint only saves time: from the start, the chain reaches the same numbers.
            return start();
        }

        _earlierSeconds = checkpoint.Seconds;
        return fresh;
    }

    private static bool TryRestore(IChain chain, byte[] state)
    {
        try
        {
            using var reader = new BinaryReader(new MemoryStream(state));
            chain.Restore(reader);
            return reader.BaseStream.Position == state.Length;
        }
        catch (Exception)
        {
            return false;
        }
    }

    private void Save(IChain chain, string build)
    {
        using var stream = new MemoryStream();
        using (var writer = new BinaryWriter(stream))
        {
            chain.Save(writer);
        }

        // Past what the ledger can hold, the fit goes on from its last checkpoint rather than fail.
        var state = stream.ToArray();
        if (state.Length <= Limits.CheckpointBytes)
        {
            store.SaveCheckpoint(key, new Checkpoint(build, Seconds, state));
            HasCheckpoint = true;
        }
    }
}
