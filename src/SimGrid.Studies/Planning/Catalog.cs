using SimGrid.Core;

namespace SimGrid.Studies.Planning;

/// <summary>The generators and models that a study may name.</summary>
public sealed record Catalog(IReadOnlyList<IComponent> Components)
{
    /// <summary>Whether a study may bring scripts and plug-ins of its own.</summary>
    public bool AllowsCode { get; init; } = true;
}
