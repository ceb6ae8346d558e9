namespace SimGrid.Studies.Measuring;

/// <summary>What a measure is of: a target, or one element of it.</summary>
public readonly record struct Quantity(string Target, string? Element = null)
{
    public override string ToString() => Element is null ? Target : $"{Target}[{Element}]";
}
