namespace SimGrid.Core;

/// <summary>
/// A fit in progress. The model steps and the runner loops: checkpoints, timeouts and cancellation act between
/// steps, so a step should take well under a second.
/// </summary>
public interface IChain
{
    /// <summary>The share of the work that is done, from 0 to 1, if it can be known. It serves only estimates of time.</summary>
    double? Progress => null;

    /// <summary>Does one step. Returns true while there is more to do.</summary>
    bool Advance();

    /// <summary>The result, once <see cref="Advance"/> has returned false.</summary>
    FitResult Finish();

    /// <summary>Writes all that steps have changed, the state of random streams included.</summary>
    void Save(BinaryWriter writer);

    /// <summary>Makes a chain fresh from <see cref="IModel.Start"/> continue exactly as the saved one would.</summary>
    void Restore(BinaryReader reader);
}
