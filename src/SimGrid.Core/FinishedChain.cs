namespace SimGrid.Core;

/// <summary>The chain of a fit that has a closed form, and so has no steps and no state.</summary>
/// <param name="result">The fit.</param>
public sealed class FinishedChain(FitResult result) : IChain
{
    /// <inheritdoc/>
    public bool Advance() => false;

    /// <inheritdoc/>
    public FitResult Finish() => result;

    /// <inheritdoc/>
    public void Save(BinaryWriter writer)
    {
    }

    /// <inheritdoc/>
    public void Restore(BinaryReader reader)
    {
    }
}
