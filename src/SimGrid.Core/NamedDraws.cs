namespace SimGrid.Core;

/// <summary>The kept draws of one quantity.</summary>
/// <param name="name">The quantity.</param>
/// <param name="chains">Its draws.</param>
public sealed class NamedDraws(string name, IReadOnlyList<double[]> chains)
{
    /// <summary>In the form that R's package posterior reads, such as <c>theta[age,3]</c>.</summary>
    public string Name => name;

    /// <summary>The draws of each chain, all of one length.</summary>
    public IReadOnlyList<double[]> Chains => chains;
}
