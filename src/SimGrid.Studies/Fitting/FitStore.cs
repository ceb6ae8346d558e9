using SimGrid.Studies.Planning;
using SimGrid.Studies.Tuning;

namespace SimGrid.Studies.Fitting;

/// <summary>A chain between two steps.</summary>
/// <param name="Build">The model's code. Another build's state is not restored; the chain starts again.</param>
/// <param name="Seconds">The time that the chain had taken.</param>
public sealed record Checkpoint(string Build, double Seconds, byte[] State);

/// <summary>What a fit can find of its earlier attempts, and leave for later ones. This base keeps nothing.</summary>
public class FitStore
{
    public virtual bool KeepsCheckpoints => false;

    public virtual FoldResult? FindFold(Key key) => null;

    public virtual Checkpoint? FindCheckpoint(Key key) => null;

    /// <summary>Returns when the checkpoint is durable.</summary>
    public virtual void SaveCheckpoint(Key key, Checkpoint checkpoint)
    {
    }
}

/// <summary>Carries a fault of the store through a fit, so that it ends the run and is not recorded as the model's.</summary>
public sealed class FitStoreException(Exception cause) : Exception(cause.Message, cause);
