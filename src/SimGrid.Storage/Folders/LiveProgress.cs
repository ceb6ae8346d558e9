namespace SimGrid.Storage.Folders;

/// <summary>What only a running process knows.</summary>
public sealed record LiveProgress(int Running, double? SecondsLeft)
{
    internal static LiveProgress Unknown { get; } = new(Running: 0, SecondsLeft: null);
}
