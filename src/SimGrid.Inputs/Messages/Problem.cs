namespace SimGrid.Inputs.Messages;

/// <summary>Where a user wrote something: a line of a file, or a command-line option (which has no line).</summary>
public readonly record struct Place(string Source, long Line = 0)
{
    public override string ToString() => Line > 0 ? $"{Source}:{Line}" : Source;
}

public sealed record Problem(Place Place, string Message)
{
    public override string ToString() => $"{Place}: {Message}";
}

/// <summary>Input that the user must correct. Nothing has been run or changed.</summary>
public sealed class InputException(IReadOnlyList<Problem> problems) : Exception(string.Join('\n', problems))
{
    public InputException(Place place, string message)
        : this([new Problem(place, message)])
    {
    }

    public IReadOnlyList<Problem> Problems => problems;
}
