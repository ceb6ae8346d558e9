namespace SimGrid.Studies.Measuring;

/// <summary>Which results a pass over the fits holds in memory.</summary>
public sealed record Keeping
{
    /// <summary>The targets that are kept whole.</summary>
    public Predicate<string> Whole { get; init; } = _ => true;

    /// <summary>The targets whose elements are listed.</summary>
    public Predicate<string> Listed { get; init; } = _ => false;

    /// <summary>A list of elements is given up when it grows longer than this.</summary>
    public int MostElements { get; init; } = int.MaxValue;

    /// <summary>Those of the listed elements that are kept, each as a scalar.</summary>
    public Predicate<Quantity> Elements { get; init; } = _ => false;
}
