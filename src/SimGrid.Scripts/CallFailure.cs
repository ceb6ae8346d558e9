namespace SimGrid.Scripts;

/// <summary>Why a call of a script gave nothing.</summary>
public sealed record CallFailure(string Message)
{
    public static CallFailure Timeout { get; } = new("it did not finish in time") { IsTimeout = true };

    public bool IsTimeout { get; private init; }
}
